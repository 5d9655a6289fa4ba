"""Finding the table in a text: its delimiter, its header if it has one, and its rows."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from ...errors import InputError
from ...storage import limits
from ...storage.cells import DELIMITERS, spaced_cells, table_rows
from .headers import CHORDS, PLACES, role_of
from .texts import is_label, seconds

_TITLE_LINES, _SAMPLE_LINES, _LINE_LENGTH = 50, 120, 2000
Line = tuple[int, list[str]]
"""A line's number and its cells."""


class Layout(NamedTuple):
    first: int
    """The index of the header, or else of the first row."""
    delimiter: str
    has_header: bool


class Grid(NamedTuple):
    title: list[str]
    """The lines above the table."""
    header: list[str]
    """Empty if there is none."""
    lines: list[Line]


def find_layout(lines: list[str]) -> Layout | None:
    """By a header that names a place and a chord, or else by rows of a number and a label."""
    head = [line[:_LINE_LENGTH] for line in lines[:_SAMPLE_LINES]]
    named = list(_headers(head))
    for layout, roles in named:
        if roles & CHORDS and roles & {*PLACES, "beats", "duration", "frame"}:
            return layout
    found = (_by_rows(head, delimiter) for delimiter in DELIMITERS)
    count, by_rows = max(found, key=lambda result: result[0])
    if count and by_rows.has_header:
        return by_rows
    partly = (
        layout
        for layout, roles in named
        if roles & {"mc", "measure", "symbol", "chord", "numeral"}
        and (not count or layout.first < by_rows.first)
    )
    return next(partly, by_rows if count else None)


def _cells(line: str, delimiter: str) -> list[str]:
    with suppress(InputError):
        return next(table_rows([line], delimiter), (0, []))[1]
    return []


def _names(line: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return _cells(line, delimiter)
    line = line.lstrip("# ")
    return line.split() if all(map(role_of, line.split())) else [text for _, text in spaced_cells(line)]


def _headers(head: list[str]) -> Iterator[tuple[Layout, set[str]]]:
    for index, line in enumerate(head[:_TITLE_LINES]):
        if re.match(r"\W*[0-9]", line):
            continue
        for delimiter in DELIMITERS:
            names = _names(line, delimiter) if delimiter in line else []
            if len(names) > 1 and (roles := set(map(role_of, names)) - {""}):
                yield Layout(index, delimiter, True), roles


def _by_rows(head: list[str], delimiter: str) -> tuple[int, Layout]:
    """How many lines are a number and a label, if most are."""
    rows = [(i, cells) for i, line in enumerate(head) if not is_remark(cells := _cells(line, delimiter))]
    fitting = []
    for position, (_, cells) in enumerate(rows):
        _, numbers, texts = _taken_apart(cells, delimiter)
        if any(numbers) and any(map(is_label, texts[:2])):
            fitting.append(position)
    if not fitting or rows[fitting[0]][0] > _TITLE_LINES or 2 * len(fitting) <= len(rows) - fitting[0]:
        return 0, Layout(0, delimiter, False)
    start = fitting[0]
    while start and _is_damaged_row(rows[start - 1][1], len(rows[start][1]), delimiter):
        start -= 1
    above = rows[start - 1][1] if start and delimiter != " " else []
    has_header = sum(map(bool, above)) > 1 and len(above) >= len(rows[start][1])
    has_header = has_header and role_of(above[0]) not in ("key", "meter")
    return len(fitting), Layout(rows[start - has_header][0], delimiter, has_header)


def _is_damaged_row(cells: list[str], width: int, delimiter: str) -> bool:
    """A first row that lacks its number or its label is no title, and has to be reported."""
    if len(cells) < 2 or role_of(cells[0]):
        return False
    return seconds(cells[0]) is not None or (delimiter != " " and len(cells) == width and is_label(cells[-1]))


def is_remark(cells: list[str]) -> bool:
    """An empty line, a comment, or the frequencies that Audacity puts under a label."""
    return (
        not cells or cells[0] == "\\" or bool(re.match(r"//|```|#(?![1-7IViv]|N/A|[A-Z/0]+[!?])", cells[0]))
    )


def _taken_apart(cells: list[str], delimiter: str) -> tuple[str, list[str], list[str]]:
    """A row with no header as a name (Sonic Annotator's audio file), numbers, and texts."""
    name = cells[0] if delimiter != " " and re.search(r"\.[a-zA-Z]\w{1,3}$", cells[0]) else ""
    cells = cells[bool(name) :]
    count = next((i for i, cell in enumerate(cells) if cell and seconds(cell) is None), len(cells))
    texts = cells[count:]
    if delimiter == " ":
        # Some recognisers end the line with how sure they are.
        texts = [re.sub(r" [0-9]\.[0-9]+$", "", " ".join(texts)).strip('"')]
    return name, cells[:count], texts


def read_grid(lines: list[str], layout: Layout) -> Grid:
    first, delimiter, has_header = layout
    found = []
    for number, cells in table_rows(lines, delimiter, first + has_header):
        if not is_remark(cells):
            found.append((number, cells))
            limits.require_at_most(len(found), limits.SECTIONS, "rows")
            limits.require_at_most(len(cells), limits.PARTS, "cells in a row", f"line {number}")
    if not has_header:
        return Grid(lines[:first], [], _in_columns(found, delimiter))
    header = _names(lines[first], delimiter)
    if delimiter == " ":
        found = [(number, _under(header, lines[first], lines[number - 1])) for number, _ in found]
    if found and all(role_of(cells[0]) for _, cells in found) and role_of(header[0]) in PLACES:
        # The names stand down the side, and the measures run across.
        header, *columns = map(list, zip_longest(header, *(cells for _, cells in found), fillvalue=""))
        found = [(first + 1, cells) for cells in columns if any(cells)]
    return Grid(lines[:first], header, [line for line in found if line[1] != header])


def _under(header: list[str], header_line: str, line: str) -> list[str]:
    """Cells that spaces divide. Where some are missing, each is under the name nearest to it."""
    cells = spaced_cells(line)
    if len(cells) == len(header):
        return [text for _, text in cells]
    starts = [start for start, _ in spaced_cells(header_line)]
    if len(starts) != len(header) or len(cells) == 1:
        return line.split(None, len(header) - 1)
    row = [""] * len(header)
    for start, text in cells:
        column = min(range(len(starts)), key=lambda index: abs(starts[index] - start))
        row[column] = f"{row[column]} {text}".strip()
    return row


def _in_columns(found: list[Line], delimiter: str) -> list[Line]:
    """Rows with no header, such that the texts of all start in one column."""
    parts = [(number, *_taken_apart(cells, delimiter)) for number, cells in found]
    names = [(number, name) for number, name, _, _ in parts if name]
    if other := next((number for number, name in names if name != names[0][1]), None):
        raise InputError("here starts another recording; give each a file of its own", f"line {other}")
    rows = [(n, numbers[bool(names and not name) :], texts) for n, name, numbers, texts in parts]
    width = max((len(numbers) for _, numbers, texts in rows if any(texts)), default=0)
    return [(n, numbers + [""] * (width - len(numbers)) + texts) for n, numbers, texts in rows]
