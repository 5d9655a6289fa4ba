"""The harmony table, read: ours, or any with a measure, an offset and some harmony in each row."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError, Log
from ...labels.numerals import parse_nashville, parse_numeral
from ...labels.symbols import is_no_chord, parse_symbol
from ...model import Chord, Key, Measure, Piece, Pitch, Section
from ...model.outline import empty_piece, guess_meter
from ...model.section import CYCLES
from ...options import Options
from ...storage import limits
from ...storage.cells import cell_number, table_rows
from ...storage.decoding import text_lines
from ...storage.signs import plain_signs

_USUAL_MEASURE = Fraction(4)


class _Row(NamedTuple):
    place: str
    cells: dict[str, str]
    mc: int
    offset: Fraction
    onset: Fraction | None
    duration: Fraction | None


def read(data: bytes, options: Options, log: Log) -> Piece:
    lines = table_rows(text_lines(data, log))
    number, header = next(lines, (1, [""]))
    names = [name.lower() for name in header]
    if not {"mc", "measure"} & set(names) or not {"symbol", "numeral", "root", "key"} & set(names):
        cause = "the table needs a column mc or measure, and one of symbol, numeral, root and key"
        raise InputError(cause, f"line {number}")
    rows = []
    for number, cells in lines:
        if any(cells[len(names) :]):
            raise InputError(f"the row has {len(cells)} cells, but the header {len(names)}", f"line {number}")
        rows.append(_row(dict(zip(names, cells, strict=False)), "mc" in names, f"line {number}"))
        limits.require_at_most(len(rows), limits.SECTIONS, "rows")
    timed = all(row.onset is not None for row in rows)
    rows.sort(key=lambda row: (row.onset,) if timed else (row.mc, row.offset))
    piece = empty_piece(time or Fraction() for row in rows for time in (row.offset, row.onset, row.duration))
    piece.addressing = "written" if "mc" in names else "printed"
    starts = _lay_out(piece, rows, timed)
    piece.measures = piece.measures or [Measure(0, int(_USUAL_MEASURE * piece.resolution), 1, "1")]
    guess_meter(piece)
    key: Key | None = None
    for row, start, following in zip(rows, starts, [*starts[1:], piece.end], strict=False):
        end = min(start + int(row.duration * piece.resolution), following) if row.duration else following
        section = _section(row, Section(start, end), key, log)
        key = section.key or key
        if start < end:
            piece.sections.append(section)
        else:
            log.warn("conflicting-labels", "two rows start at one place; the later is used", row.place)
    return piece


def _row(cells: dict[str, str], has_mc: bool, place: str) -> _Row:
    limits.require_at_most(max(map(len, cells.values())), limits.LABEL_LENGTH, "characters in a cell", place)

    def number(name: str) -> Fraction | None:
        text = cells.get(name, "")
        if text and (value := cell_number(text)) is None:
            is_date = re.search(r"[0-9][-./]\w+[-./]|^[0-9]+[-. ]+\w{3}$|^\w{3}[-. ][0-9]+$", text)
            advice = "; a spreadsheet took a fraction for a date, which a .csv from us avoids" * bool(is_date)
            raise InputError(f"{name} is {text!r}, which is not a number{advice}", place)
        return value if text else None

    name = "mc" if has_mc else "measure"
    mc = number(name)
    if mc is None or mc.denominator > 1 or mc < has_mc:
        raise InputError(f"{name} must be a whole number from {int(has_mc)}", place)
    limits.require_at_most(int(mc), limits.MEASURES, "measures", place)
    return _Row(
        place,
        cells,
        int(mc) + (not has_mc),
        number("offset") or Fraction(),
        number("onset"),
        number("duration"),
    )


def _lay_out(piece: Piece, rows: list[_Row], timed: bool) -> list[int]:
    """Give the piece measures that fit the rows, and return each row's tick."""
    anchors: list[tuple[_Row, int]] = []  # The first row of each measure, and where that measure starts.
    starts: list[int] = []
    reach = 0
    for row in rows:
        offset = int(row.offset * piece.resolution)
        last, origin = anchors[-1] if anchors else (row._replace(mc=0), 0)
        stated = int((row.onset or 0) * piece.resolution) - offset
        if row.mc != last.mc or (timed and stated > starts[-1]):
            earliest = (starts[-1] if starts else -1) + max(row.mc - last.mc, 1)
            if timed and stated >= earliest:
                origin = stated
            elif row.mc == 1 and not anchors:
                origin = 0
            elif anchors and reach - offset >= earliest:
                origin = reach - offset
            else:
                between = max(row.mc - last.mc - bool(not anchors), 1) * int(
                    _USUAL_MEASURE * piece.resolution
                )
                origin = max(origin + between, earliest, reach)
            anchors.append((row, origin))
        starts.append(max(origin + offset, starts[-1] if starts else 0))
        reach = starts[-1] + int((row.duration or 0) * piece.resolution)
    if rows and reach == starts[-1]:
        reach = max(anchors[-1][1] + int(_USUAL_MEASURE * piece.resolution), reach + piece.resolution)
    _add_measures(piece, anchors, reach)
    return starts


