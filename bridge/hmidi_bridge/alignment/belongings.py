"""What goes to the target with the sections: spellings, note roles and trees."""

from bisect import bisect_left, bisect_right
from dataclasses import replace

from ..errors import Log
from ..model import Note, Part, Piece
from ..model.timeline import Span
from ..model.tree import Position, Tree, with_positions
from .by_notes import SLOTS_PER_QUARTER


class Places:
    """Where ticks of the analysis are in the target."""

    def __init__(self, spans: list[Span]) -> None:
        self.spans: list[Span] = []
        for start, end, to in sorted(spans):
            covered = max(self.spans[-1][1] if self.spans else 0, start)
            if covered < end:
                self.spans.append((covered, end, to + covered - start))

    def get(self, tick: int) -> int | None:
        index = bisect_right(self.spans, tick, key=lambda span: span[0]) - 1
        start, end, to = self.spans[index] if index >= 0 else (0, 0, 0)
        return to + tick - start if tick < end else None


def marked_parts(analysis: Piece, target: Piece, spans: list[Span], any_octave: bool) -> list[Part]:
    """The target's parts with the analysis's note roles, and its spellings where the target is MIDI."""
    slot = max(target.resolution // SLOTS_PER_QUARTER, 1)
    compass = 12 if any_octave else 128
    marked = sorted(
        (
            note
            for part in analysis.parts
            if not part.percussion
            for note in part.notes
            if note.pitch or note.role
        ),
        key=lambda note: note.start,
    )
    starts = [note.start for note in marked]
    found: dict[tuple[int, int], Note] = {}
    for start, end, to in spans:
        for note in marked[bisect_left(starts, start) : bisect_left(starts, end)]:
            place = ((note.start + to - start) // slot, note.midi % compass)
            if note.role or place not in found:
                found[place] = note
    if not found:
        return target.parts
    respell = not all(note.pitch for part in target.parts if not part.percussion for note in part.notes)
    respell = respell or target.addressing == "played"

    def updated(note: Note) -> Note:
        # A grace note is played a little before its written place.
        places = ((note.start // slot + step, note.midi % compass) for step in (0, 1, -1, 2, 3, 4))
        twins = [found.get(place) for place in places]
        pitch = next((twin.pitch for twin in twins if twin and respell), None)
        role = next((twin.role for twin in twins[: 3 if respell else 1] if twin), note.role)
        return replace(note, pitch=pitch or note.pitch, role=role)

    return [
        part if part.percussion else replace(part, notes=list(map(updated, part.notes)))
        for part in target.parts
    ]


def moved_trees(analysis: Piece, target: Piece, spans: list[Span], log: Log) -> list[Tree]:
    if not analysis.trees:
        return []
    places = Places(spans)
    starts = {measure.mc: measure for measure in reversed(analysis.measures)}

    def moved(position: Position, is_end: bool) -> Position:
        measure = starts.get(position.mc)
        offset = round(position.offset * analysis.resolution)
        # The end of a span can lie on a barline, and belongs to the measure before it.
        back = int(is_end and offset > 0)
        tick = places.get(measure.start + offset - back) if measure else None
        if tick is None:
            log.warn_once(
                "tree-outside", "a tree points at music that the target does not have", str(position)
            )
            return position
        home = target.measure_at(tick)
        return Position(home.mc, target.quarters(tick + back - home.start))

    return [with_positions(tree, moved) for tree in analysis.trees]
