"""A report as Markdown, for a bug report, and as JUnit XML, for a CI server."""

import re
from xml.etree import ElementTree

from fcexact.audit.answers import escaped
from fcexact.audit.report import Finding, Report

_LISTED = 100  # Findings in Markdown. A GitHub issue holds 65,536 characters.
_MARKDOWN = re.compile(r"[\\`*_|~$]|(?<=\])\(")  # Brackets make a link only before a parenthesis.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def markdown(report: Report) -> str:
    """The verdict, the summary, and a table of the findings."""
    lines = [f"### fcexact audit: {_text(report.verdict)}", ""]
    for label, text in report._summary:
        if report.witness and text == report.witness.command:
            lines.append(f"  - `{text}`")
        else:
            lines.append(f"- **{label}:** {_text(text)}" if label else f"  - {_text(text)}")
    for title, findings in (("Findings", report.findings), ("Excused", report.excused)):
        if findings:
            lines += ["", f"#### {title}", "", "| Case | Place | Got | Expected | Cause | Detail |"]
            lines += ["|---" * 6 + "|", *map(_row, findings[:_LISTED])]
        if len(findings) > _LISTED:
            lines += ["", f"The JSON and CSV reports have {len(findings) - _LISTED:,} more."]
    return "\n".join(lines) + "\n"


def junit(report: Report) -> str:
    """A test for each case. What is excused is skipped, and what is not judged is an error."""
    suite = ElementTree.Element("testsuite", name="fcexact audit")

    def add(name: str, file: str | None, line: int | None = None) -> ElementTree.Element:
        where = {"file": file, "line": line}
        given = {key: escaped(str(value)) for key, value in where.items() if value}
        group = given.get("file", "fcexact audit")
        return ElementTree.SubElement(suite, "testcase", given, classname=group, name=name)

    for kind, findings in (("failure", report.findings), ("skipped", report.excused)):
        for found in findings:
            test = add(found._texts()[0], found.file, found.line)
            outcome = ElementTree.SubElement(test, kind, message=escaped(str(found)))
            outcome.text = escaped(f"{found}: {found.detail}")
            if kind == "failure":
                outcome.set("type", found.cause)
    for unread in report.unread:
        test = add("unread", unread.file, unread.line)
        ElementTree.SubElement(test, "error", message=escaped(str(unread)), type="unread")
    if report.partial or not (report.checked or report.unread):
        test = add("every case is judged", None)
        ElementTree.SubElement(test, "error", message=report.verdict, type="unfinished")
    for case, second, file in report._passes:
        add(case.text(second), file)
    suite.set("tests", str(len(suite)))
    for total, kind in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(total, str(len(suite.findall(f"testcase/{kind}"))))
    summary = "\n".join(map(escaped, str(report).splitlines()))
    ElementTree.SubElement(suite, "system-out").text = summary
    suites = ElementTree.Element("testsuites", suite.attrib)
    suites.append(suite)
    ElementTree.indent(suites)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(suites, "unicode")}\n'


def _row(found: Finding) -> str:
    case, got, expected = found._texts()
    cells = case, found.place, got, expected, found.cause, found.detail
    return f"| {' | '.join(map(_text, cells))} |"


def _text(text: str) -> str:
    """Text that Markdown shows as it is."""
    return _MARKDOWN.sub(r"\\\g<0>", escaped(text)).translate(_ENTITIES)
