"""Every example in the README and the docs is run, and must print what the page shows."""

import doctest
import inspect
import operator
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fcexact

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def pages_with(language):
    """A parameter for each page, holding the text of all its blocks in this language."""
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    found = {page.name: pattern.findall(page.read_text(encoding="utf-8")) for page in PAGES}
    assert found["usage.md"]
    cases = [pytest.param("\n".join(blocks), id=name) for name, blocks in found.items() if blocks]
    return pytest.mark.parametrize("text", cases)


@pages_with("pycon")
def test_python_examples(text):
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, "page", None, 0)
    )
    assert attempted
    assert not failed


@pages_with("console")
def test_commands(run, text):
    shutil.copytree(ROOT / "docs" / "examples", "docs/examples")
    for example in re.split(r"^\$ fcexact ", text, flags=re.MULTILINE)[1:]:
        line, _, shown = example.partition("\n")
        status = 2 if shown.startswith("fcexact: error") else int("FAILED:" in shown)
        assert run(line, status).output.strip() == shown.strip()


def test_the_api_reference_has_every_public_name_and_its_signature():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    names = [name for name in fcexact.__all__ if name != "fast"]
    for module in ("audit", "fast", "paper", "plots", "testing", "variants"):
        names += [f"{module}.{name}" for name in getattr(fcexact, module).__all__]
    for name in names:
        public = operator.attrgetter(name)(fcexact)
        if inspect.isclass(public):
            assert f"`{name}`" in page
            continue
        parameters = inspect.signature(public).parameters.values()
        bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
        shown = re.search(rf"`{name}(\(.*?\))`", page)[1]
        assert str(bare).startswith(shown.removesuffix("...)")), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            heads = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in heads]


SLOW_AND_RAW = (
    "time.sleep(0.3 * (n == b == 0)); return fcexact.fast.interval(n, b, cl, monotone=False)"
)


@pytest.mark.parametrize(
    ("body", "shown"), [("return 0, 2.44", "got [0, 2.44], expected"), (SLOW_AND_RAW, "1 passed")]
)
def test_the_pytest_file_for_users(tmp_path, body, shown):
    page = (ROOT / "docs" / "testing.md").read_text(encoding="utf-8")
    (tmp_path / "test_mine.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    (tmp_path / "my_analysis.py").write_text(
        f"import fcexact, time\ndef my_interval(n, b, cl): {body}"
    )
    command = [sys.executable, "-m", "pytest", "-q", "--hypothesis-seed=1"]
    assert shown in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
