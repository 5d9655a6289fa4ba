"""Lines of a score: their starts paired with their stops, and an end for those that have none."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from ..model import Mark, Piece
from .words import UNSTATED

_MOST_OPEN = 16


class Lines:
    """Takes starts and stops in the order of the file, where one voice's stop can precede another's start."""

    def __init__(self) -> None:
        self._closed: list[Mark] = []
        self._open: defaultdict[Hashable, list[Mark]] = defaultdict(list)
        self._early: dict[Hashable, int] = {}

    def start(self, key: Hashable, mark: Mark) -> None:
        end = self._early.pop(key, UNSTATED)
        if end > mark.start:
            self._closed.append(mark._replace(end=end))
            return
        waiting = self._open[key]
        waiting.append(mark)
        if len(waiting) > _MOST_OPEN:
            self._closed.append(waiting.pop(0)._replace(end=UNSTATED))

    def stop(self, key: Hashable, tick: int, voice: int = 0) -> None:
        waiting = self._open[key]
        # Only a slur from a grace note has no length.
        begun = [m for m in waiting if m.start < tick or (m.start == tick and m.kind == "slur" and m.value)]
        if begun:
            mark = begun[0] if len(begun) == 1 else max(begun, key=lambda m: (m.voice == voice, m.start))
            waiting.remove(mark)
            self._closed.append(Mark(mark.start, tick, *mark[2:]))
        elif waiting and waiting[-1].start == tick:
            waiting.pop()
        else:
            self._early[key] = tick

    def marks(self) -> list[Mark]:
        return self._closed + [m._replace(end=UNSTATED) for marks in self._open.values() for m in marks]


class PedalSign(NamedTuple):
    tick: int
    down: bool
    pedal: str = ""
    staff: int = 1


def pedal_marks(signs: Sequence[PedalSign], piece: Piece) -> Iterator[Mark]:
    """A pedal that is pressed again is lifted first. One that is never lifted must not blur a whole page."""
    for pedal in sorted({sign.pedal for sign in signs}):
        own = sorted({sign[:2]: sign for sign in signs if sign.pedal == pedal}.values())
        for sign, following in zip(own, [*own[1:], PedalSign(piece.end, True)], strict=True):
            if sign.down:
                is_left = following.down and not pedal
                end = reach(piece, sign.tick, [following.tick], 4, 1) if is_left else following.tick
                yield Mark(sign.tick, end, "pedal", pedal, 0, sign.staff)


def barline_after(piece: Piece, tick: int, measures: int) -> int:
    """The end of so many measures, of which the one with this tick is the first."""
    return piece.measures[min(piece.measure_index(tick) + measures, len(piece.measures)) - 1].end


def reach(piece: Piece, tick: int, stops: Sequence[int], most: int, otherwise: int) -> int:
    """The first of the sorted `stops` within `most` measures, or else the end of `otherwise` measures."""
    index = bisect_right(stops, tick)
    if index < len(stops) and stops[index] <= barline_after(piece, tick, most):
        return stops[index]
    return barline_after(piece, tick, otherwise)
