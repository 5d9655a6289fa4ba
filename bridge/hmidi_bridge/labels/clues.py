"""What the texts of a file's labels show of each habit, before the notes are asked."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..storage.patterns import deferred
from ..storage.signs import plain_signs
from .annotations import Context, named_tonics, read_annotation
from .dialect_tables import Dialect
from .harte import HARTE_NO_CHORD, parse_harte
from .numerals import parse_nashville
from .raw import C_MAJOR
from .symbols import Written, parse_symbol, taken_apart

_SOLFEGE = Dialect(solfege=True)
_GERMAN_NAME = deferred(r"(?i)h|[a-g](?:is|e?s)")
_BRAZILIAN = r"7M(?![Aa])|(?:5|9|11|13)[-+](?![0-9])|7/(?:4|9|13)"
_NUMERAL = r"^[#b]?(?:[IV]+|[iv]+)"
# Each kind of evidence about numerals, with what shows it.
_NUMERAL_SIGNS = {
    "inversions": rf"{_NUMERAL}[oø%+M]?(?:6[/ ]?[45]|4[/ ]?[23]|[0-9]-[3467])|^(?:Ger|It|Fr|N6|Cad)",
    "sixths": rf"{_NUMERAL}o?6$",
    "small": r"^[#b]?[iv]+(?!-)",
    "minor sign": rf"^[#b]?[IV]+(?:m(?!a)|-)|{_NUMERAL}(?:-7|m7)|^sub",
    "chart suffix": rf"{_NUMERAL}(?:[Mm]aj|Δ|[0-9]*(?:sus|add|alt)|6/?9)",
    "major seventh": rf"{_NUMERAL}(?:[Mm]aj|M|Δ|\^)",
    "flat seventh chord": r"^b[IV]+(?:7|9|13)$",
    "flat degree": r"^b(?:III|VI)",
    "weak degree": r"^(?:II|III|VI|VII)(?![IV])",
}


class Clue(NamedTuple):
    """Whether a file seems to have a habit. Clear notes overrule it."""

    habit: str
    likely: bool
    doubtful: bool = False
    """The user is told, unless the notes settle it."""


def is_harte(texts: Collection[str]) -> bool:
    """`G:7` and `N` could be numerals, so they count only where nothing else is one."""
    labels = [
        text
        for text in texts
        if re.search(r":|^[A-G][#b]?/(?:b?3|5|b7)$", text) and parse_harte(plain_signs(text))
    ]
    if any(re.search(r":[a-z(]", text) for text in labels):
        return True
    if not labels and not (HARTE_NO_CHORD in texts and len(texts) > 1):
        return False
    others = (text for text in texts if text not in labels and text != HARTE_NO_CHORD)
    return not any(
        not parse_symbol(text) and read_annotation(text, Context(), C_MAJOR).chord for text in others
    )


def is_nashville(texts: Collection[str]) -> bool:
    """Whether `b7` is a number: there are numbers, and no other chord with a small letter."""
    if not any(text[:1] in "1234567" and parse_nashville(text, C_MAJOR) for text in texts):
        return False
    return not any(text[:1] in "acdefgh" and parse_symbol(text) for text in texts)


def solfege_clue(names: Collection[str]) -> Clue:
    """`Do` and `Do7` are diminished chords too, so the other names decide."""
    syllables = letters = 0
    for text in names:
        english, solfege = parse_symbol(text), parse_symbol(text, _SOLFEGE)
        syllables += bool(solfege and not english)
        letters += bool(english and english == solfege)
    return Clue(
        "solfege", syllables >= letters and bool(syllables or not letters), doubtful=syllables == letters
    )


def symbol_clues(
    names: Collection[str], texts: Collection[str], numerals: Collection[str], dialect: Dialect
) -> Iterator[Clue]:
    """`names` are those of the symbols `texts` whose note names can have a dialect."""
    named = [written for text in names if (written := taken_apart(text, dialect))]
    suffixes = {written.suffix for text in texts if (written := taken_apart(text, dialect))}
    notes = {name for written in named for name in (written.root, written.bass)}
    notes |= {tonic for text in numerals if ":" in text for tonic in named_tonics(text)}
    words = any(re.search("(?i)dur|moll", written.suffix) for written in named)
    has_h = any(name[:1] in ("H", "h") for name in notes)
    # The Dutch have Fis and Es too, but their B flat is Bes.
    german = has_h or (
        (words or any(map(_GERMAN_NAME.fullmatch, notes))) and not notes & {"Bb", "Bes", "bes"}
    )
    yield Clue("german", german, doubtful=not german and _is_b_out_of_place(named))
    yield from _case_clues(named, dialect)

    def has(pattern: str) -> bool:
        return any(re.search(pattern, suffix) for suffix in suffixes)

    brazilian = has(_BRAZILIAN) or any("º" in text for text in texts)
    spelled_out = has(r"(?i:ma)j?[79]|M[79]|Δ|\^|j7")
    foreign = (brazilian or dialect.solfege or german) and not spelled_out
    yield Clue("plus_seven", foreign, doubtful=has("7M") or not (spelled_out or brazilian or dialect.solfege))
    if has("7M") or (brazilian and has(r"7\+")):
        ninth_chords = has(r"7[(/]9")
        yield Clue("added_nine", ninth_chords, doubtful=not ninth_chords)
        yield Clue("ring_seventh", False, doubtful=not has(r"(?:o|dim)7"))
    other_ring, other_half = has(r"^(?:o|dim)"), has(r"^(?:ø|h)|7\(?(?:[b-]5|5-)")
    yield Clue("zero_ring", other_half and not other_ring, doubtful=other_half == other_ring)
    yield Clue("shape_first", False)


def _is_b_out_of_place(named: list[Written]) -> bool:
    """Whether a B major triad stands among chords that have F natural and no sharps, as in F B C7."""
    others = {pitch.fifths for w in named if w.root != "B" for pitch in w.chord.pitches}
    plain = any(w.root == "B" and not w.suffix for w in named)
    return plain and -1 in others and not others & {6, 8, 9} and all(w.root != "Bb" for w in named)


def _case_clues(named: list[Written], dialect: Dialect) -> Iterator[Clue]:
    small = [written for written in named if written.root[0].islower()]
    capitals = [written for written in named if written.root[0].isupper()]

    def says_minor(chords: list[Written]) -> bool:
        return any(re.match(r"m(?![ao])|-(?![0-9]{2}|5|[MmDd])", written.suffix) for written in chords)

    if capitals:
        yield Clue("any_case", False, doubtful=says_minor(capitals))
    else:
        yield Clue("any_case", says_minor(small) or dialect.solfege, doubtful=not says_minor(small))
    bare = any(not written.suffix.strip("0123456789") for written in small)
    yield Clue("small_minor", bool(capitals) and bare and not says_minor(named))


def numeral_clues(texts: Collection[str]) -> Iterator[Clue]:
    numerals = {read_annotation(text, Context(), C_MAJOR).numeral for text in texts}
    signs = {name for name, sign in _NUMERAL_SIGNS.items() for text in numerals if re.search(sign, text)}
    # V- is minor in a chart, and goes on in an analysis whose minor chords have small letters.
    has_other_minor_sign = any(re.match(_NUMERAL_SIGNS["minor sign"], n.removesuffix("-")) for n in numerals)
    chart = (
        has_other_minor_sign or "chart suffix" in signs or ("minor sign" in signs and "small" not in signs)
    )
    classical = "inversions" in signs or ("sixths" in signs and not chart)
    held = (classical or "small" in signs) and not has_other_minor_sign
    yield Clue("held_dash", held)
    jazz = "minor sign" in signs and not classical and not held
    popular = not classical and (chart or bool(signs & {"major seventh", "flat seventh chord"}))
    yield Clue("minor_sevenths", popular, doubtful=not classical and not popular)
    yield Clue("major_scale", "flat degree" in signs and not classical)
    if not classical and chart:
        yield Clue("jazz", jazz, doubtful=not jazz)
    if not signs & {"small", "minor sign"} and numerals:
        # Whoever names keys as RomanText does has its small letters too.
        is_open = "weak degree" in signs and "flat degree" not in signs and not any(map(named_tonics, texts))
        yield Clue("capitals", False, doubtful=is_open)
