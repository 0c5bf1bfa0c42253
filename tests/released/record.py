"""Records what a release does, for test_released.py to replay.

Each release has a folder: 0.1 was commit 139afe9, and 0.2 was 3c44930. Run this file with the
Python of an environment that holds the release. Never run it on a later commit to make a test pass:
the fixtures are what users already depend on.
"""

import contextlib
import inspect
import io
import json
import operator
import pickle
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import fcexact
import fcexact.cli

HERE = Path(__file__).resolve().parent
MODULES = ("audit", "fast", "paper", "plots", "testing", "variants")


def run(release, line):
    """The exit status of a command line, with its output unless it was refused or is a figure."""
    words = [word.replace("PYTHON", shlex.quote(sys.executable)) for word in shlex.split(line)]
    printed, status = io.StringIO(), 0
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(shutil.copytree(release / "files", folder, dirs_exist_ok=True)),
        contextlib.redirect_stdout(printed),
        mock.patch.object(sys, "argv", ["fcexact", *words]),
    ):
        try:
            fcexact.cli.main()
        except SystemExit as end:
            status = end.code or 0
        if status > 1 or words[0] == "plot":
            return {"status": status}
        files = [words[at + 1] for at, word in enumerate(words) if word in ("-o", "--output")]
        text = Path(files[0]).read_text(encoding="utf-8") if files else printed.getvalue()
    if text.startswith(("{", "[")):
        return {"status": status, "json": json.loads(text.replace(sys.executable, "PYTHON"))}
    return {"status": status, "csv": text.splitlines()}


def public(name):
    return operator.attrgetter(name)(fcexact)


def signature(function):
    """The parameters with their kinds and defaults, as [name, kind] or [name, kind, default]."""
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [repr(each.default)])]
        for each in inspect.signature(function).parameters.values()
    ]


def plain(value):
    """An attribute's value as JSON can hold it, with its type and with every bit of an mpf."""
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        return f"mpf {'-' * sign}{mantissa} * 2^{exponent}" if value == value else "mpf nan"
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return f"{type(value).__name__} {value}"


def _attributes(result):
    found = {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}
    return {name: plain(value) for name, value in found.items() if not callable(value)}


def _results_of_0_1():
    variants = fcexact.variants
    report = fcexact.audit.table("missed_wedge.csv")
    return {
        "exact": fcexact.interval(0, 3, "90%"),
        "exact_raw": fcexact.interval(6, "1/3", "2sigma", digits=50, monotone=False),
        "fast": fcexact.fast.interval(6, 3),
        "paper": fcexact.paper.interval(0, 3),
        "upper_empty": variants.upper(0, 3),
        "central": variants.central(9, 2),
        "giunti": variants.giunti(0, 3),
        "roe_woodroofe": variants.roe_woodroofe(1, 3),
        "uncertain_background": variants.uncertain_background(4, 2, sigma=0.5),
        "gaussian": variants.gaussian(-1.8, sigma=2),
        "acceptance": fcexact.acceptance(0.5, 3),
        "fast_acceptance": fcexact.fast.acceptance(0.5, 3),
        "piece": fcexact.accepted_set(0, 3.5)[-1],
        "stretch": fcexact.belt(3, mu_max=1)[1],
        "lowest_coverage": fcexact.lowest_coverage(3, mu_max=2),
        "expected_limits": fcexact.expected_limits(3),
        "sigma_level": fcexact.interval(1, 0, "5sigma").cl,
        "report": report,
        "report_uncertain": fcexact.audit.table("uncertain.csv"),
        "finding": report.findings[0],
        "finding_sensitivity": fcexact.audit.table("sensitivities.csv", cl=0.9).findings[0],
    }


def _results_of_0_2():
    report = fcexact.audit.table("binomial.csv")
    return {
        "cls": fcexact.variants.cls(2, 3),
        "conrad": fcexact.interval(4, "2+-0.5", efficiency_sigma=0.2, digits=8),
        "hill": fcexact.variants.hill(1, 3, b_sigma="25%", digits=8),
        "on_off": fcexact.interval(8, off=15, tau=5, digits=8),
        "binomial": fcexact.interval(10, total=16),
        "binomial_rational": fcexact.interval(1, total=1),
        "gaussian": fcexact.variants.gaussian(9, "2sigma"),
        "expected_limits": fcexact.expected_limits(3, method="cls"),
        "lowest_coverage": fcexact.lowest_coverage(total=5, mu_max=1),
        "report": report,
        "report_of_source": fcexact.audit.table("slip.cc"),
        "finding": report.findings[0],
    }


def _write(path, entries):
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in entries.items()
    )
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main():
    version = fcexact.__version__.rpartition(".")[0]
    release = HERE / version
    lines = (release / "commands.txt").read_text(encoding="utf-8").splitlines()
    _write(release / "commands.json", {line: run(release, line) for line in lines})

    names = [f"{module}.{name}" for module in MODULES for name in public(module).__all__]
    calls = {name: public(name) for name in [*fcexact.__all__, *names]}
    _write(
        release / "signatures.json",
        {name: signature(call) if inspect.isfunction(call) else [] for name, call in calls.items()},
    )

    with contextlib.chdir(release / "files"):
        results = {"0.1": _results_of_0_1, "0.2": _results_of_0_2}[version]()
    for name, result in results.items():
        (release / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(result))
    _write(
        release / "pickles.json",
        {
            name: {"class": type(result).__name__, "attributes": _attributes(result)}
            for name, result in results.items()
        },
    )


if __name__ == "__main__":
    main()
