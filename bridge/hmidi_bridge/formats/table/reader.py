"""A table of harmony, read: ours, DCML's, or one that somebody typed."""

import re
from dataclasses import replace
from itertools import pairwise

from ...errors import InputError, Log
from ...labels.harte import HARTE_NO_CHORD, HARTE_UNKNOWN, parse_harte
from ...model import Piece
from ...model.outline import Outline, Unit
from ...options import Options
from ...storage.decoding import text_lines
from ...storage.patterns import deferred
from .columns import NEEDED, Columns
from .dcml import is_dcml, read_dcml
from .grid import Grid, find_layout, read_grid
from .harmony import fill_sections
from .headers import TEXTS, role_of
from .keys import parse_key
from .measures import laid_out, with_ends
from .numbering import number_measures
from .played import ROLES_OF_PLAYING, as_played
from .positions import (
    by_lengths,
    in_one_column,
    place_in_measures,
    with_similes,
    without_headings,
)
from .row import Row, rows_by_role
from .times import in_quarters, in_seconds

_PLACES = ("mc", "measure", "seconds", "onset", "beat", "measures")
"""The columns that can place a row; the first that a table has is used."""
_CHORDINO = deferred(r"[A-G][#b]?(?:m|maj|dim|aug)?[67]?(?:b5|sus4)?(?:/[A-G][#b]?)?")


def read(data: bytes, options: Options, log: Log) -> Piece:
    lines = text_lines(data, log)
    layout = find_layout(lines)
    if layout is None:
        raise InputError(NEEDED, "line 1")
    return piece_of(read_grid(lines, layout), options, log)


def piece_of(grid: Grid, options: Options, log: Log, is_lab: bool = False) -> Outline:
    if is_dcml(grid.header):
        return read_dcml(grid, log)
    columns = Columns(grid, log, is_lab)
    column = next((role for role in _PLACES if role in columns.roles), "duration")
    rows = in_one_column(without_headings(rows_by_role(grid, columns.roles), column))
    for number, line in enumerate(grid.title, 1):
        if re.search(r"(?i)\b[ck]apo\w*\W{0,4}[1-9IV]", line[:500]):
            log.warn("unread-line", "the chords are read as they stand, without the capo", f"line {number}")
    if rows:
        rows[0].cells = _stated_above(grid.title) | {
            role: text for role, text in rows[0].cells.items() if text
        }
    if rows and set(columns.roles) >= ROLES_OF_PLAYING:
        piece = as_played(rows)
    elif column in ("mc", "measure", "measures"):
        if column == "measures":
            unit: Unit = "shares"
            rows, names = by_lengths(rows), ["1"]
        else:
            names = number_measures(rows, column, log)
            rows, unit = place_in_measures(rows, log)
        rows = with_similes(rows)
        piece = laid_out(rows, names, unit, log)
    else:
        piece = in_seconds(rows, log) if column == "seconds" else in_quarters(rows, log)
        rows = with_similes(rows)
        for row in rows:
            if row.cells.get("end") and row.duration is None and not any(map(row.cells.get, TEXTS)):
                row.cells["chord"] = HARTE_UNKNOWN
        options = _as_tools_write(rows, options)
    fill_sections(piece, with_ends(piece, rows, log), options, log)
    return piece


def _stated_above(title: list[str]) -> dict[str, str]:
    """The key and the meter of lines such as `Key: G` over the header."""
    stated = {}
    for line in title:
        words = [
            word for word in map(str.strip, re.split(r"[\t,;:=|]| {2,}", line[:500].strip("# "))) if word
        ]
        words = [word.strip('"') for word in words]
        for name, value in (
            *pairwise(words),
            *(word.partition(" ")[::2] for word in words),
        ):
            if role_of(name) == "key" and parse_key(value := value.removeprefix("of ")):
                stated["key"] = value
            elif role_of(name) in ("meter", "time", "measure") and re.fullmatch("[0-9]+/(?:2|4|8|16)", value):
                stated["meter"] = value
    return stated


def _as_tools_write(rows: list[Row], options: Options) -> Options:
    """Beside times, labels that can all be Harte's are. Chordino shows itself by N, and writes English."""
    texts = {text for row in rows for role in TEXTS if (text := row.cells.get(role))}
    chords = texts - {HARTE_NO_CHORD, HARTE_UNKNOWN}
    if options.dialect != "auto":
        return options
    if all(map(parse_harte, chords)) and any(re.search("[:/(]|^N$", text) for text in texts):
        return replace(options, dialect="harte")
    is_chordino = HARTE_NO_CHORD in texts and all(map(_CHORDINO.fullmatch, chords))
    return replace(options, dialect="english") if is_chordino else options
