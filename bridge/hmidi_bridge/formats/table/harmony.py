"""The sections of a table whose rows have their ticks.

A row that spells its chord out is taken as it stands. Other rows are read as the labels of a score are.
"""

from bisect import bisect_right
from dataclasses import replace
from itertools import groupby

from ...errors import Log
from ...labels.annotations import Context, read_annotation
from ...labels.harte import HARTE_NO_CHORD, HARTE_UNKNOWN
from ...labels.resolve import Kind, RawLabel, resolve_labels
from ...labels.symbols import NO_CHORD
from ...model import Key, Part, Pitch, Section
from ...model.outline import Outline
from ...model.section import CYCLES, with_dominant_six_fours
from ...options import Options
from ...storage.cells import cell_number
from .headers import TEXTS
from .keys import parse_key, row_keys
from .row import Row
from .spelled import Spelled
from .texts import HOLDS, is_numeral, spread

_KINDS: dict[str, Kind] = {"symbol": "symbol", "chord": "text", "numeral": "numeral", "label": "text"}
_UNKNOWN = (HARTE_UNKNOWN, "?", "??", "???")
_QUALITIES = {
    "maj": "",
    "major": "",
    "minor": "m",
    "dominant": "7",
    "hdim7": "m7b5",
    "half-diminished": "m7b5",
}
_INVERSIONS = {"root": 0, "first": 1, "second": 2, "third": 3, "a": 0, "b": 1, "c": 2, "d": 3}


def fill_sections(piece: Outline, rows: list[Row], options: Options, log: Log) -> None:
    spelled = Spelled(rows, options, log)
    keys = row_keys(rows, spelled.options, log, carry=not spelled.has_pitches)
    whole = [spelled.section(row, key) for row, key in zip(rows, keys, strict=True)]
    typed = [(row, key) for row, key, section in zip(rows, keys, whole, strict=True) if section is None]
    resolved = _resolved(piece, typed, spelled.options, log) if typed else {}
    for row, key, section in zip(rows, keys, whole, strict=True):
        later: list[Section] = []
        before = piece.sections[-1] if piece.sections and piece.sections[-1].end == row.start else None
        if section is None:
            found = resolved.get(row.start, [])
            section, later = _typed(row, key, found[0] if found else None, before, log), found[1:]
        if section is None:
            continue
        section = _with_details(section, row.cells)
        is_silent = section.carried and not (section.label or section.cadence or section.figures)
        if before and is_silent and section.same_harmony(before):
            piece.sections[-1] = replace(before, end=row.end)
        else:
            piece.sections.append(section)
        for repeated in later:
            piece.sections[-1] = replace(piece.sections[-1], end=repeated.start)
            piece.sections.append(replace(repeated, end=row.end, key=repeated.key or key).with_function())
    if not any(row.cells.get("function") for row in rows):
        piece.sections = with_dominant_six_fours(piece.sections)


def _texts(row: Row, log: Log) -> dict[str, str]:
    """A row's labels by role, with any root, quality and bass of their own columns."""
    cells = row.cells
    texts = {role: text for role in TEXTS if (text := cells.get(role, "")) and text not in HOLDS}
    if "numeral" in texts:
        texts.pop("label", None)
    if is_dcml := "dcml" in texts:
        texts.setdefault("numeral", texts.pop("dcml"))
    role = "symbol" if "symbol" in texts else "chord"
    if symbol := texts.get(role) or ("" if "numeral" in texts else cells.get("root", "")):
        quality, bass = cells.get("quality", ""), cells.get("bass", "")
        if quality and parse_key(symbol) and len(symbol.rstrip("#b♯♭")) == 1:
            symbol += _QUALITIES.get(quality.lower(), quality)
        is_slash = bass and bass != cells.get("root") and "/" not in symbol and not is_numeral(symbol)
        texts[role] = f"{symbol}/{bass}" if is_slash else symbol
    for role, text in texts.items():
        if (" " in text or "-" in text) and not is_dcml and len(labels := spread(text)) > 1:
            message = f"{text!r} is several chords at one place; the first is used, so give each a row"
            log.warn("conflicting-labels", message, row.place)
            texts[role] = labels[0][1]
    return {
        role: NO_CHORD if text == HARTE_NO_CHORD and role != "numeral" else text
        for role, text in texts.items()
    }


def _is_numeric(role: str, text: str) -> bool:
    return role == "numeral" or (role != "symbol" and (text.lstrip("#")[:1].isdigit() or is_numeral(text)))


