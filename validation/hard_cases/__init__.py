"""Inputs on which a wrong digit is most likely. `python -m validation.hard_cases` finds them."""

from pathlib import Path

FILE = Path(__file__).parents[1] / "data" / "hard_cases.csv"
