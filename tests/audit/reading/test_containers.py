"""Whatever holds a table, several files at once, and the limits on size."""

import gzip
import io
import json
import sys
import zipfile

import numpy as np
import pytest

from fcexact import InputError, RangeError, audit, fast
from fcexact.audit import sensitivities
from fcexact.audit.reading import rows, steps

# Feldman and Cousins' Table IV, with 7.24 for 7.42.
ROWS = [(0, 0.0, 2.44), (1, 0.11, 4.36), (2, 0.53, 5.91), (3, 1.1, 7.24), (4, 1.47, 8.6)]
CELLS = [("n", "lower", "upper"), *ROWS]
WRONG = "".join(",".join(map(str, row)) + "\n" for row in CELLS)
RIGHT = WRONG.replace("7.24", "7.42")


def numpy_file(save, *arrays, **named):
    save(stream := io.BytesIO(), *arrays, **named)
    return stream.getvalue()


def archive(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as made:
        for name, text in members.items():
            made.writestr(name, text)
    return stream.getvalue()


def xlsx(rows):
    def cell(x):
        return f't="inlineStr"><is><t>{x}</t></is>' if isinstance(x, str) else f"><v>{x}</v>"

    body = "".join(f"<row>{''.join(f'<c {cell(x)}</c>' for x in row)}</row>" for row in rows)
    links = '<Relationships><Relationship Id="r" Target="{}" Type="{}"/></Relationships>'.format
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    sheet = f'<sheets><sheet xmlns:r="{kinds}" name="A" r:id="r"/></sheets>'
    return archive(
        {
            "_rels/.rels": links("xl/workbook.xml", f"{kinds}/officeDocument"),
            "xl/workbook.xml": f"<workbook>{sheet}</workbook>",
            "xl/_rels/workbook.xml.rels": links("worksheets/a.xml", f"{kinds}/worksheet"),
            "xl/worksheets/a.xml": f"<worksheet><sheetData>{body}</sheetData></worksheet>",
        }
    )


def ods(rows):
    def cell(x):
        kind = 'string" office:string-value' if isinstance(x, str) else 'float" office:value'
        return f'<table:table-cell office:value-type="{kind}="{x}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<table:table table:name="A">{body}</table:table>',
        }
    )


ARRAY = np.array(ROWS)
HELD = {
    "t.csv.gz": (gzip.compress(WRONG.encode()), "line 5"),
    "t.npy": (numpy_file(np.save, ARRAY), "row 3"),
    "single.npy": (numpy_file(np.save, ARRAY[:, 2].astype("f4")), "row 3"),
    "records.npy": (numpy_file(np.save, np.rec.fromrecords(ROWS, names=CELLS[0])), "row 3"),
    "t.npz": (numpy_file(np.savez, lo=ARRAY[:, 1], hi=ARRAY[:, 2], x=np.eye(3)), "hi, row 3"),
    "t.xlsx": (xlsx(CELLS), "row 5"),
    "t.ods": (ods(CELLS), "row 5"),
    "t.json": (json.dumps({"upper": [x[2] for x in ROWS]}, indent=1), "line 6"),
}


@pytest.mark.parametrize("name", HELD)
def test_each_container(judge, name):
    content, place = HELD[name]
    report = judge(content, name)
    assert (report.checked, [(x.n, x.place) for x in report.findings]) == (5, [(3, place)])


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(WRONG.encode())))
    assert [x.n for x in audit.table("-").findings] == [3]


def test_a_spreadsheet_without_the_extra(judge, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ImportError, match="sheets"):
        judge(xlsx(CELLS))


@pytest.mark.parametrize(
    ("content", "error", "words"),
    [
        (b"%PDF-1.7\n", InputError, "a PDF document"),
        (b"root\x00\x00\xf4", InputError, "a ROOT file"),
        (archive({"a.txt": WRONG}), InputError, "a zip archive"),
        (numpy_file(np.save, np.array([print])), InputError, "NumPy file"),
        (gzip.compress(WRONG.encode())[:-9], InputError, "cannot be read"),
        ("1.23," * 1_000_001, RangeError, "line 1 .* 5 MB"),
        ("[" * 100_000, RangeError, "nested more than 50"),
        (gzip.compress(bytes(10**6), 1) * 101, RangeError, "unpacked, .* 100 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_is_not_read_is_named(judge, content, error, words):
    with pytest.raises(error, match=words):
        judge(content)


def test_a_folder_gives_one_report(saved, tmp_path):
    (tmp_path / "sub").mkdir()
    for name, text in {"a.csv": RIGHT, "sub/b.csv": WRONG, "c.txt": "x 1.5", "d": b"\0\1"}.items():
        saved(text, name)
    report = audit.table([tmp_path])
    assert (report.checked, [x.place for x in report.findings]) == (10, ["sub/b.csv, line 5"])
    assert report.notes[0] == "2 of the 4 files held no table: c.txt, d."
    with pytest.raises(InputError, match=r"no table of limits was found in 2 files"):
        audit.table([tmp_path / "c.txt", tmp_path / "d"])


def test_a_table_that_cannot_be_read_bars_a_pass_but_hides_no_fault(saved):
    broken = saved(RIGHT.replace("5.91", "5.9l"), "broken.csv")
    with pytest.raises(InputError, match=r"broken\.csv, line 4"):
        audit.table([saved(RIGHT), broken])
    report = audit.table([saved(WRONG), broken])
    assert report.failed == 1
    assert [(x.file, x.line) for x in report.unread] == [(str(broken), 4)]


def test_many_sensitivities_are_judged_together(judge, monkeypatch):
    monkeypatch.setattr(sensitivities, "_WORTH_A_HINT", 0)
    means = {b / 20: fast.sensitivity(b / 20) + 0.02 * (b == 33) for b in range(60)}
    report = judge("".join(f"{b} {mean:.5f}\n" for b, mean in means.items()))
    assert (report.checked, [float(x.b) for x in report.findings]) == (60, [1.65])
    assert report.digits == 5


def log(counts):
    return "".join(
        f"{i} {i * 7919 % 1499 / 100:.2f} {i * 104729 % 997 / 100:.2f}\n" for i in counts
    )


def test_a_folder_is_screened_and_a_table_in_a_long_log_is_read_whole(saved, tmp_path, monkeypatch):
    read = []
    monkeypatch.setattr(steps, "_LARGE", 50_000)
    monkeypatch.setattr(rows, "regions", lambda *x, f=rows.regions: read.append(x[0].text) or f(*x))
    saved(f"{log(range(6000))}Limits at 90% CL\n{WRONG}\nDone\n{log(range(6000))}", "run.log")
    saved(log(range(6000)), "other.log")
    saved("The upper limit of Feldman and Cousins, Phys. Rev. D 57 (1998) 3873.", "README")
    report = audit.table(tmp_path)
    assert (report.checked, [(x.n, x.line) for x in report.findings]) == (5, [(3, 6006)])
    assert sum(map(len, read)) < 30_000


@pytest.mark.parametrize("padding", ["a1" * 50_000, "\n" * 10**5, ",,\n" * 10**4], ids=len)
def test_long_words_and_empty_rows_are_passed_over(judge, padding):
    """Time must not be quadratic in a word, and no row may be lost after a gap."""
    text = f'ul = [2.44, 4.36, 5.91, 7.24, 8.60]\ns = "{padding}"\n'
    for name in ("t.py", "t.txt"):
        assert [x.n for x in judge(text, name).findings] == [3]
    if not padding.isalnum():
        assert judge(f"n,upper\n0,2.44\n1,4.36\n{padding}2,5.19\n").failed == 1
