"""The harmonies tables of the DCML corpora, as ms3 writes them, and the older ones of the ABC corpus.

`mc_onset` and `mn_onset` are in whole notes, and `localkey` is a numeral in `globalkey`.
"""

import re
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter

from ...errors import InputError, Log
from ...labels.annotations import Context, read_annotation
from ...labels.numerals import DEGREE_PATTERN, relative_key
from ...labels.symbols import parse_symbol
from ...model import Key, Pitch, Section
from ...model.outline import Outline
from ...model.section import with_dominant_six_fours
from ...storage.patterns import deferred
from .grid import Grid
from .keys import parse_key
from .measures import laid_out, with_ends
from .numbering import number_measures
from .row import Row, rows_by_role

_ROLES = {
    **{name: name for name in ("mc", "mc_onset", "mn_onset", "beat", "volta", "label", "chord", "cadence")},
    **{name: name for name in ("globalkey", "localkey", "quarterbeats", "quarterbeats_all_endings")},
    "mn": "measure",
    "measure": "measure",
    "timesig": "meter",
    "duration_qb": "duration",
    "global_key": "globalkey",
    "local_key": "localkey",
}
_LOCAL_KEY = deferred(rf"{DEGREE_PATTERN}(?:/{DEGREE_PATTERN}){{0,5}}")


def _plain(name: str) -> str:
    return re.sub("[ .-]", "_", name.lower())


def is_dcml(header: list[str]) -> bool:
    names = set(map(_plain, header))
    return bool(names & {"mc_onset", "mn_onset"}) or {"global_key", "local_key", "measure"} <= names


def read_dcml(grid: Grid, log: Log) -> Outline:
    roles = [_ROLES.get(_plain(name), "") for name in grid.header]
    if not {"label", "chord"} & set(roles):
        cause = "this DCML table has no column label; take the one from the corpus's folder harmonies"
        raise InputError(cause, f"line {len(grid.title) + 1}")
    rows = [row for row in rows_by_role(grid, roles) if _label(row) or row.cells.get("cadence")]
    is_written = "mc" in roles and ("mc_onset" in roles or "mn_onset" not in roles)
    if not is_written and "measure" not in roles:
        raise InputError("this DCML table needs the columns mc and mc_onset, or mn and mn_onset", "line 1")
    names = number_measures(rows, "mc" if is_written else "measure", log)
    for row in rows:
        _place(row, is_written)
    # A table with its repeats played out has each label once for each pass.
    once = {(row.mc, row.offset, _label(row)): row for row in rows}
    is_unfolded = len(once) < len(rows)
    rows = sorted(once.values(), key=attrgetter("mc", "offset"))
    column = "quarterbeats_all_endings" if "quarterbeats_all_endings" in roles else "quarterbeats"
    if is_written and not is_unfolded and all(row.cells.get(column) for row in rows):
        for row in rows:
            row.onset = row.number(column)
    if rows:
        rows[-1].duration = rows[-1].number("duration")
    piece = laid_out(rows, names, "quarters", log)
    _fill_sections(piece, with_ends(piece, rows, log), log)
    return piece


def _label(row: Row) -> str:
    return row.cells.get("label") or row.cells.get("chord", "")


def _place(row: Row, is_written: bool) -> None:
    in_written, in_printed = row.number("mc_onset"), row.number("mn_onset")
    if is_written and in_written is not None:
        row.offset = 4 * in_written
        row.cells["lead"] = str(max(4 * (in_printed or 0) - row.offset, 0))
    elif in_printed is not None:
        row.offset = 4 * in_printed
    else:
        # The older tables count quarters from 1, in any meter.
        row.offset = max((row.number("beat") or 1) - Fraction(1), Fraction())


def _context(row: Row, before: Context) -> Context:
    found = parse_key(row.cells.get("globalkey", ""))
    home, local = found[0] if found else before.global_key, row.cells.get("localkey", "")
    if home and _LOCAL_KEY.fullmatch(local):
        return Context(relative_key(tuple(local.split("/")), home, True), home, True)
    named = parse_key(local)
    return Context(named[0] if named else before.key or home, home, True)


def _fill_sections(piece: Outline, rows: list[Row], log: Log) -> None:
    context = Context(dcml=True)
    for row in rows:
        text = _label(row)
        reading = read_annotation(text, _context(row, context), Key(Pitch(0)))
        context = reading.context
        cadence = reading.cadence or row.cells.get("cadence", "").partition(".")[0]
        section = Section(row.start, row.end, reading.chord, reading.key, label=text, cadence=cadence)
        if not reading.understood and (chord := parse_symbol(text)):
            section = replace(section, chord=chord, key=context.key, symbol=text, label="")
        elif reading.no_chord:
            section = replace(section, no_chord=True)
        elif reading.numeral or not piece.sections:
            section = replace(section, numeral=reading.numeral)
            if not reading.understood:
                log.warn("unparsed-label", f"{text!r} cannot be read as a chord; its text is kept", row.place)
            elif reading.chord and context.key is None:
                log.warn_once("guessed-key", "no key is named, so the numerals are read in C", row.place)
        else:
            section = replace(piece.sections[-1].continued(row.start, row.end), label=text, cadence=cadence)
        piece.sections.append(section.with_function())
    piece.sections = with_dominant_six_fours(piece.sections)
