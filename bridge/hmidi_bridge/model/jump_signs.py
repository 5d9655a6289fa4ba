"""Which segno, Fine, To Coda and coda each jump means. Places are indexes of measures."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from .measure import Measure

_SIGNS = ("segno", "coda", "to_coda", "fine", "jumps_back", "movement_start")


class JumpSigns:
    def __init__(self, measures: Sequence[Measure]) -> None:
        self._measures = measures
        self._places: defaultdict[tuple[str, object], list[int]] = defaultdict(list)
        for sign in _SIGNS:
            for index, measure in enumerate(measures):
                if name := getattr(measure, sign):
                    self._places[sign, name].append(index)
                    self._places[sign, ""].append(index)

    def first(self, sign: str, start: int, stop: int, name: str = "") -> int | None:
        """The first such sign from `start` up to `stop`, of this name if one is given."""
        places = self._places.get((sign, name), [])
        at = bisect_left(places, start)
        return places[at] if at < len(places) and places[at] < stop else None

    def last(self, sign: str, start: int, stop: int, name: str = "") -> int | None:
        places = self._places.get((sign, name), [])
        at = bisect_left(places, stop) - 1
        return places[at] if at >= 0 and places[at] >= start else None

    def movement(self, index: int) -> tuple[int, int]:
        """From and up to."""
        starts = self._places.get(("movement_start", ""), [])
        at = bisect_right(starts, index)
        return starts[at - 1] if at else 0, starts[at] if at < len(starts) else len(self._measures)

    def target(self, index: int) -> int | None:
        """Where the D.C. or D.S. of this measure leads."""
        return self._beginning(index) if self._measures[index].da_capo else self._segno(index)

    def coda(self, index: int, name: str) -> int | None:
        """The coda after a To Coda: that of this name, or else any."""
        stops = (self.movement(index)[1], len(self._measures))
        found = (self.first("coda", index + 1, stop, wanted) for stop in stops for wanted in (name, ""))
        return next((place for place in found if place is not None), None)

    def _beginning(self, index: int) -> int:
        """That of the movement, or of the one before if the way out is there, as for a minuet's trio."""
        start = self.movement(index)[0]
        until = self._measures[index].jump_until
        exits = {"fine": ("fine",), "coda": ("to_coda", "fine"), "end": ()}.get(until, ("fine", "to_coda"))
        if not start or any(self.first(sign, start, index + 1) is not None for sign in exits):
            return start
        unused = max(self.movement(start - 1)[0], self._after_last_jump(start))
        is_before = any(self.first(sign, unused, start) is not None for sign in exits)
        return self.movement(start - 1)[0] if is_before else start

    def _after_last_jump(self, stop: int) -> int:
        jump = self.last("jumps_back", 0, stop)
        return 0 if jump is None else jump + 1

    def _segno(self, index: int) -> int | None:
        """Of several alike, the first since the last jump. One at the D.S. itself may be only a reminder."""
        start = self.movement(index)[0]
        fresh = max(start, self._after_last_jump(index))
        for name in (self._measures[index].dal_segno, ""):
            found = (
                self.first("segno", fresh, index, name),
                self._last_used_segno(start, index, name),
                self.first("segno", index, index + 1, name),
            )
            if (place := next((place for place in found if place is not None), None)) is not None:
                return place
        return self.last("segno", self._after_last_jump(start), start)

    def _last_used_segno(self, start: int, stop: int, name: str) -> int | None:
        place = self.last("segno", start, stop, name)
        if place is None:
            return None
        return self.first("segno", max(start, self._after_last_jump(place)), stop, name)
