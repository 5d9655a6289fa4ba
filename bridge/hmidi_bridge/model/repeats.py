"""The order in which measures are played: repeats, endings, D.C., D.S., coda and fine.

After a D.C. or D.S., repeats are not taken again and the last ending is played, as is the custom,
unless the score asks for them. Each jump is taken once, or on the passes that it names, so no
arrangement of signs can loop.
"""

from dataclasses import dataclass

from ..errors import Log, counted
from ..storage import limits
from .endings import Row, rows_of, with_playable_endings
from .jump_signs import JumpSigns
from .measure import Measure
from .passes import Counting


def playing_order(measures: list[Measure], log: Log) -> list[int]:
    """Indexes into `measures`."""
    order = _Player(measures, log).play()
    if unplayed := sorted(set(range(len(measures))) - set(order)):
        log.warn(
            "unplayed-measures",
            f"the repeat signs never reach {counted(len(unplayed), 'measure')}; --no-repeats plays them all",
            f"measure {measures[unplayed[0]].number}",
        )
    return order


@dataclass
class _Jump:
    """A D.C. or D.S. that has been taken."""

    measure: Measure
    last: int
    """Up to this index we are playing again."""
    fine: bool
    """Whether a Fine ends it."""
    to_coda: int | None
    """The index of the To Coda sign that ends it."""


