"""The passages of a score that a performance plays, each with its own bending of time."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ...model import Note, Piece
from ...model.attacks import Attack, attacks
from ...model.clock import Clock
from ...model.warp import Warp
from .following import LEAP, ONWARD, OUTSIDE, Found, follow
from .steps import Steps, keys_of

_FEWEST_STEPS = 8
"""A shorter passage that only a search found is a likeness by chance."""
_DETOUR = 100
_BRIDGED_SECONDS, FEW_ATTACKS = 4.0, 6
_GOOD_GAIN = 0.5


class Passage(NamedTuple):
    """Ticks of the score from and to, and the way from them to those of the performance."""

    start: int
    end: int
    warp: Warp
    is_signed: bool
    """The score's own order leads here."""


class Route(NamedTuple):
    passages: list[Passage]
    """In the order in which they are played."""
    pairs: list[tuple[Note, Note]]
    """A written note and the one that plays it."""
    strays: list[list[Attack]]
    """The stretches of playing that belong to no passage."""
    semitones: int
    """By which the performance is higher."""
    gain: float
    """About the number of notes that agree, less those that do not."""
    steps: Steps
    attacks: list[Attack]


@dataclass
class _Run:
    is_signed: bool
    """The score's own order leads here."""
    knots: list[tuple[int, int]] = field(default_factory=list)
    """Each step that was heard, and the first attack that has a note of it."""
    last: int = 0
    """Its last attack."""


def find_route(score: Piece, performance: Piece) -> Route:
    steps, struck = Steps(score), attacks(performance)
    times = [attack.seconds for attack in struck]
    enough = _GOOD_GAIN * min(sum(map(len, steps.notes)), sum(len(attack.notes) for attack in struck))
    best: tuple[list[Found], float, int] = [], 0.0, 0
    for semitones in _likely_shifts(steps, struck):
        way, gain = follow(steps, [keys_of(attack.notes, -semitones) for attack in struck], times)
        best = (way, gain, semitones) if gain > best[1] else best
        if gain >= enough:
            break
    way, gain, semitones = best
    runs = _joined(list(_runs(way)), steps, times)
    passages, strays = _Edges(steps, struck, performance).passages(runs)
    pairs = [
        (written, note)
        for run in runs
        for index in range(run.knots[0][1], run.last + 1)
        for note in struck[index].notes
        for written in (steps.notes[way[index].step] if way[index].keys else ())
        if written.midi + semitones == note.midi and run.knots[0][0] <= way[index].step <= run.knots[-1][0]
    ]
    return Route(passages, pairs, strays, semitones, gain, steps, struck)


def _likely_shifts(steps: Steps, struck: Sequence[Attack]) -> Iterator[int]:
    """None; and then, for a piano that transposes, the one at which the same keys are used most."""
    if not (steps.ticks and struck):
        return
    yield 0
    written, played = [0] * 128, [0] * 128
    for counts, groups in ((written, steps.notes), (played, [attack.notes for attack in struck])):
        for note in (note for notes in groups for note in notes):
            counts[note.midi] += 1

    def likeness(up: int) -> float:
        return float(
            sum((written[key] * played[key + up]) ** 0.5 for key in range(128) if 0 <= key + up < 128)
        )

    yield from filter(None, sorted(range(-24, 25), key=likeness, reverse=True)[:2])


def _runs(way: Sequence[Found]) -> Iterator[_Run]:
    run, is_first = _Run(True), True
    for index, (step, keys, how) in enumerate(way):
        if how != ONWARD or step == OUTSIDE:
            if run.knots:
                yield run
                is_first = False
            run = _Run(how == LEAP or (step == 0 and is_first))
        if keys:
            run.last = index
            if not run.knots or step != run.knots[-1][0]:
                run.knots.append((step, index))
    if run.knots:
        yield run


def _joined(runs: list[_Run], steps: Steps, times: Sequence[float]) -> list[_Run]:
    """Where a player comes back about where the score has got to, after a cadenza or a muddle, it is one."""
    joined: list[_Run] = []
    for run in runs:
        is_after_detour = len(joined) > 1 and not joined[-1].is_signed and len(joined[-1].knots) < _DETOUR
        if is_after_detour and not run.is_signed and _goes_on(joined[-2], run, steps, times, 1.4):
            # Notes that were played badly can be more like those of some other place.
            joined.pop()
        if joined and not run.is_signed and _goes_on(joined[-1], run, steps, times):
            last = joined[-1]
            last.knots += [knot for knot in run.knots if knot[0] > last.knots[-1][0]]
            last.last = run.last
        elif run.is_signed or len(run.knots) >= _FEWEST_STEPS:
            joined.append(run)
    return joined


