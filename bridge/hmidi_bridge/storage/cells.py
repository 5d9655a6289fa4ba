"""Tables as text that spreadsheets open safely, and that they save again."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..errors import InputError
from .patterns import deferred
from .signs import plain_signs

_FORMULA_START = deferred(r"'*\s*[-=+@]")
_NUMBER = deferred(r"(?:([0-9]{1,9}) )?([0-9]{1,15})/([1-9][0-9]{0,14})|[0-9]{0,9}[.,]?[0-9]{1,20}")
_EXPONENT = deferred(r"[0-9](?:[.,][0-9]{1,20})?[eE][-+]?0?[0-9]")
DELIMITERS = ("\t", ";", ",", "|", " ")
_SPACED = deferred(r"\S+(?: \S+)*")


def table_text(rows: Iterable[Iterable[object]], delimiter: str = "\t") -> str:
    """A cell that would open as a formula gets an apostrophe before it, which `table_rows` takes off."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter, lineterminator="\n")
    for row in rows:
        cells = (re.sub(r"[\x00-\x1f]", " ", str(cell)) for cell in row)
        writer.writerow("'" + cell if _FORMULA_START.match(cell) else cell for cell in cells)
    return output.getvalue()


def table_rows(lines: list[str], delimiter: str, first: int = 0) -> Iterator[tuple[int, list[str]]]:
    """Each row from the index `first` on that is not empty, with its line number."""
    if delimiter == " ":
        yield from ((n, line.split()) for n, line in enumerate(lines[first:], first + 1) if _has_cells(line))
        return
    kept = (line.strip().removeprefix("|") if delimiter == "|" else line for line in lines[first:])
    padded = (f"{line} " if _has_cells(line) else "" for line in kept)
    reader = csv.reader(padded, delimiter=delimiter, skipinitialspace=True)
    number = first + 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in (_bracketed(row) if delimiter == "," else row)]
            if first + reader.line_num > number and any(cell.count(delimiter) > 1 for cell in cells[-1:]):
                raise csv.Error("a quotation mark is not closed")
            if any(cells):
                yield number, [c[1:] if c[:1] == "'" and _FORMULA_START.match(c) else c for c in cells]
            number = first + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"the table is broken: {error}", f"line {number}") from None


def _has_cells(line: str) -> bool:
    """An empty line has none, nor has a rule under the header."""
    return bool(line.strip("-=+|:_ \t") if "--" in line or "==" in line else line.strip())


def _bracketed(row: list[str]) -> list[str]:
    """People type `C7(b9,#11)` without quotation marks."""
    cells: list[str] = []
    for cell in row:
        if (
            cells
            and re.fullmatch(r"[*#b]*[0-9]+(?:\)\S*)? ?", cell)
            and re.match(r"[A-Za-z].*\([^()]*[0-9]$", cells[-1][:60])
        ):
            cells[-1] += f",{cell}"
        else:
            cells.append(cell)
    return cells


def spaced_cells(line: str) -> list[tuple[int, str]]:
    """The cells of a line that is set out with runs of spaces, each with where it starts."""
    return [(match.start(), match[0]) for match in _SPACED.finditer(line)]


def cell_number(text: str) -> Fraction | None:
    """`3/2`, `1 1/2`, `1.5` or `1,5`. A rounded decimal such as 0.333 is the simple fraction beside it."""
    text = plain_signs(text)
    if _EXPONENT.fullmatch(text):
        text = f"{float(text.replace(',', '.')):.12f}".rstrip("0") + "0"
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    if match[3]:
        return int(match[1] or 0) + Fraction(int(match[2]), int(match[3]))
    value = Fraction(text.replace(",", "."))
    places = len(re.split("[.,]", text + ".")[1])
    if places < 2 or value.denominator in (1, 2, 4, 5, 8, 16, 32, 64, 128):
        return value
    near = (value.limit_denominator(most) for most in (8, 48, 1000, 40_000))
    return next((simple for simple in near if abs(simple - value) * 10**places < 1), value)


def date_advice(text: str) -> str:
    """What to add to a message about a cell that is not what it should be."""
    is_date = re.search(r"[0-9][-./]\w+[-./]|^[0-9]+[-. ]+\w{3}\.?$|^\w{3}[-. ][0-9]+$", text)
    return "; a spreadsheet took it for a date, which decimals or a column of text avoid" * bool(is_date)
