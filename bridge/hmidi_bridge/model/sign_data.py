"""Signs and marks as the members of JSON objects and back, and the values that they can have."""

from collections.abc import Iterable
from fractions import Fraction
from operator import attrgetter
from typing import Any, get_args

from ..errors import InputError
from ..storage import limits
from .note import Note
from .plain_data import Data, Fields
from .signs import (
    ARTICULATIONS,
    PIECE_KINDS,
    Grace,
    Mark,
    MarkKind,
    Ornament,
    OrnamentKind,
    Syllable,
    Tremolo,
)

LAST_TICK = limits.QUARTERS * limits.RESOLUTION
_PART_KINDS = tuple(kind for kind in get_args(MarkKind) if kind not in PIECE_KINDS)
_VALUES = {
    "dynamic": (0, 127),
    "instrument": (0, 127),
    "octave": (-3, 3),
    "clef": (-3, 3),
    "transposition": (-192, 192),
    "gradual-tempo": (1, 1000),
    "swing": (10, 90),
}
_TEXTS = {
    "clef": (*(f"{sign}{line}" for sign in "GFC" for line in range(1, 6)), "percussion"),
    "pedal": ("", "sostenuto", "soft"),
    "swing": ("8", "16"),
    "barline": ("double", "final"),
}
_LARGE = 10**6
_PACES = Fraction(1, 1024), Fraction(16)


def _among(choices: Iterable[str]) -> str:
    return f"one of {', '.join(map(repr, choices))}"


def fault_of_mark(mark: Mark, shared: bool) -> str:
    """What is wrong with a mark of the piece (`shared`) or of a part, if anything."""
    kinds = PIECE_KINDS if shared else _PART_KINDS
    if mark.kind not in kinds:
        return f"the kind of a mark of {'the piece' if shared else 'a part'} must be {_among(kinds)}"
    lowest, highest = _VALUES.get(mark.kind, (0, 1))
    if not 0 <= mark.start <= mark.end:
        return f"a {mark.kind} mark must start at tick 0 or later, and not after its end"
    if not lowest <= mark.value <= highest:
        return f"the value of a {mark.kind} mark must be from {lowest} to {highest}"
    if mark.kind in _TEXTS and mark.text not in _TEXTS[mark.kind]:
        return f"the text of a {mark.kind} mark must be {_among(_TEXTS[mark.kind])}"
    return "" if 1 <= mark.staff <= 99 else f"the staff of a {mark.kind} mark must be from 1 to 99"


def fault_of_signs(note: Note) -> str:
    """What is wrong with a note's signs, if anything."""
    if note.articulations and not set(note.articulations) <= set(ARTICULATIONS):
        return f"an articulation must be {_among(ARTICULATIONS)}"
    if note.arpeggio not in ("", "up", "down"):
        return "an arpeggio must be 'up' or 'down'"
    if note.lyrics and not all(1 <= syllable.verse <= limits.VERSES for syllable in note.lyrics):
        return f"a verse must be from 1 to {limits.VERSES}"
    if (ornament := note.ornament) and ornament.kind not in get_args(OrnamentKind):
        return f"the kind of an ornament must be {_among(get_args(OrnamentKind))}"
    if ornament and not (0 <= ornament.above <= 12 and 0 <= ornament.below <= 12):
        return "an ornament's neighbours must be from 0 to 12 semitones away"
    if (tremolo := note.tremolo) and not _PACES[0] <= tremolo.pace <= _PACES[1]:
        return f"the pace of a tremolo must be from {_PACES[0]} to {_PACES[1]} quarters"
    if tremolo and tremolo.role not in ("single", "first", "second"):
        return "the role of a tremolo must be 'single', 'first' or 'second'"
    if (style := note.grace_style) and not (1 <= style.value <= 1024 and 0 <= style.steals <= 100):
        return "a grace note's value must be from 1 to 1024, and what it steals from 0 to 100"
    return ""


def _members(item: Any) -> Data:
    """Those of a named tuple that do not have their default."""
    defaults = item._field_defaults
    return {
        name: value for name, value in zip(item._fields, item, strict=True) if defaults.get(name) != value
    }


def marks_to_data(marks: Iterable[Mark]) -> list[Data]:
    return list(map(_members, marks))


def marks_from_data(owner: Fields, shared: bool) -> list[Mark]:
    marks = []
    for item in owner.children("marks", "a mark"):
        start = item.number("start", 0, LAST_TICK)
        kind: Any = item.text("kind")
        mark = Mark(
            start,
            item.number("end", 0, LAST_TICK, start),
            kind,
            item.text("text"),
            item.number("value", -_LARGE, _LARGE, 0),
            item.number("staff", 1, 99, 1),
            item.number("voice", 0, 9999, 0),
        )
        if fault := fault_of_mark(mark, shared):
            raise InputError(fault, f"tick {start}")
        marks.append(mark)
    return sorted(marks, key=attrgetter("start"))


def signs_to_data(note: Note) -> Data:
    """Those that are more than a text or a flag."""
    data: Data = {}
    if note.lyrics:
        data["lyrics"] = list(map(_members, note.lyrics))
    if note.articulations:
        data["articulations"] = list(note.articulations)
    if note.ornament:
        data["ornament"] = _members(note.ornament)
    if note.tremolo:
        data["tremolo"] = _members(note.tremolo) | {"pace": str(note.tremolo.pace)}
    if note.grace_style:
        data["grace_style"] = _members(note.grace_style)
    return data


def read_signs(note: Note, data: Fields) -> None:
    name: Any
    if "lyrics" in data:
        note.lyrics = tuple(
            Syllable(
                s.text("text"), s.number("verse", 1, limits.VERSES, 1), s.flag("hyphen"), s.flag("extended")
            )
            for s in data.children("lyrics", "a syllable")
        )
    if "articulations" in data:
        note.articulations = tuple(data.texts("articulations"))
    if "ornament" in data:
        sign = data.child("ornament", "an ornament")
        name = sign.text("kind")
        note.ornament = Ornament(name, sign.number("above", 0, 12, 0), sign.number("below", 0, 12, 0))
    if "tremolo" in data:
        sign = data.child("tremolo", "a tremolo")
        name = sign.text("role") or "single"
        note.tremolo = Tremolo(sign.quarters("pace"), name)
    if "grace_style" in data:
        sign = data.child("grace_style", "a grace style")
        value, steals = sign.number("value", 1, 1024, 8), sign.number("steals", 0, 100, 0)
        note.grace_style = Grace(
            value, "slashed" not in sign or sign.flag("slashed"), steals, sign.flag("early")
        )
    if fault := fault_of_signs(note):
        raise InputError(fault, f"tick {note.start}")