def _resolved(
    piece: Outline, typed: list[tuple[Row, Key | None]], options: Options, log: Log
) -> dict[int, list[Section]]:
    """By each row's tick, what its labels mean. A simile sign can stand for several chords."""
    labels = []
    in_force = None
    texts = [_texts(row, log) for row, _ in typed]
    # G:7 is a chord, unless its column has numerals.
    numeric = {
        role for role, text in {pair for found in texts for pair in found.items()} if _is_numeric(role, text)
    }
    for (row, key), found in zip(typed, texts, strict=True):
        for role, text in found.items():
            if text not in _UNKNOWN:
                # A key that a numeral names holds until the key column changes.
                stated = key if role in numeric and (key != in_force or row.cells.get("key")) else None
                in_force = (stated if _is_numeric(role, text) else None) or in_force
                kind = _KINDS[role] if role in numeric else "symbol"
                labels.append(RawLabel(row.start, kind, text, key=stated, end=row.end))
    if any(row.cells.get("dcml") for row, _ in typed):
        options = replace(options, dialect=f"{options.dialect},dcml")
    own = Log()
    sections = resolve_labels(replace(piece, parts=[Part()]), labels, own, replace(options, part=None))
    places = {piece.place(row.start): row.place for row, _ in reversed(typed)} if own.notices else {}
    for notice in own.notices:
        log.warn(notice.id, notice.message, places.get(notice.place, notice.place))
    _report_keyless(piece, labels, sections, typed, log)
    starts = [row.start for row, _ in typed]
    by_row = groupby(sections, lambda section: starts[bisect_right(starts, section.start) - 1])
    return {start: list(found) for start, found in by_row}


def _report_keyless(
    piece: Outline,
    labels: list[RawLabel],
    sections: list[Section],
    typed: list[tuple[Row, Key | None]],
    log: Log,
) -> None:
    keyed = (
        label.tick
        for label in labels
        if label.key
        or (label.kind != "symbol" and read_annotation(label.text, Context(), Key(Pitch(0))).context.key)
    )
    first = next((s for s in sections if s.numeral and s.chord), None)
    if first and first.start < (until := next(keyed, piece.end)):
        piece.keyless = until
        place = next((row.place for row, _ in typed if row.start == first.start), "")
        message = f"no key is named, so the numerals are read in {first.key}; a key column settles it"
        piece.assume(log, lambda: log.warn("guessed-key", message, place))


def _typed(
    row: Row, key: Key | None, read: Section | None, before: Section | None, log: Log
) -> Section | None:
    """The section of a row that does not spell its chord out. An empty row goes on with the chord before."""
    cells = row.cells
    if read and (read.chord or read.symbol or read.numeral or read.no_chord or not before):
        own_key = read.key if read.numeral or read.label else key or read.key
        label = cells.get("label", "") if "numeral" in cells else ""
        names_more = read.label not in ("", read.numeral)
        section = replace(read, end=row.end, key=own_key, label=label or read.label * names_more)
        return _inverted(section, row, log)
    if any(cells.get(role) in _UNKNOWN for role in TEXTS):
        return None
    key = (read and read.key) or (key if cells.get("key") else None)
    if before:
        going_on = before.continued(row.start, row.end)
        going_on = replace(going_on, cadence=read.cadence, label=read.label) if read else going_on
        return replace(going_on, key=key, numeral="") if key and key != before.key else going_on
    return Section(row.start, row.end, key=key) if key or cells.get("figures") else None


def _inverted(section: Section, row: Row, log: Log) -> Section:
    text = row.cells.get("inversion", "").lower()
    if not text or not (chord := section.chord):
        return section
    number = _INVERSIONS.get(text.split()[0], cell_number(text.split()[0].rstrip("stndr.")))
    if number is None or number not in range(len(chord.tones)):
        log.warn("unparsed-label", f"the inversion {text!r} is not 0, 1, 2 or 3, and is left out", row.place)
        return section
    if not number or chord.bass != chord.root:
        return section
    # The numeral is made anew, with its figures.
    bass = chord.tones[int(number)].above(chord.root)
    symbol = section.symbol and f"{section.symbol}/{bass}"
    return replace(section, chord=chord._replace(bass=bass), symbol=symbol, numeral="", label="")


def _with_details(section: Section, cells: dict[str, str]) -> Section:
    cadence, function = cells.get("cadence", ""), cells.get("function", "").upper()
    confidence = cell_number(cells.get("confidence", ""))
    section = replace(
        section,
        cadence="" if cadence in CYCLES else cadence or section.cadence,
        cycle=cadence if cadence in CYCLES else cells.get("cycle", ""),
        figures=cells.get("figures", ""),
        marks=cells.get("marks", ""),
        automatic=confidence is not None,
        confidence=None if confidence is None else round(min(float(confidence), 1), 2),
    ).with_function()
    return replace(section, function=function) if function in ("T", "S", "D") else section
