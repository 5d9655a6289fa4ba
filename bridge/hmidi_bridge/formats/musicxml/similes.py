"""The stretches of a part that are written as repeats of a measure or a beat."""

from collections.abc import Iterator
from typing import NamedTuple

from ...model import Measure, Note, Piece
from ...notation.durations import dot_factor
from ...playback.similes import Simile
from ...storage import limits
from ...storage.xmlfile import Element, text_of
from .directions import NOTE_QUARTERS
from .values import integer


class Style(NamedTuple):
    """A `<measure-repeat>` or `<beat-repeat>`, which starts or stops one. Staff 0 stands for all."""

    bar: Measure
    tick: int
    staff: int
    element: Element


def similes_of(styles: list[Style], piece: Piece, part: int, notes: list[Note]) -> list[Simile]:
    """`piece` has its measures as the file has them."""
    found: list[Simile] = []
    for staff in range(1, piece.parts[part].staves + 1) if styles else ():
        onsets = {note.start for note in notes if note.staff == staff}
        for tag in ("measure-repeat", "beat-repeat"):
            own = [style for style in styles if style.element.tag == tag and style.staff in (0, staff)]
            for style, following in zip(own, [*own[1:], None], strict=False):
                if style.element.get("type") != "start":
                    continue
                if tag == "measure-repeat":
                    spans = list(_measures(style, following, piece.measures))
                else:
                    spans = list(_beats(style, following.tick if following else piece.end, piece.resolution))
                    # Where the file has the notes again, a rest among them is a rest.
                    spans = [] if any(start in onsets for start, _, _ in spans) else spans
                found += (Simile(*span, part, staff) for span in spans)
                limits.require_at_most(len(found), limits.NOTES, "repeat signs")
    return found


def _measures(style: Style, following: Style | None, bars: list[Measure]) -> Iterator[tuple[int, int, int]]:
    back, first = integer(style.element, 0, 99, 1), style.bar.mc - 1
    stop = len(bars)
    if following:
        # A stop after the notes still covers its measure.
        stop = following.bar.mc - (following.tick < following.bar.end and following.bar is not style.bar)
    for index in range(max(first, back), stop) if back else ():
        bar, source = bars[index], bars[index - back]
        yield bar.start, bar.start + min(bar.length, source.length), source.start


def _beats(style: Style, stop: int, resolution: int) -> Iterator[tuple[int, int, int]]:
    value = NOTE_QUARTERS.get(text_of(style.element.find("slash-type")), 0)
    quarters = value * dot_factor(len(style.element.findall("slash-dot"))) or style.bar.meter.beat_quarters
    beat = max(round(quarters * resolution), 1)
    limits.require_at_most((stop - style.tick) // beat, limits.NOTES, "repeat signs")
    for start in range(max(style.tick, beat), stop, beat):
        yield start, min(start + beat, stop), start - beat
