"""Reading tables as people keep them.

A file is decoded, cut into lines of cells, and sorted into blocks of rows under their headings.
Each block's columns are then given roles, and its rows become answers.
"""

import os
from pathlib import Path

from fcexact import inputs
from fcexact.audit.answers import Answer, printable
from fcexact.audit.reading import blocks, decoding, json_text, latex_text, plain_text, rows
from fcexact.audit.reading.hinting import Hints, hints
from fcexact.errors import InputError

__all__ = ["hints", "read"]


def read(path: str | os.PathLike[str], given: Hints) -> tuple[list[Answer], list[str]]:
    """The answers in a file, and sentences on how it was read."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path = {inputs.quote(path)} is not the name of a file")
    name = printable(Path(path).name or str(path), 60)
    try:
        text, encoding = decoding.text_of(Path(path))
        source = json_text.source(text) or latex_text.source(text) or plain_text.source(text)
        answers, notes = rows.answers(blocks.split(source, given), source, given)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    return answers, [f"{name}, read as {source.form} in {encoding}.", *notes]