def _goes_on(run: _Run, following: _Run, steps: Steps, times: Sequence[float], leeway: float = 2) -> bool:
    (left, since), (reached, until) = run.knots[-1], following.knots[0]
    gap, seconds = steps.ticks[reached] - steps.ticks[left], times[until] - times[since]
    if gap <= 0:
        return left - reached <= 2 and seconds <= _BRIDGED_SECONDS
    least, most = sorted(
        gap * _pace(knots, steps, times) for knots in (run.knots[-16:], following.knots[:16])
    )
    written = steps.free[left:reached]
    is_cadenza = sum(map(int.bit_count, written)) >= FEW_ATTACKS
    return least / 2 <= seconds and (is_cadenza or seconds <= leeway * most + _BRIDGED_SECONDS)


def _pace(knots: Sequence[tuple[int, int]], steps: Steps, times: Sequence[float]) -> float:
    """Seconds for a tick of the score."""
    ticks = steps.ticks[knots[-1][0]] - steps.ticks[knots[0][0]]
    return (times[knots[-1][1]] - times[knots[0][1]]) / ticks if ticks else 0.5 / steps.score.resolution


class _Edges:
    """Where passages begin and end, which is seldom on a note."""

    def __init__(self, steps: Steps, struck: list[Attack], performance: Piece) -> None:
        self.steps, self.struck, self.clock = steps, struck, Clock(performance)
        self.times = [attack.seconds for attack in struck]
        self.end = performance.end

    def passages(self, runs: list[_Run]) -> tuple[list[Passage], list[list[Attack]]]:
        ticks = self.steps.ticks
        knots = [[(ticks[step], self.struck[index].tick) for step, index in run.knots] for run in runs]
        strays = []
        for index, (run, following) in enumerate(pairwise([None, *runs, None]) if runs else ()):
            between = self.struck[run.last + 1 if run else 0 : following.knots[0][1] if following else None]
            closing, opening = self._meeting(run, following, between)
            if closing:
                knots[index - 1].append(closing)
            if opening:
                first = knots[index][0]
                knots[index][: opening[0] == first[0]] = [opening] if opening[1] < first[1] else [first]
            since, until = closing[1] if closing else 0, knots[index][0][1] if following else self.end
            if stray := [attack for attack in between if since <= attack.tick < until]:
                strays.append(stray)
        warps = zip(map(Warp, knots), runs, strict=True)
        passages = [Passage(warp.sources[0], warp.sources[-1], warp, run.is_signed) for warp, run in warps]
        return [passage for passage in passages if passage.start < passage.end], strays

    def _meeting(
        self, run: _Run | None, following: _Run | None, between: list[Attack]
    ) -> tuple[tuple[int, int] | None, tuple[int, int] | None]:
        """The last knot of one run and the first of the next."""
        since, until = 0.0, self.clock.seconds(self.end)
        end = start = 0
        after = before = 0.0
        if run:
            step, since = run.knots[-1][0], self.times[run.knots[-1][1]]
            end = self._end(step, len(between))
            after = (end - self.steps.ticks[step]) * _pace(run.knots[-8:], self.steps, self.times)
        if following:
            step, until = following.knots[0][0], self.times[following.knots[0][1]]
            start = self._start(step, len(between))
            before = (self.steps.ticks[step] - start) * _pace(following.knots[:8], self.steps, self.times)
        room = until - since
        is_bridged = room <= 2 * (after + before) + _BRIDGED_SECONDS or not between
        if run and following and (is_bridged or after + before > room):
            after = room * after / (after + before)
            before = room - after
        elif run:
            is_own = len(between) <= FEW_ATTACKS and is_bridged
            last = self.struck[run.knots[-1][1] : run.last + 1] + between * is_own
            released = max(note.start + note.duration for attack in last for note in attack.notes)
            after = min(max(after, self.clock.seconds(released) - since), room - before)
        elif between and until - between[0].seconds <= 2 * before + 1:
            # Grace notes or a rolled chord.
            before = until - between[0].seconds
        closing = (end, self.clock.tick(since + after)) if run else None
        return closing, (start, self.clock.tick(max(until - before, since))) if following else None

    def _end(self, step: int, spare: int) -> int:
        """The barline, if the steps before it can be among the attacks that were not followed."""
        ticks, score = self.steps.ticks, self.steps.score
        if step + 1 == len(ticks):
            return score.end
        barline = score.measure_at(ticks[step]).end
        return barline if bisect_left(ticks, barline) - step <= spare + 2 else ticks[step + 1]

    def _start(self, step: int, spare: int) -> int:
        ticks = self.steps.ticks
        barline = self.steps.score.measure_at(ticks[step]).start
        return barline if step - bisect_left(ticks, barline) <= spare else ticks[step]
