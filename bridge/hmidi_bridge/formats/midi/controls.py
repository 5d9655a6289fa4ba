"""The events that a piece's marks and lyrics become: pedals, programs, lyric events and markers."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from ...model import Part, Piece
from ...options import Options
from ...playback.strokes import Stroke
from .smf import LYRIC, MARKER, Event, meta

PEDALS = {"": 64, "sostenuto": 66, "soft": 67}
REHEARSAL = "Rehearsal "


def is_controlled(part: Part) -> bool:
    """Whether it does things to its channel that another part there would hear."""
    return any(mark.kind in ("pedal", "instrument") for mark in part.marks)


def part_controls(part: Part, heads: Sequence[Stroke], piece: Piece, channel: int) -> list[Event]:
    events = [] if part.percussion else [*_programs(part, channel), *_pedals(part, channel)]
    if any(map(attrgetter("lyrics"), part.notes)):
        from ...playback.lyrics import sung

        # As the MIDI association recommends, a space ends a word.
        texts = ((tick, syllable.text + " " * (not syllable.hyphen)) for tick, syllable in sung(heads, piece))
        events += (Event(tick, meta(LYRIC, text.encode("utf-8", "replace"))) for tick, text in texts)
    return events


def _programs(part: Part, channel: int) -> Iterator[Event]:
    program = part.program
    for mark in sorted((mark for mark in part.marks if mark.kind == "instrument"), key=attrgetter("start")):
        if mark.value != program:
            program = mark.value
            yield Event(mark.start, bytes((0xC0 | channel, program)))


def _pedals(part: Part, channel: int) -> Iterator[Event]:
    marks = sorted(mark for mark in part.marks if mark.kind == "pedal")
    for name, controller in PEDALS.items():
        own, lifted = [mark for mark in marks if mark.text == name], -1
        for mark, following in zip(own, [*own[1:], None], strict=False):
            # Some programs keep only one value of a controller at each tick.
            start, end = (
                max(mark.start, lifted + 1),
                min(mark.end, following.start) if following else mark.end,
            )
            if start < end:
                yield Event(start, bytes((0xB0 | channel, controller, 127)))
                yield Event(lifted := end, bytes((0xB0 | channel, controller, 0)))


def rehearsal_markers(piece: Piece, options: Options) -> list[Event]:
    """Where "A" or "B7" could pass for a chord, among ours or after `strip`, they say what they are."""
    marks = [(mark.start, mark.text) for mark in piece.marks if mark.kind == "rehearsal" and mark.text]
    if not marks:
        return []
    from .texts import could_be_chords

    prefix = REHEARSAL * could_be_chords(marks, piece, options.markers)
    return [Event(tick, meta(MARKER, (prefix + text).encode("utf-8", "replace"))) for tick, text in marks]
