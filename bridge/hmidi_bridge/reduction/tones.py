"""The notes that may go to the piano, as arrays. A frame lasts from one onset to the next."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..model import Piece
from ..storage import limits
from .pulse import Pulse
from .voices import voices_of

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Flags = NDArray[np.bool_]
KEYS = 128
_MOST_ONSETS = 100_000
_LONGEST_HOLD = 256
"""In frames. A piano's note has died away by then, so a longer one costs no more."""


class Tones:
    """In order of voice and then time. `before` and `after` are a tone's own index at the ends of a voice."""

    def __init__(self, piece: Piece, parts: Sequence[int]) -> None:
        self.piece, self.pulse = piece, Pulse(piece)
        voices = [voice for index in parts for voice in voices_of(piece.parts[index], index, self.pulse)]
        self.notes = [note for voice in voices for note in voice.notes]
        rows = [(n.start, n.duration, n.midi, n.velocity, bool(n.role), bool(n.tremolo)) for n in self.notes]
        self.start, self.length, self.key, self.velocity, roles, signs = (
            np.array(rows, np.int64).reshape(-1, 6).T
        )
        self.is_dissonant, self.trembles = roles > 0, signs > 0
        self.is_echo = np.array([n.start in voice.echoes for voice in voices for n in voice.notes], bool)
        self.end = np.minimum(self.start + self.length, piece.end)
        self.voice = np.repeat(np.arange(len(voices)), [len(voice.notes) for voice in voices])
        self.part = np.array([voice.part for voice in voices], np.int64)[self.voice]
        self.rank = np.array([voice.rank for voice in voices], np.int64)[self.voice]
        self.index = np.arange(len(self.notes))
        goes_on = np.diff(self.voice) == 0
        self.before = self.index - np.concatenate([[False], goes_on])[: len(self)]
        self.after = self.index + np.concatenate([goes_on, [False]])[: len(self)]
        self.onsets, self.frame = np.unique(self.start, return_inverse=True)
        limits.require_at_most(len(self.onsets), _MOST_ONSETS, "onsets to reduce")
        self.times = self.seconds(self.onsets)
        self.bar = np.searchsorted([measure.start for measure in piece.measures], self.onsets, "right") - 1
        self.offset = self.onsets - np.array(self.pulse.downbeats)[self.bar]
        self.beat = np.array(self.pulse.beats)[self.bar]
        """These three are of each frame."""

    def __len__(self) -> int:
        return len(self.notes)

    def seconds(self, ticks: Ints) -> Floats:
        changes = sorted({0, *(t.tick for t in self.piece.tempos if t.tick < self.piece.end), self.piece.end})
        return np.interp(ticks, changes, [self.pulse.seconds(tick) for tick in changes])

    @cached_property
    def sounding(self) -> tuple[Ints, Ints]:
        """Each pair of a tone and a frame at whose start it sounds."""
        count = np.clip(np.searchsorted(self.onsets, self.end) - self.frame, 1, _LONGEST_HOLD)
        tone = np.repeat(self.index, count)
        return tone, np.arange(len(tone)) - (np.cumsum(count) - count - self.frame)[tone]

    @cached_property
    def struck_keys(self) -> Ints:
        """How many tones strike each key in each frame."""
        grid = np.zeros((len(self.onsets), KEYS), np.int16)
        np.add.at(grid, (self.frame, self.key), 1)
        return grid

    @cached_property
    def sounding_keys(self) -> Flags:
        grid = np.zeros((len(self.onsets), KEYS), bool)
        tone, frame = self.sounding
        grid[frame, self.key[tone]] = True
        return grid

    @cached_property
    def lowest(self) -> Ints:
        """The lowest key that sounds in each frame."""
        return np.asarray(self.sounding_keys.argmax(1))

    @cached_property
    def highest(self) -> Ints:
        return np.asarray(KEYS - 1 - self.sounding_keys[:, ::-1].argmax(1))

    def most_sounding(self, values: Floats) -> Floats:
        """For each frame, the greatest value of the tones that sound."""
        tone, frame = self.sounding
        result = np.full(len(self.onsets), -np.inf, values.dtype)
        np.maximum.at(result, frame, values[tone])
        return result

    def along_voice(self, columns: Floats, back: float, ahead: float) -> tuple[Floats, Floats]:
        """The mean of each column over a tone's voice within so many seconds, and the count of tones."""
        times = self.times[self.frame]
        place = times + self.voice * (self.times[-1] + back + ahead + 1)
        first = np.searchsorted(place, place - back - 1e-4)
        stop = np.searchsorted(place, place + ahead + 1e-4, "right")
        sums = np.concatenate([np.zeros((1, columns.shape[1])), np.cumsum(columns, 0, np.float64)])
        count = (stop - first).astype(np.float32)
        return (sums[stop] - sums[first]).astype(np.float32) / count[:, None], count


def grouped(*columns: Ints) -> Ints:
    """A number from 0 for each set of rows that agree in all of these, which must not be negative."""
    number = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        number = number * (int(column.max()) + 1) + column
    return np.unique(number, return_inverse=True)[1]


def group_sum(groups: Ints, values: Floats | None = None) -> Floats:
    """For each row, the sum over its group, or the group's size."""
    return np.asarray(np.bincount(groups, values)[groups], np.float32)


def group_most(groups: Ints, values: Floats | Ints) -> Floats:
    most = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(most, groups, values.astype(np.float64))
    return most[groups]
