"""A piece's own chord definitions, as MEI's <chordTable> has them: names and voicings."""

from collections.abc import Iterable
from typing import NamedTuple

from ..storage import limits
from .pitch import Pitch
from .plain_data import Data, Fields, objects, without_empty

MOST_MEMBERS = 128
MADE_UP_ID = "hmidi-chord-"
"""The start of the id of a definition that we made for a chord with none."""


class ChordMember(NamedTuple):
    """One note of a voicing, given by pitch, by interval, by fret, or in several of these ways."""

    pitch: Pitch | None = None
    octave: int | None = None
    interval: str = ""
    """Above the bass: `M3`, `P5`, or a number of semitones."""
    string: str = ""
    fret: str = ""
    finger: str = ""
    """`1` to `4`, `t` for the thumb, `o` for an open string, `x` for a damped one."""
    id: str = ""


class Barre(NamedTuple):
    """`first` and `last` are ids of members."""

    first: str = ""
    last: str = ""
    fret: str = ""


class ChordDef(NamedTuple):
    """`Section.chord_id` is the `id` of one of these."""

    id: str
    label: str = ""
    members: tuple[ChordMember, ...] = ()
    position: str = ""
    """The fret at which a diagram starts."""
    tuning: str = ""
    """The open strings from the first, as MEI writes them: `e5 b4 g4 d4 a3 e3`."""
    barres: tuple[Barre, ...] = ()
    type: str = ""


def chord_table_to_data(table: Iterable[ChordDef]) -> list[Data]:
    """Plain lists and dictionaries for JSON; docs/mei.md describes them."""
    return [
        without_empty(
            **entry._asdict()
            | {
                "members": [_member_data(member) for member in entry.members],
                "barres": [without_empty(**barre._asdict()) for barre in entry.barres],
            }
        )
        for entry in table
    ]


def _member_data(member: ChordMember) -> Data:
    return without_empty(**member._asdict() | {"pitch": member.pitch and str(member.pitch)})


def chord_table_from_data(data: object) -> list[ChordDef]:
    """The reverse of `chord_table_to_data`; raises InputError."""
    entries = objects(data, "a chord definition")
    limits.require_at_most(len(entries), limits.SECTIONS, "chord definitions")
    return [_definition(fields) for fields in entries]


def _definition(fields: Fields) -> ChordDef:
    members = fields.children("members", "a chord member")
    limits.require_at_most(len(members), MOST_MEMBERS, "members in a chord definition")
    return ChordDef(
        fields.text("id"),
        fields.text("label"),
        tuple(_member(member) for member in members),
        fields.text("position"),
        fields.text("tuning"),
        tuple(Barre(*map(barre.text, Barre._fields)) for barre in fields.children("barres", "a barre")),
        fields.text("type"),
    )


def _member(fields: Fields) -> ChordMember:
    try:
        pitch = Pitch.parse(fields.text("pitch")) if "pitch" in fields else None
    except ValueError:
        raise fields.wrong("pitch", 'a note name such as "F#"') from None
    octave = fields.number("octave", 0, 9) if "octave" in fields else None
    return ChordMember(pitch, octave, *map(fields.text, ("interval", "string", "fret", "finger", "id")))
