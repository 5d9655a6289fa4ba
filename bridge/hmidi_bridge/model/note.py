"""Notes and the parts that hold them. Pitch is concert pitch."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter

from .pitch import Pitch
from .signs import Grace, Mark, Ornament, Syllable, Tremolo

GRACES_PER_QUARTER = 10
"""How fast grace notes are played; no written note value is this long."""


@dataclass(slots=True)
class Note:
    """One note head. A grace note has the start of the note that it leads to, and no duration."""

    start: int
    duration: int
    midi: int
    pitch: Pitch | None = None
    """The spelling, where it is known."""
    velocity: int = 80
    staff: int = 1
    """From 1 within the part."""
    voice: int = 1
    grace: int = 0
    """For a grace note, its place in its group from 1; the notes of a grace chord share one."""
    tied: bool = False
    """Tied to the next note of this pitch."""
    role: str = ""
    """The melodic function of a non-chord tone, as a value of MEI's @mfunc: `upt`, `sus`, `un`."""
    id: str = ""
    fermata: bool = False
    tie_end: bool = False
    """A tie ends on this note. Across a repeat or jump, a `tied` note joins only such a note."""
    passes: tuple[int, ...] = ()
    """The times through its passage on which it is played; if empty, every time."""
    tie_passes: tuple[int, ...] = ()
    """The same for the tie that starts here."""
    closes_measure: bool = False
    """A grace note written before the barline at which it starts, and so repeated with that measure."""
    lyrics: tuple[Syllable, ...] = ()
    articulations: tuple[str, ...] = ()
    """Names from ARTICULATIONS. Every note of a chord has the chord's, as it has its tremolo and arpeggio."""
    ornament: Ornament | None = None
    tremolo: Tremolo | None = None
    arpeggio: str = ""
    """`up` or `down`."""
    glissando: bool = False
    """It slides to the next note of its voice."""
    grace_style: Grace | None = None

    def moved(self, start: int, duration: int) -> "Note":
        return Note(
            start,
            duration,
            self.midi,
            self.pitch,
            self.velocity,
            self.staff,
            self.voice,
            self.grace,
            self.tied,
            self.role,
            self.id,
            self.fermata,
            self.tie_end,
            self.passes,
            self.tie_passes,
            self.closes_measure,
            self.lyrics,
            self.articulations,
            self.ornament,
            self.tremolo,
            self.arpeggio,
            self.glissando,
            self.grace_style,
        )


@dataclass(slots=True)
class Part:
    """One player. `notes` are those that sound, in order of their start."""

    name: str = ""
    notes: list[Note] = field(default_factory=list)
    program: int = 0
    """General MIDI, from 0."""
    percussion: bool = False
    staves: int = 1
    id: str = ""
    marks: list[Mark] = field(default_factory=list)
    """In order of their start."""
    notated: bool = False
    """Its staves, voices and note lengths are those of a score, so a new score keeps them."""


def join_ties(notes: Iterable[Note], *, keep_signed: bool = False) -> list[Note]:
    """One note for each chain of tied notes, with the signs of all. The notes given are left as they are.

    A grace note that starts a chain stays apart, since it has no time yet. With `keep_signed`, so does a
    later head that has a sign of its own, and the note before it is still `tied`.
    """
    joined: list[Note] = []
    waiting: dict[tuple[int, int], list[int]] = {}
    for note in sorted(notes, key=attrgetter("start")):
        index = len(joined)
        heads = waiting.get((note.midi, note.start)) if waiting and (note.tie_end or not note.grace) else None
        if heads:
            head = next((head for head in heads if joined[head].voice == note.voice), heads[0])
            heads.remove(head)
            if not (keep_signed and _has_own_sign(note, joined[head])):
                index, joined[head] = head, _joined(joined[head], note)
        if index == len(joined):
            joined.append(note)
        if note.tied and not joined[index].grace:
            waiting.setdefault((note.midi, note.start + note.duration), []).append(index)
    return joined


def _has_own_sign(note: Note, head: Note) -> bool:
    is_signed = note.fermata or note.lyrics or note.articulations or note.arpeggio or note.glissando
    is_ornamented = note.ornament and (note.ornament.kind != "trill" or note.ornament != head.ornament)
    return not note.grace and bool(is_signed or is_ornamented or note.tremolo or head.tremolo)


def _joined(head: Note, note: Note) -> Note:
    both = head.moved(head.start, head.duration + note.duration)
    both.tied, both.role, both.fermata = note.tied, head.role or note.role, head.fermata or note.fermata
    both.lyrics, both.glissando = head.lyrics or note.lyrics, head.glissando or note.glissando
    both.ornament, both.tremolo = head.ornament or note.ornament, head.tremolo or note.tremolo
    if note.articulations:
        both.articulations = tuple(dict.fromkeys(head.articulations + note.articulations))
    return both
