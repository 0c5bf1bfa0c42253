"""Exact places, and the diff that leads from them to a right file."""

import gzip
import subprocess
from pathlib import Path

import pytest

from fcexact import audit

# From Feldman and Cousins' Tables II and IV. Each has its slip, and then the right text.
FILES = {
    "a b.cc": ("// 90% CL\nfloat ul[] = {2.44f, 4.36f,\n\t5.91f, @f, 8.60f};", "7.24", "7.42"),
    "t.f90": ("ul = (/ 2.44D0, 4.36D0, 5.91D0, @, 8.60D0 /)\n", "7.24D0", "7.42D0"),
    "t.csv": ("# µ at 90%\r\nn;upper\r\n0;2,44\r\n1;4,36\r\n2;@\r\n3;7,42\r\n", "5,19", "5,91"),
    "t.dat": ("5 9.99e+00\n6 @\n7 1.25e+01\n8 1.40e+01\n9 1.53e+01\n", "1.51e+01", "1.15e+01"),
    "t.tex": (
        "$n$ & UL90 \\\\\n0 & 2{,}44 \\\\\n1 & $@$ \\\\\n2 & 5{,}91 \\\\\n",
        "4{,}63",
        "4{,}36",
    ),
    "bars.py": ("err = [-0.00, -0.63, -1.26, @, -1.66, -2.25, -2.18]\n", "-1.09", "-1.90"),
    "t.yaml": ("upper:\n- 2.44\n- @\n- 5.91\n- 7.42\n- 8.60\n", "5", "4.36"),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_the_diff_gives_the_right_files(tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    Path("sub").mkdir()
    for name, (text, slip, _) in FILES.items():
        Path("sub", name).write_bytes(text.replace("@", slip).encode(encoding))
    report = audit.table("sub")
    places = {Path(x.file).name: (x.line, x.column) for x in report.findings}
    for name, (text, _, _) in FILES.items():
        before = text.partition("@")[0].split("\n")
        assert places[name] == (len(before), len(before[-1]) + 1)
    subprocess.run(["git", "apply", "--whitespace=nowarn"], input=report.diff(), check=True)
    for name, (text, _, right) in FILES.items():
        assert Path("sub", name).read_bytes() == text.replace("@", right).encode(encoding)
    assert audit.table("sub").passed


@pytest.mark.parametrize(
    ("name", "content", "why"),
    [
        ("t.py", "# 95% CL\nul = [2.44, 4.36, 5.91, 7.42, 8.60]", "another confidence level"),
        ("t.py", "# b = 3\nul = [1.61, 3.36, 4.91, 6.42, 7.60]", "another background"),
        (
            "t.py",
            "# Feldman-Cousins, 90% CL\nul = [2.30, 3.89, 5.32, 6.68]",
            "another construction",
        ),
        ("t.py", "up = [1.29-0, 2.75-1, 4.52-2, 5.30-3, 6.78-4, 7.81-5]", "not typed as a plain"),
        ("t.csv", "n,upper\n0,2.44\n1,4.36\n1,5.91\n3,7.42\n", "the label may be"),
        ("t.gz", gzip.compress(b"2.44 4.36 5.91 7.24 8.60", mtime=0), "not plain text"),
    ],
    ids=lambda value: value if len(value) < 26 else "",
)
def test_no_hunk_where_the_entry_may_be_right(judge, name, content, why):
    report = judge(content, name)
    assert report.failed
    assert report.diff() == b""
    assert why in report.withheld[0]
