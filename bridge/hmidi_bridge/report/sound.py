"""What a page plays, and when each section and measure is shown. Times are seconds."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..model import Part, Piece, Section
from ..model.clock import Clock
from ..model.timeline import moved_sections, unfolded
from ..playback.chord_track import chord_part
from ..playback.gradual import with_played_tempos
from ..playback.notes import performed

if TYPE_CHECKING:
    from ..alignment.played.route import Passage

_NONE = -1


class Recording(NamedTuple):
    """A performance of the piece that is shown, and its way through it."""

    piece: Piece
    passages: "list[Passage]"


def playback(piece: Piece, recording: Recording | None) -> dict[str, object]:
    # Each section's number rides through the repeats as its symbol.
    numbered = [replace(section, symbol=str(index)) for index, section in enumerate(piece.sections)]
    measures: dict[int, int] = {}
    sections: list[Section] = []
    if recording:
        played = recording.piece
        for start, end, warp, _ in recording.passages:
            inside = moved_sections(numbered, [(start, end, start)])
            sections += (replace(s, start=warp(s.start), end=warp(s.end)) for s in inside)
            for index in range(piece.measure_index(start), piece.measure_index(end - 1) + 1):
                measures[warp(max(piece.measures[index].start, start))] = index
            measures[warp(end)] = _NONE
    else:
        played = unfolded(with_played_tempos(replace(piece, sections=numbered)))
        sections = played.sections
    clock = Clock(played)

    def seconds(tick: int) -> float:
        return round(clock.seconds(tick), 3)

    parts = [part for part in played.parts if part.notes and not part.percussion] or [chord_part(played)]
    notes = sorted(
        (seconds(start), round(seconds(end) - seconds(start), 3), midi, velocity)
        for part in parts
        for start, end, midi, velocity in _sounds(part, played)
    )
    cues = {section.end: _NONE for section in sections} | {s.start: int(s.symbol) for s in sections}
    return {
        "notes": notes,
        "cues": [(seconds(tick), cues[tick]) for tick in sorted(cues)],
        "measures": [(seconds(tick), measures[tick]) for tick in sorted(measures)],
        "length": seconds(played.end),
    }


def _sounds(part: Part, piece: Piece) -> Iterator[tuple[int, int, int, int]]:
    """Under the sustain pedal a key sounds until the pedal is lifted, or until it is struck again."""
    pedals = [mark for mark in part.marks if mark.kind == "pedal" and not mark.text]
    downs = [mark.start for mark in pedals]
    again: dict[int, int] = {}
    for stroke in reversed(performed(part, piece).strokes):
        index = bisect_right(downs, stroke.end - 1) - 1
        held = min(pedals[index].end, again.get(stroke.midi, piece.end)) if index >= 0 else 0
        again[stroke.midi] = stroke.start
        yield stroke.start, max(stroke.end, held), stroke.midi, stroke.velocity