class _Player:
    def __init__(self, measures: list[Measure], log: Log) -> None:
        self.log = log
        starts = [i for i, measure in enumerate(measures) if i == 0 or measure.movement_start]
        self.measures: list[Measure] = []
        self.rows: dict[int, Row] = {}
        for first, stop in zip(starts, [*starts[1:], len(measures)], strict=False):
            movement = with_playable_endings(measures[first:stop])
            self.measures += movement
            for index, row in rows_of(movement).items():
                self.rows[first + index] = row._replace(first=first + row.first, stop=first + row.stop)
        self.signs = JumpSigns(self.measures)
        self.openings = self._openings()
        self.closings = {
            self.openings[index]: index for index, m in enumerate(self.measures) if m.repeat_times
        }
        self.start, self.current_pass = 0, 1
        self.jump: _Jump | None = None
        self.jumps_taken: set[int] = set()
        self.codas_taken: set[int] = set()
        self.exit_passes: dict[Row, int] = {}

    def _openings(self) -> list[int]:
        """For each measure, where the passage starts that a repeat sign after it would play again."""
        openings: list[int] = []
        for index, measure in enumerate(self.measures):
            before = self.measures[index - 1]
            closed = not measure.endings if before.endings else bool(before.repeat_times)
            opens = not index or closed or measure.repeat_start or measure.movement_start
            openings.append(index if opens else openings[-1])
        return openings

    def play(self) -> list[int]:
        order: list[int] = []
        counting = Counting()
        index = steps = 0
        while index < len(self.measures):
            measure = self.measures[index]
            steps += 1
            if len(order) >= limits.MEASURES or steps > 10 * limits.MEASURES:
                place = f"measure {measure.number}"
                limits.require_at_most(steps + 1, limits.MEASURES, "measures after repeats", place)
            if index != self.start and self.openings[index] == index:
                self.start, self.current_pass = index, 1
            if measure.endings and self._pass_of_row(index) not in measure.endings:
                index += 1
                continue
            order.append(index)
            index = self._next(index, counting.play(index, measure))
        return order

    def _takes_repeat(self, index: int) -> bool:
        if self.jump is None or index > self.jump.last or self.jump.measure.jump_repeats:
            return True
        return self.rows.get(index, self.measures[index]).repeat_after_jump

    def _pass_of_row(self, index: int) -> int:
        if self._takes_repeat(index):
            return self.current_pass
        row = self.rows[index]
        if row not in self.exit_passes:
            # The last ending, unless the way out is under an earlier one.
            exits = [i for i in range(row.first, row.stop) if self._is_exit(i)]
            self.exit_passes[row] = max((max(self.measures[i].endings) for i in exits), default=row.last_pass)
        return self.exit_passes[row]

    def _is_exit(self, index: int) -> bool:
        jump = self.jump
        return jump is not None and (
            index == jump.to_coda or (jump.fine and self.measures[index].fine and index <= jump.last)
        )

    def _next(self, index: int, time: int) -> int:
        measure = self.measures[index]
        if time in measure.exit_passes and (target := self._leave(index)) is not None:
            return target
        if time in measure.jump_passes and (target := self._jump_back(index)) is not None:
            return target
        if self._repeats(index):
            self._doubt_start(index)
            self.current_pass += 1
            return self.start
        leaves = self._is_exit(index) and not measure.exit_passes and not self._comes_again(index)
        if leaves and (target := self._leave(index)) is not None:
            return target
        if measure.jumps_back and not measure.jump_passes and index not in self.jumps_taken:
            self.jumps_taken.add(index)
            if (target := self._jump_back(index)) is not None:
                return target
        return index + 1

    def _repeats(self, index: int) -> bool:
        measure, row = self.measures[index], self.rows.get(index)
        # A bracket that a later one follows leads back, even if its barline has no dots.
        leads_back = (
            row is not None
            and index + 1 < row.stop
            and self.current_pass not in self.measures[index + 1].endings
            and not (measure.jumps_back and index not in self.jumps_taken)
        )
        return (
            bool(measure.repeat_times or leads_back)
            and self._takes_repeat(index)
            and self.current_pass < (row.last_pass if row else measure.repeat_times)
        )

    def _comes_again(self, index: int) -> bool:
        """Whether a repeat will bring us here once more: a Fine or To Coda waits for the last time."""
        closing = self.closings.get(self.openings[index], -1)
        if closing <= index or index in self.rows or self.jump is None or closing > self.jump.last:
            return False
        row = self.rows.get(closing)
        times = row.last_pass if row else self.measures[closing].repeat_times
        return self._takes_repeat(closing) and self.current_pass < times

    def _doubt_start(self, index: int) -> None:
        first, before = self.measures[self.start], self.measures[self.start - 1]
        follows_repeat = before.repeat_times or before.endings
        if self.start and follows_repeat and not (first.repeat_start or first.movement_start):
            message = (
                f"this repeat has no start sign, and is played from measure {first.number}, after the repeat "
                "before it; other programs go further back, so add the sign to the score"
            )
            self.log.warn_once("repeat-without-start", message, f"measure {self.measures[index].number}")

    def _leave(self, index: int) -> int | None:
        """Where a Fine or To Coda leads."""
        measure, jump = self.measures[index], self.jump
        if measure.fine and (jump is None or jump.fine or not measure.to_coda):
            # Whatever is written after the D.C. or D.S. is another movement, and is still played.
            target = max(jump.last, index) + 1 if jump else self.signs.movement(index)[1]
        else:
            self.codas_taken.add(index)
            coda = self.signs.coda(index, (jump and jump.measure.jump_continues_at) or measure.to_coda)
            if coda is None:
                self._missing("To Coda has no coda after it", measure)
                return None
            target = coda
        self.jump, self.start, self.current_pass = None, target, 1
        if target in self.rows:
            self.current_pass = min(self.measures[target].endings)
        return target

    def _jump_back(self, index: int) -> int | None:
        measure = self.measures[index]
        target = self.signs.target(index)
        if target is None:
            self._missing("D.S. has no segno before it", measure)
            return None
        until = measure.jump_until
        stop = self.signs.movement(index)[1]
        has_fine = self.signs.first("fine", target, stop) is not None
        to_coda = self._to_coda(measure, target, stop if until == "coda" else index + 1)
        if until in ("fine", "coda") and not has_fine and to_coda is None:
            self._missing(
                f"this jump plays to a {'Fine' if until == 'fine' else 'To Coda'} that is not there", measure
            )
        passes_fine = until == "end" or (until == "coda" and to_coda is not None)
        passes_coda = until == "end" or (until == "fine" and has_fine)
        last = self.rows[index].stop - 1 if index in self.rows else index
        self.jump = _Jump(measure, last, not passes_fine, None if passes_coda else to_coda)
        self.start, self.current_pass, self.exit_passes = self.openings[target], 1, {}
        return target

    def _to_coda(self, jump: Measure, start: int, stop: int) -> int | None:
        if jump.jump_leaves_at:
            named = self.signs.first("to_coda", start, stop, jump.jump_leaves_at)
            if named is not None:
                return named
        place = first = self.signs.first("to_coda", start, stop)
        while place is not None and place in self.codas_taken:
            place = self.signs.first("to_coda", place + 1, stop)
        return first if place is None and jump.jump_until == "coda" else place

    def _missing(self, message: str, measure: Measure) -> None:
        self.log.warn("missing-jump-target", message, f"measure {measure.number}")
