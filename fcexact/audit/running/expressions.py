"""What `--call` names: a module or a file, and after a colon a name or an expression in it."""

import ast
import builtins
import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import NamedTuple, Self

from fcexact import inputs
from fcexact.audit.answers import printable
from fcexact.audit.arguments import NAMES
from fcexact.audit.returns import EXPRESSION
from fcexact.errors import InputError, spelt


class Call(NamedTuple):
    """An expression that uses none of a case's inputs must give a function, as a name does."""

    text: str
    module: str
    expression: str
    inputs: tuple[str, ...]
    others: tuple[str, ...]  # The names that the module must supply.

    def __str__(self) -> str:
        return self.text

    @classmethod
    def parse(cls, text: str) -> Self:
        """The parts of the text. Nothing is imported or run."""
        file, end, expression = text.partition(".py:")
        module = file + end[:-1]
        if not os.path.isfile(module):  # Only a file's path can hold a colon.
            module, _, expression = text.partition(":")
        module, expression = module.strip(), expression.strip()
        if not (module and expression):
            raise InputError(
                f"{given(text)} is not MODULE:FUNCTION, FILE.py:FUNCTION or MODULE:EXPRESSION"
            )
        if module.endswith(".py") and not os.path.isfile(module):
            raise InputError(f"{given(text)} cannot be loaded: there is no such file")
        try:
            names = _free_names(ast.parse(expression, mode="eval"))
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            reason = printable(str(getattr(error, "msg", error)))
            raise InputError(f"{given(text)} is not Python after its colon: {reason}") from None
        is_name = all(part.isidentifier() for part in expression.split("."))
        used = () if is_name else tuple(name for name in NAMES if name in names)
        return cls(text, module, expression, used, tuple(x for x in names if x not in used))

    def files(self) -> list[str]:
        """Where the module's source may be."""
        if self.module.endswith(".py"):
            return [self.module]
        stems = (os.path.join(folder, *self.module.split(".")) for folder in ("", *sys.path))
        return [stem + end for stem in stems for end in (".py", f"{os.sep}__init__.py")]

    def load(self) -> Callable[..., object]:
        """Imports the module, which changes this process for good, and gives the function."""
        module = _imported(self.module)
        names = {name: _looked_up(module, name) for name in self.others}
        code = compile(self.expression, EXPRESSION, "eval")

        def evaluated(*values: object) -> object:
            return eval(code, names | dict(zip(self.inputs, values, strict=True)))

        found = evaluated if self.inputs else evaluated()
        if not callable(found):
            raise InputError(f"{printable(self.expression)} is not a function, and uses no input")
        return found


def given(function: object) -> str:
    """The subject as a message names it."""
    shown = inputs.quote(function.text if isinstance(function, Call) else function)
    return f"{spelt('f =', '--call')} {shown}"


def _free_names(tree: ast.AST) -> list[str]:
    """Those that are not bound in the expression itself, as a comprehension's are."""
    nodes = list(ast.walk(tree))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {node.arg for node in nodes if isinstance(node, ast.arg)}
    bound |= {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return list(dict.fromkeys(name.id for name in names if name.id not in bound))


def _looked_up(module: ModuleType, name: str) -> object:
    for place in (module, builtins):
        if hasattr(place, name):
            return getattr(place, name)
    if name == module.__name__.partition(".")[0]:  # As in "scipy.stats:scipy.special.gamma(n)".
        return sys.modules[name]
    raise InputError(
        f"{module.__name__} has no {printable(name)}, and the inputs are {inputs.joined(NAMES)}"
    )


def _imported(name: str) -> ModuleType:
    """A file in the current folder wins over a module of its name that we have loaded."""
    sys.argv[:] = [name]  # A script must not take our options for its own.
    sys.path.insert(0, os.getcwd())
    importlib.invalidate_caches()
    file = Path(name.removesuffix(".py") + ".py").absolute()
    if not file.is_file():
        return importlib.import_module(name)
    root, parts = file.parent, [file.stem.replace(".", "_")]
    while (root / "__init__.py").is_file() and root.name.isidentifier():  # For relative imports.
        root, parts = root.parent, [root.name, *parts]
    sys.path[:0] = [str(file.parent), str(root)]
    spec = importlib.util.spec_from_file_location(".".join(parts), file)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
