"""One press of a key, and what the renderers of signs share."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..model import Note, Piece, Pitch
from ..storage import limits


class Stroke:
    """Every written note starts as one. A renderer moves it, and may add others."""

    __slots__ = ("end", "midi", "note", "pitch", "role", "start", "velocity", "within")

    def __init__(
        self, start: int, end: int, midi: int, velocity: int, pitch: Pitch | None, role: str, note: Note
    ) -> None:
        self.start, self.end, self.midi = start, end, midi
        self.velocity, self.pitch, self.role = velocity, pitch, role
        self.note = note
        """The written note that it comes from."""
        self.within: Stroke | None = None
        """The stroke that it is tied to, so that it is not struck itself."""


Key = tuple[int, Pitch | None]
"""A MIDI note and its spelling."""


class Extras:
    """The strokes that signs add to one part."""

    def __init__(self, piece: Piece, room: int) -> None:
        self.strokes: list[Stroke] = []
        self._piece, self._room = piece, room

    def reserve(self, count: int, tick: int) -> None:
        """Before so many are worked out."""
        if (total := len(self.strokes) + count + limits.NOTES - self._room) > limits.NOTES:
            what = "notes with ornaments and tremolos played out (--as-written leaves them)"
            limits.require_at_most(total, limits.NOTES, what, self._piece.place(tick))

    def play(self, head: Stroke, ticks: Iterable[tuple[int, int]], keys: Iterable[Key]) -> None:
        """Each key from and to its ticks, in place of `head`, which becomes the first with its own key."""
        is_placed = False
        for (start, end), (midi, pitch) in zip(ticks, keys, strict=False):
            if midi == head.midi and not is_placed:
                head.start, head.end, is_placed = start, end, True
            else:
                self.strokes.append(Stroke(start, end, midi, head.velocity, pitch, "", head.note))


def chords_of(strokes: Sequence[Stroke]) -> dict[tuple[int, int], list[Stroke]]:
    """By their written tick and voice, without grace notes."""
    chords: defaultdict[tuple[int, int], list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        if not stroke.note.grace:
            chords[stroke.note.start, stroke.note.voice].append(stroke)
    return dict(chords)
