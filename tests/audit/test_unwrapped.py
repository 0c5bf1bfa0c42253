"""Subjects as their authors wrote them: expressions, files, templates and sentences."""

import json
import os
import shlex
import sys
from pathlib import Path

import pytest

from fcexact import InputError, audit
from fcexact.audit.running import templates

PYTHON = f"{shlex.quote(sys.executable)} -S"
CASES = "--n 0:2 --b 0"

# Feldman and Cousins' Table IV: b = 0 at 90%.
TABLE = "TABLE = [(0.0, 2.44), (0.11, 4.36), (0.53, 5.91)]\n"
ROUTINE = f"""{TABLE}
alpha = "a name of the module's, which an input hides"

class Solver:
    def __init__(self, level=0.9):
        assert level == 0.9
    def limits(self, observed, background=0, level=None):
        return TABLE[observed]
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


@pytest.mark.parametrize(
    "call",
    [
        "limits/fc.py:Solver(cl).limits(n, background=b)",
        "limits.fc:Solver(1 - alpha).limits(observed=n, background=b)",
        "limits/fc.py:[float(x) for x in TABLE[n:][0] if cl and not b]",
        "limits/fc.py:(s := Solver(cl)).limits(n, b)[0], s.limits(n, b)[1]",
        "limits/fc.py:Solver().limits",
        "limits/fc.py:lambda n, b, cl: TABLE[n]",
    ],
)
def test_an_expression_in_a_module_or_a_file(run, call):
    write("limits/fc.py", ROUTINE)
    assert run(f"audit --call '{call}' {CASES}").stdout.startswith("PASSED: 3 checked")


def test_a_file_is_imported_as_its_author_would_have_it(run):
    write("src/package/__init__.py", "")
    write("src/package/data.py", TABLE)
    write("src/package/json.py", "import sys\nfrom .data import TABLE\nassert not sys.argv[1:]")
    run(f"audit --call 'src/package/json.py:TABLE[n]' --cl 0.9 {CASES}")
    write("a:b/fc.v2.py", "from data import TABLE")
    write("a:b/data.py", TABLE)
    run(f"audit --call 'a:b/fc.v2.py:TABLE[n]' --cl 0.9 {CASES}")


def test_the_names_in_an_expression_choose_the_model_and_get_its_parameters():
    call = "fcexact:interval(n, off=off, tau=tau, cl=cl, digits=4)"
    report = audit.function(call, n=1, off=2, tau=3)
    assert (report.passed, report.method) == (True, "on-off")


def test_a_template_is_run_for_each_case_with_no_shell(run):
    write(
        "fc.py",
        f"{TABLE}import sys\n"
        "assert sys.argv[2:] == ['--b=0', '0.9 0.1', '$HOME;', '{n}', '{print $1}'], sys.argv\n"
        "print('Version 2', *TABLE[int(sys.argv[1])], sep='\\n')",
    )
    words = "{n} --b={b} '{cl} {alpha}' $HOME; {{n}} '{print $1}'"
    assert audit.command(f"{PYTHON} fc.py {words}", n="0:2", b=0).passed


def test_braces_in_a_script_are_its_own():
    script = "input(); lower, upper = 0, 2.44; print(f'{lower} {upper}')"
    assert audit.command([sys.executable, "-S", "-c", script], n=0, b=0).passed
    assert audit.command(["sh", "-c", "read n b cl; echo ${n} 2.44"], n=0, b=0).passed


SENTENCE = "print('# It runs from %s to %s.' % TABLE[n], flush=True)"
GUESS = "print('first from 0 to 50', flush=True); time.sleep(0.05)"


@pytest.mark.parametrize(
    ("words", "body", "starts"),
    [
        ("{n} {b} {cl}", f"n = int(sys.argv[1]); {GUESS}; {SENTENCE}; print('.\\n' * 5000)", 3),
        ("", f"for line in sys.stdin: n = int(line[0]); {GUESS}; {SENTENCE}", 3),
        ("", f"while True: n = int(input('n, b, CL?')[0]); {SENTENCE}", 2),
        ("", f"n = int(input()[0]); {SENTENCE}; print('Goodbye')", 3),
    ],
)
def test_the_last_match_is_the_answer(run, words, body, starts):
    write("fc.py", f"{TABLE}import sys, time\nprint(file=open('starts', 'a'), flush=True)\n{body}")
    line = f'audit --command "{PYTHON} fc.py {words}" {CASES}'
    assert "3 checked, 0 failed" in run(f"{line} --answer 'from {{lower}} to {{upper}}'").stdout
    assert len(Path("starts").read_text()) == starts
    assert "which --answer does not match" in " ".join(
        run(f"{line} --answer 'below {{upper}}'", 1).stdout.split()
    )


@pytest.mark.parametrize(
    ("answer", "output", "limits"),
    [
        ("[{lower}, {upper}]", "(1, 2) [ 0.15D+00,8.47d0 ]", ["0.15", "8.47"]),
        ("lower: {lower} upper: {upper}", "lower: NA\n  upper:   Inf\n", ["NaN", "Infinity"]),
        ("{lower}-{upper}", "n=6: 0.15-8.47.", ["0.15", "8.47"]),
        ("{lower}..{upper}", "0..2.44", ["0", "2.44"]),
        ("{lower} {upper}", "8.47", None),
        ("{upper} events", "x95 events, or 1.5e1 events", ["15"]),
        ("{upper} events", "8,47 events", None),
        ("limit {upper}", "limit 8,47", None),
        ("limit {upper}", "limit 8.47fb; limit information", ["8.47"]),
        ("n = {n}: mu < {upper} (.*)", "n = 6: mu < 8.47 (.*)", ["8.47"]),
    ],
)
def test_an_answer_takes_whole_numbers(answer, output, limits):
    matches = list(templates.answer_pattern(answer).finditer(output))
    assert ([str(x) for x in templates.matched(matches[-1])] if matches else None) == limits


@pytest.mark.parametrize(
    ("output", "causes"),
    [("[1] 2.44", []), ("0.000D+00 0.244D+01", []), ("[1] 0 NA", ["not a number"])],
)
def test_numbers_as_r_and_fortran_print_them(output, causes):
    report = audit.command(["echo", output], n=0, b=0)
    assert [each.cause for each in report.findings] == causes


def test_a_template_that_fails_after_printing_has_crashed():
    (found,) = audit.command(["sh", "-c", "echo {n} 2.44; exit 3"], n=0, cl=0.9).findings
    assert (found.cause, found.detail) == ("crash", "it exited with status 3")


@pytest.mark.parametrize(
    ("subject", "text"),
    [
        ("--call fc.py:f", "import helper"),
        ("--call fc:f", "def f(n, b, cl): import helper"),
        (f'--command "{PYTHON} fc.py"', "import helper"),
        (f'--command "{PYTHON} fc.py"', "exec(open('helper.py').read())"),
        (f'--command "{PYTHON} fc.py {{n}} {{b}} {{cl}}"', "import helper"),
    ],
)
def test_a_failure_on_import_ends_the_audit_once(run, subject, text):
    error = "ImportError" if "def" in text else "RuntimeError"
    write("helper.py", f"print(file=open('starts', 'a'), flush=True)\nraise {error}('no ROOT')")
    write("fc.py", text)
    result = run(f"audit {subject}", 2)
    assert f"{error}: no ROOT" in result.stderr
    assert (result.stdout, result.stderr.count("\n"), Path("starts").read_text()) == ("", 1, "\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--command 'touch ran {count}'", "'{count}', which is unknown"),
        ("--command 'touch ran {n} x{cl:.2f}'", "'{cl:.2f}', which is unknown"),
        ("--command 'touch ran {n} {tau}'", "give its value in --tau"),
        ("--command 'touch ran {n} {b}'", "exactly one in --cl"),
        ("--command 'touch ran {n}' --arguments n", "leave out --arguments"),
        ("--command 'touch ran' --answer 'to {high}'", "'{high}', which is unknown"),
        ("--command 'touch ran' --answer 'from {lower}'", "needs {upper}"),
        ("--command 'touch ran' --allow wedges", "'wedges' is not one"),
        ("--command 'touch ran' --baseline fc.py", "is not an audit's report"),
        ("--command 'touch ran' -o a.json -o missing/b.xml", "cannot be written"),
        ("--command 'touch ran' -o a.json -o ./a.json", "written twice"),
        ("--command 'touch ran' -o a.diff", "needs a PATH"),
        ("--command 'touch ran' --plot a.gif", "no kind of figure"),
        ("--call fc.py:f --answer {upper}", "--answer is for --command"),
        ("--call fc.py", "FILE.py:FUNCTION"),
        ("--call missing/math.py:log", "no such file"),
        ("--call 'fc.py:f(n, b'", "is not Python"),
        ("--call 'fc.py:f(n, total, b, cl)'", "takes total"),
        ("--call 'math:hypot(n, bkg, cl)'", "math has no bkg"),
        ("--call 'math:sqrt(n, b, cl)'", "cannot be called: TypeError"),
        ("--call math:pi", "not a function"),
    ],
)
def test_bad_input_is_refused_before_any_case(run, options, message):
    write("fc.py", "open('ran', 'w')")
    assert message in run(f"audit {options}", 2).stderr
    assert os.listdir() == ["fc.py"]


def test_the_gate_and_several_outputs(run):
    write("fc.py", "def f(n, b, cl): return (0, 0.85) if b else (0, 2.44)")
    line = "audit --call fc.py:f --n 0 --b 0,2.5 --raw"
    result = run(f"{line} -o known.json -o report.xml -o report.md -o report.csv", 1)
    assert (result.stdout, result.stderr[:28]) == ("", "FAILED: 2 checked, 1 failed,")
    assert Path("report.xml").read_text() == run(f"{line} --format junit", 1).stdout
    assert "missed wedge" in Path("report.md").read_text()
    assert Path("report.csv").read_text().splitlines()[0].endswith(",place,file,line,column")
    for gate in ("--baseline known.json", "--allow crash --allow missed-wedge"):
        report = json.loads(run(f"{line} {gate} --format json").stdout)
        assert (report["failed"], len(report["excused"])) == (0, 1)
    write("fc.py", "def f(n, b, cl): return (0, 0.5) if b else (0, 2.44)")
    run(f"{line} --baseline known.json", 1)


def test_a_subject_must_be_a_function():
    with pytest.raises(InputError, match="not a function"):
        audit.function(3)
