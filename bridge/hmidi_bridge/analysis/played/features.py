"""What the beat network is told about each attack. Times are seconds, and no feature names a pitch."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Piece
from ...model.attacks import gathered, struck_notes
from ...model.clock import Clock

Reals = NDArray[np.float64]
Ints = NDArray[np.int64]
Floats = NDArray[np.float32]
_PERIODS = np.geomspace(0.2, 4, 22)
_GAPS = np.linspace(np.log(0.04), np.log(2.5), 10)
_LAGS = (1, 2, 3, 4, 6, 8, 9, 12, 16)


class Playing(NamedTuple):
    """Notes in order of their start."""

    start: Reals
    end: Reals
    midi: Ints
    velocity: Reals
    pedal: Reals
    """In order, when it goes down and when it comes up: a row for each time."""

    @staticmethod
    def of(piece: Piece) -> "Playing":
        clock, notes = Clock(piece), struck_notes(piece)
        marks = sorted(m for part in piece.parts for m in part.marks if m.kind == "pedal" and not m.text)
        return Playing(
            np.array([clock.seconds(note.start) for note in notes]),
            np.array([clock.seconds(note.start + note.duration) for note in notes]),
            np.array([note.midi for note in notes], np.int64),
            np.array([note.velocity for note in notes], float),
            np.array([(clock.seconds(m.start), clock.seconds(m.end)) for m in marks]).reshape(-1, 2),
        )

    def part(self, notes: slice) -> "Playing":
        return Playing(self.start[notes], self.end[notes], self.midi[notes], self.velocity[notes], self.pedal)

    def firsts(self) -> Ints:
        """The first note of each attack."""
        return np.array(gathered(self.start.tolist()), np.int64)


def extract(playing: Playing, firsts: Ints) -> Floats:
    """A row for each attack."""
    start, end, midi, velocity, pedal = playing
    time, count = start[firsts], len(firsts)
    size = np.diff(firsts, append=len(start))
    owner = np.repeat(np.arange(count), size)
    length = np.clip(end - start, 0.02, 6)
    low, high = np.minimum.reduceat(midi, firsts), np.maximum.reduceat(midi, firsts)
    longest, loudest = np.maximum.reduceat(length, firsts), np.maximum.reduceat(velocity, firsts)
    after = np.log(np.clip(np.diff(time, append=time[-1] + 2), 0.02, 8))
    before = np.concatenate([[1.0], after[:-1]])
    struck = np.zeros((count, 12))
    np.maximum.at(struck, (owner, midi % 12), np.sqrt(length))
    below = _mean(low, time, 1) - low
    weight = np.sqrt(longest * size) * (1 + np.clip(below, 0, 12) / 12)
    columns = [
        after + 1.5,
        before + 1.5,
        np.clip(2 * (after - before), -3, 3),
        after - _mean(after, time, 2),
        np.log(size),
        (low - 55) / 12,
        (high - 67) / 12,
        below / 8,
        (high - _mean(high, time, 1)) / 8,
        (loudest - _mean(loudest, time, 0.7)) / 10,
        np.clip(np.diff(loudest, prepend=loudest[0]) / 10, -3, 3),
        np.log1p(np.arange(count) - np.searchsorted(time, time - 1)) - 1.5,
        np.log1p(firsts - np.searchsorted(np.sort(end), time + 0.05).clip(0, firsts)),
        np.exp(time[0] - time),
        *_pedal_columns(pedal, time),
        *(_novelty(struck, time, reach) for reach in (0.25, 0.5, 1, 2)),
    ]
    for edge in (low, high):
        own = np.log(np.maximum.reduceat(length * (midi == edge[owner]), firsts))
        leap = np.diff(edge, prepend=edge[0])
        columns += [
            own + 1.5,
            np.clip(own - after, -2, 3),
            np.tanh(leap / 6),
            abs(leap) <= 2,
            abs(leap) == 12,
        ]
    columns.append(np.log(longest) + 1.5)
    for lag in _LAGS:
        earlier = np.maximum(np.arange(count) - lag, 0)
        columns += [low == low[earlier], high == high[earlier], np.exp(-abs(low - low[earlier]) / 4)]
    planes = [
        np.stack(columns, 1),
        np.take_along_axis(struck > 0, (low[:, None] + np.arange(1, 12)) % 12, 1),
        np.exp(-(((after[:, None] - _GAPS) / 0.4) ** 2)),
        *_pulses(weight, time),
    ]
    return np.concatenate(planes, 1, dtype=np.float32)


def _sums(values: NDArray[np.generic], time: Reals, since: Reals, until: Reals) -> Reals:
    totals = np.insert(np.cumsum(values, 0), 0, 0, 0)
    return np.asarray(totals[np.searchsorted(time, until)] - totals[np.searchsorted(time, since)])


def _mean(values: NDArray[np.generic], time: Reals, reach: float) -> Reals:
    window = time - reach, time + reach
    return _sums(values, time, *window) / _sums(np.ones(len(time)), time, *window)


def _novelty(struck: Reals, time: Reals, reach: float) -> Reals:
    """How unlike the pitch classes from here on are to those before."""
    past, coming = _sums(struck, time, time - reach, time), _sums(struck, time, time, time + reach)
    sizes = np.sqrt((past**2).sum(1) * (coming**2).sum(1))
    return np.asarray(1 - 2 * (past * coming).sum(1) / (sizes + 1e-3))


def _pedal_columns(pedal: Reals, time: Reals) -> list[NDArray[np.bool_]]:
    """A pianist lifts the pedal with a new harmony, and presses it soon after."""
    downs, ups = pedal[:, 0], np.sort(pedal[:, 1])
    following = np.append(time[1:], np.inf)
    return [
        np.searchsorted(downs, time) > np.searchsorted(ups, time),
        np.searchsorted(downs, following) > np.searchsorted(downs, time),
        np.searchsorted(ups, time + 0.12) > np.searchsorted(ups, time - 0.05),
    ]


def _pulses(weight: Reals, time: Reals) -> tuple[Reals, Reals]:
    """For each period, how strongly the accents around recur at it, and whether this attack is in phase."""
    found = np.empty((len(time), len(_PERIODS)), complex)
    for column, period in enumerate(_PERIODS):
        turn = np.exp(2j * np.pi * time / period)
        values = np.stack([weight * turn, weight], 1)
        near = np.sum([_sums(values, time, time - n * period, time + n * period) for n in (1, 2, 3)], 0)
        found[:, column] = near[:, 0] / near[:, 1] / turn
    return 3 * found.real, 3 * abs(found)
