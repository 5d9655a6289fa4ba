"""The fields of notes, measures, sections and parts as the members of JSON objects, and back."""

from dataclasses import fields, replace
from functools import cache
from typing import Any

from ..storage import limits
from .measure import Measure
from .note import Note
from .pitch import Pitch
from .plain_data import Data, Fields, without_empty
from .sign_data import LAST_TICK, read_signs, signs_to_data

_PASSES = {Measure: ("endings", "jump_passes", "exit_passes"), Note: ("passes", "tie_passes")}
_RANGES = {
    "midi": (0, 127),
    "velocity": (1, 127),
    "program": (0, 127),
    "staff": (1, 99),
    "staves": (0, 99),
    "voice": (1, 9999),
    "grace": (0, 9999),
    "mc": (1, limits.MEASURES),
    "length": (1, LAST_TICK),
}


@cache
def _defaults(kind: type) -> dict[str, object]:
    return {field.name: field.default for field in fields(kind)}


def simple_data(item: Any, *always: str) -> Data:
    """The fields that are text, whole numbers, flags or passes, without those that have their default."""
    return {
        name: value
        for name, default in _defaults(item.__class__).items()
        if ((value := getattr(item, name)) != default or name in always) and type(value) in (str, int, bool)
    } | {name: passes for name in _PASSES.get(type(item), ()) if (passes := getattr(item, name))}


def filled(blank: Any, data: Fields) -> Any:
    """The reverse of `simple_data`. `blank` shows each field's type and default."""
    values: Data = {}
    for name in _defaults(blank.__class__):
        default = getattr(blank, name)
        if type(default) is int:
            values[name] = data.number(name, *_RANGES.get(name, (0, LAST_TICK)), default)
        elif type(default) in (str, bool) and name in data.data:
            values[name] = data.text(name) if type(default) is str else data.flag(name)
    for name in _PASSES.get(type(blank), ()):
        if name in data:
            values[name] = tuple(data.numbers(name, 1, 999))
    return replace(blank, **values)


def pitch_from(data: Fields, name: str) -> Pitch:
    try:
        return Pitch.parse(data.text(name))
    except ValueError:
        raise data.wrong(name, 'a note name such as "F#"') from None


def note_to_data(note: Note) -> Data:
    return simple_data(note) | without_empty(pitch=note.pitch and str(note.pitch)) | signs_to_data(note)


def note_from_data(data: Fields, midi: int = -1) -> Note:
    """Unless `midi` is given, the data must have it."""
    note: Note = filled(Note(0, 0, midi), data)
    note.pitch = pitch_from(data, "pitch") if "pitch" in data else None
    if note.pitch and note.pitch.pitch_class != note.midi % 12:
        raise data.wrong("pitch", f"a spelling of {note.midi}")
    read_signs(note, data)
    return note
