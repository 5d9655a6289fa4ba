"""Rows that spell their chord out in root, bass and pitches, as ours do, and that may have been edited."""

from dataclasses import replace
from functools import lru_cache

from ...errors import InputError, Log
from ...labels.annotations import Context, read_annotation
from ...labels.dialects import ENGLISH, Dialect, decide_dialect, styled_symbol
from ...labels.numerals import parse_nashville, parse_numeral
from ...labels.symbols import english_symbol, is_no_chord, parse_symbol
from ...model import Chord, Key, Pitch, Section
from ...options import Options, SymbolStyle
from ...storage.signs import plain_signs
from .row import Row

_STYLES: dict[SymbolStyle, Dialect] = {
    "english": ENGLISH,
    "german": Dialect(german=True),
    "solfege": Dialect(solfege=True),
    "harte": Dialect(harte=True),
}


@lru_cache(maxsize=1024)
def _chord(root: str, bass: str, pitches: str) -> Chord | None:
    names = plain_signs(pitches).replace(",", " ").split()
    if not names:
        return None
    root = plain_signs(root) or names[0]
    return Chord.from_pitches(
        Pitch.parse(root), map(Pitch.parse, names), Pitch.parse(plain_signs(bass) or root)
    )


def _stated(row: Row) -> Chord | None:
    try:
        return _chord(*(row.cells.get(role, "") for role in ("root", "bass", "pitches")))
    except ValueError as error:
        raise InputError(str(error), row.place) from None


def _symbol(row: Row) -> str:
    return row.cells.get("symbol") or row.cells.get("chord", "")


class Spelled:
    """`options` name the dialect that the pitches show the symbols to have."""

    def __init__(self, rows: list[Row], options: Options, log: Log) -> None:
        self.log, self.options, self.dialect = log, options, ENGLISH
        self.has_pitches = any(row.cells.get("pitches") for row in rows)
        if not self.has_pitches:
            return
        pairs = {
            (_symbol(row), chord): row for row in reversed(rows) if _symbol(row) and (chord := _stated(row))
        }
        if options.dialect != "auto":
            self.dialect = decide_dialect((text for text, _ in pairs), options, Log())
            return

        def written_in(style: SymbolStyle) -> list[str]:
            read = ((text, chord, parse_symbol(text, _STYLES[style])) for text, chord in pairs)
            return [
                text
                for text, chord, named in read
                if named
                and named.pitch_classes == chord.pitch_classes
                and named.bass.pitch_class == chord.bass.pitch_class
                and styled_symbol(english_symbol(text, named, _STYLES[style]), style) == text
            ]

        english = written_in("english")
        style = (
            "english" if len(english) == len(pairs) else max(_STYLES, key=lambda name: len(written_in(name)))
        )
        self.dialect, self.options = _STYLES[style], replace(options, dialect=style)
        if style == "german" and not any("H" in text or "s" in text[:3] for text, _ in pairs):
            message = "B is read as B flat, as the pitches have it; --dialect english makes it B natural"
            place = next((row.place for (text, _), row in reversed(pairs.items()) if text not in english), "")
            log.warn("german-note-names", message, place)

    def section(self, row: Row, key: Key | None) -> Section | None:
        """None for a row whose labels have to be read."""
        if not self.has_pitches:
            return None
        symbol, numeral, stated = _symbol(row), row.cells.get("numeral", ""), _stated(row)
        section = Section(row.start, row.end, key=key, label=row.cells.get("label", ""))
        if stated is None:
            return None if symbol or numeral else section
        named = parse_symbol(symbol, self.dialect) if symbol else None
        readings = _readings(numeral, key) if key and numeral else ()
        same = (
            c
            for c in (named, *readings)
            if c and (c.root, set(c.pitches)) == (stated.root, set(stated.pitches))
        )
        chord = next(same, stated)._replace(bass=stated.bass)
        for text, understood in ((symbol, named), (numeral, readings)):
            if text and not understood and not is_no_chord(text, self.dialect):
                self.log.warn(
                    "unparsed-label", f"{text!r} cannot be read as a chord; its text is kept", row.place
                )
        if named and (
            named.pitch_classes != chord.pitch_classes or named.bass not in (named.root, chord.bass)
        ):
            self.log.warn(
                "conflicting-columns", f"{symbol!r} and the pitches differ; the symbol is used", row.place
            )
            chord, numeral, section = named, "", replace(section, label="")
        elif is_no_chord(symbol, self.dialect) and not numeral:
            self.log.warn("conflicting-columns", f"{symbol!r} has pitches; the symbol is used", row.place)
            return replace(section, symbol=symbol, no_chord=True, label="")
        elif symbol and readings and not any(_agree(chord, other) for other in readings):
            advice = "the symbol is used, unless its cell and the pitches are empty"
            message = f"{numeral!r} in {key} is not {symbol!r}; {advice}"
            self.log.warn("symbol-numeral-conflict", message, row.place)
        symbol = english_symbol(symbol, named, self.dialect) if named else symbol
        if key and ":" in numeral and readings:
            numeral = read_annotation(numeral, Context(key), key).numeral
        return replace(section, chord=chord, symbol=symbol, numeral=numeral)


@lru_cache(maxsize=4096)
def _readings(numeral: str, key: Key) -> tuple[Chord, ...]:
    chords = [parse_numeral(numeral, key, dcml) for dcml in ("%" in numeral, True)]
    found = tuple(filter(None, (*chords, parse_nashville(numeral, key))))
    return found or tuple(filter(None, [read_annotation(numeral, Context(key), key).chord]))


def _agree(chord: Chord, other: Chord) -> bool:
    ours, theirs = chord.pitch_classes, other.pitch_classes
    return chord.root.pitch_class == other.root.pitch_class or ours <= theirs or theirs <= ours
