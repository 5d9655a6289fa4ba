"""Tables as text that spreadsheets open safely, and that they save again."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..errors import InputError
from .signs import plain_signs

_FORMULA_START = re.compile(r"'*\s*[-=+@]")
_NUMBER = re.compile(r"(?:([0-9]{1,9}) )?([0-9]{1,15})/([1-9][0-9]{0,14})|[0-9]{0,9}[.,]?[0-9]{1,20}")
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]{1,20})?[eE][-+]?0?[0-9]")
HEADER = re.compile(r"""(?im)^(?:[^\n\t,;]{0,60}[\t,;])*?[" ]*(?:mc|measure)[" ]*(?=[\t,;]|$)""")
"""The header of a harmony table, which may stand under a title."""


def table_text(rows: Iterable[Iterable[object]], delimiter: str = "\t") -> str:
    """A cell that would open as a formula gets an apostrophe before it, which `table_rows` takes off."""
    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter, lineterminator="\n")
    for row in rows:
        cells = (re.sub(r"[\x00-\x1f]", " ", str(cell)) for cell in row)
        writer.writerow("'" + cell if _FORMULA_START.match(cell) else cell for cell in cells)
    return output.getvalue()


def table_rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """The header and each later row that is not empty, with its line number."""
    first = next((index for index, line in enumerate(lines[:50]) if HEADER.match(line[:2000])), 0)
    delimiter = max("\t;,", key=lines[first].count)
    reader = csv.reader((f"{line} " for line in lines[first:]), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                unquoted = [c[1:] if c[:1] == "'" and _FORMULA_START.match(c) else c for c in cells]
                yield first + reader.line_num, unquoted
    except csv.Error as error:
        raise InputError(f"the table is broken: {error}", f"line {first + reader.line_num}") from None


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
