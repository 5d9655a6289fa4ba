"""ABC's barlines as measures with repeats and endings."""

from bisect import bisect_right
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from ...notation.sheet import Bar
from ...storage import limits


class Barlines:
    """Of one voice."""

    def __init__(self) -> None:
        self.bars: list[Bar] = []
        self.next = Bar(Fraction(), Fraction())
        self._earlier = self._section = self.next
        """Where a repeat with no start sign goes back to."""
        self._is_open = False
        self.guessed: Bar | None = None
        """The first measure that a repeat goes back to only because a double bar stands before it."""

    def close(self, time: Fraction) -> None:
        if time > self.next.start:
            self.next.end = time
            self.bars.append(self.next)
            limits.require_at_most(len(self.bars), limits.MEASURES, "measures")
            self.next = Bar(time, time)
            self.next.signs.endings = self.bars[-1].signs.endings

    def is_one_measure(self, time: Fraction, later: Fraction) -> bool:
        end = attrgetter("end")
        return bisect_right(self.bars, time, key=end) == bisect_right(self.bars, later, key=end)

    def start_part(self, time: Fraction) -> None:
        self.close(time)
        self._section, self._is_open, self.next.signs.endings = self.next, False, ()

    def barline(self, sign: str, time: Fraction) -> None:
        self.close(time)
        lines = sign.strip(":")
        before = len(sign) - len(sign.lstrip(":")) if lines else len(sign) // 2
        after = len(sign) - len(lines) - before
        is_double = len(lines) > 1 and lines != "[|]" and lines != ".|"
        last = self.bars[-1] if self.bars else None
        if last and before:
            last.signs.repeat_times = before + 1
            if self._section.start < time and self._section is not self.bars[0]:
                self._start_section()
        if last and is_double:
            last.style = "light-heavy" if lines.endswith("]") else "light-light"
        if before or after or (is_double and (not self._is_open or self.next.signs.endings)):
            self._earlier, self._section = self._section, self.next
            self._is_open = bool(after) or (self._is_open and not before and not self.next.signs.endings)
        if before or after or is_double:
            self.next.signs.endings = ()
        self.next.signs.repeat_start |= bool(after)

    def _start_section(self) -> None:
        index = bisect_right(self.bars, self._section.start, key=attrgetter("end"))
        before = self.bars[index - 1]
        is_plain = index == 1 or before.signs.repeat_times or before.signs.endings
        if before.style == "light-light" and not (is_plain or self._section.signs.repeat_start):
            self.guessed = self.guessed or self._section
        self._section.signs.repeat_start = True

    def ending(self, numbers: tuple[int, ...], time: Fraction) -> None:
        self.close(time)
        self.next.signs.endings = numbers
        if self._section is self.next and not self.next.signs.repeat_start:
            self._section = self._earlier

    def finished(self, time: Fraction) -> list[Bar]:
        """The last ending of a row often has nothing to close it, or stray dots."""
        self.close(time)
        runs = [list(run) for _, run in groupby(self.bars, lambda bar: bar.signs.endings)]
        for before, run, after in zip(runs, runs[1:], [*runs[2:], []], strict=False):
            numbers = run[0].signs.endings
            goes_on = after and after[0].signs.endings and 1 not in after[0].signs.endings
            if not (numbers and before[0].signs.endings) or 1 in numbers or goes_on:
                continue
            if len(run) > len(before) + 1:
                for bar in run[len(before) :]:
                    bar.signs.endings = ()
            elif len(numbers) == 1 and numbers[0] > max(before[0].signs.endings):
                run[-1].signs.repeat_times = 0
        return self.bars