def _add_measures(piece: Piece, anchors: list[tuple[_Row, int]], end: int) -> None:
    """Measures that no row names share their time equally."""
    stretches = [(row.mc, start, row.cells.get("measure", "")) for row, start in anchors]
    if stretches and stretches[0][1]:
        stretches.insert(0, (1, 0, ""))
    for index, (mc, start, number) in enumerate(stretches):
        next_mc, stop = stretches[index + 1][:2] if index + 1 < len(stretches) else (0, end)
        count = max(next_mc - mc, 1)
        limits.require_at_most(len(piece.measures) + count, limits.MEASURES, "measures")
        edges = [start + (stop - start) * step // count for step in range(count + 1)]
        for step in range(count):
            counted = str(mc + step - (piece.addressing == "printed"))
            printed = counted if step or not number or piece.addressing == "printed" else number
            piece.measures.append(Measure(edges[step], edges[step + 1] - edges[step], mc + step, printed))


def _section(row: _Row, section: Section, key_before: Key | None, log: Log) -> Section:
    cells = row.cells
    symbol, numeral, cadence = (cells.get(name, "") for name in ("symbol", "numeral", "cadence"))
    try:
        key = _key(cells.get("key", ""), row.place, log) or (key_before if numeral else None)
        stated = _stated_chord(cells)
    except ValueError as error:
        raise InputError(str(error), row.place) from None
    named = parse_symbol(symbol)
    readings = [parse_numeral(numeral, key, dcml) for dcml in ("%" in numeral, True)] if key else []
    readings += [parse_nashville(numeral, key)] if key else []
    chord = stated or named or next(filter(None, readings), None)
    if stated:
        same = (
            c
            for c in (named, *readings)
            if c and (c.root, set(c.pitches)) == (stated.root, set(stated.pitches))
        )
        chord = next(same, stated)._replace(bass=stated.bass)
    if chord and named and named.pitch_classes != chord.pitch_classes:
        log.warn("conflicting-columns", f"{symbol!r} and the pitches differ; the symbol is used", row.place)
        chord, numeral = named, ""
    for text, understood in ((symbol, named), (numeral, any(readings))):
        if text and not understood and not is_no_chord(text):
            log.warn("unparsed-label", f"{text!r} cannot be read as a chord; its text is kept", row.place)
    confidence = cell_number(cells.get("confidence", ""))
    section = replace(
        section,
        chord=chord,
        key=key,
        symbol=symbol,
        numeral=numeral,
        label=cells.get("label", ""),
        cadence="" if cadence in CYCLES else cadence,
        cycle=cadence if cadence in CYCLES else cells.get("cycle", ""),
        figures=cells.get("figures", ""),
        marks=cells.get("marks", ""),
        no_chord=chord is None and is_no_chord(symbol or numeral),
        automatic=confidence is not None,
        confidence=None if confidence is None else round(min(float(confidence), 1), 2),
    ).with_function()
    function = cells.get("function", "").upper()
    return replace(section, function=function) if function in ("T", "S", "D") else section


def _key(text: str, place: str, log: Log) -> Key | None:
    tonic, _, mode = plain_signs(text).partition(" ")
    if not tonic:
        return None
    key = Key.parse(tonic)
    try:
        return Key.parse(f"{tonic} {mode}")
    except ValueError:
        log.warn_once("unknown-scale", f"the scale {mode!r} is not known and is read as {key.mode}", place)
        return key


def _stated_chord(cells: dict[str, str]) -> Chord | None:
    root, bass, pitches = (plain_signs(cells.get(name, "")) for name in ("root", "bass", "pitches"))
    if not (root and pitches):
        return None
    return Chord.from_pitches(Pitch.parse(root), map(Pitch.parse, pitches.split()), Pitch.parse(bass or root))
