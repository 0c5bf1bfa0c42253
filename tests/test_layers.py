"""Imports point the way that docs/architecture.md says."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_each_package_imports_only_from_lower_layers():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    layers = {name: int(layer) for layer, name in re.findall(r"^\| (\d+) \| `(\w+)`", page, re.M)}
    assert set(layers) == {path.parent.name for path in ROOT.glob("fcexact/*/__init__.py")}
    for path in ROOT.glob("fcexact/**/*.py"):
        own = path.relative_to(ROOT).parts[1]
        if own.startswith("__"):
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("fcexact"):
                for used in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    if used in layers and used != own:
                        assert layers[used] < layers.get(own, 0), f"{path} imports {used}"
