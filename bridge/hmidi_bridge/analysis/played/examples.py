"""What the beat network learns from: performances with their scores' beats, and scores played at random."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...model import Meter, Piece
from ...model.clock import Clock
from ...playback.notes import performed
from .features import Floats, Ints, Playing, Reals, extract
from .network import COUNTS, LONGEST_STEP, PARTS, PERIODS

UNKNOWN = -100
_FASTEST, _SLOWEST = 0.3, 1.5
"""Seconds for a beat. Outside of these a listener counts another note value."""


class Example(NamedTuple):
    playing: Playing
    written: Reals
    """For each note, its quarters from the score's start; NaN where the score does not have it."""
    downbeats: Reals
    starts: Reals
    """Of the measures, in quarters."""
    meters: list[Meter]


def example_of(playing: Playing, written: Reals, score: Piece) -> Example:
    starts = np.array([measure.start for measure in score.measures]) / score.resolution
    lead_ins = np.array(list(map(score.lead_in, range(len(starts))))) / score.resolution
    return Example(playing, written, starts - lead_ins, starts, [measure.meter for measure in score.measures])


def plainly_played(score: Piece) -> Example:
    """With its ornaments, at its own tempos."""
    clock = Clock(score)
    strokes = [s for part in score.parts if not part.percussion for s in performed(part, score).strokes]
    strokes.sort(key=lambda stroke: stroke.start)
    rows = [(clock.seconds(s.start), clock.seconds(s.end), s.midi, s.velocity, s.start) for s in strokes]
    start, end, midi, velocity, ticks = np.array(rows).T
    playing = Playing(start, end, midi.astype(np.int64), velocity, np.zeros((0, 2)))
    return example_of(playing, ticks / score.resolution, score)


def _wander(random: np.random.Generator, at: Reals, every: float) -> Reals:
    """A smooth random curve."""
    knots = random.normal(size=int(at.max() / every) + 2)
    return np.interp(at / every, np.arange(len(knots)), knots)


def with_rubato(example: Example, random: np.random.Generator) -> Example:
    """A plainly played score, as some player might take it."""
    start, end, midi, velocity, _ = example.playing
    count = len(start)
    times, owner = np.unique(start, return_inverse=True)
    gaps = np.diff(times, append=end.max() + 0.01)
    speed = np.exp(random.normal(0, 0.2))
    usual = np.median(gaps) / speed
    speed *= usual / np.clip(usual, 0.085, 0.8)
    freedom = random.choice([0, 0.5, 1, 1, 1.5, 2]) * random.uniform(0.6, 1)
    curve = sum(
        size * _wander(random, times, every) for size, every in ((0.05, 0.6), (0.08, 2.5), (0.08, 12))
    )
    pauses = (random.random(len(gaps)) < 0.1 * np.minimum(gaps, 1)) * random.exponential(0.25, len(gaps))
    bent = np.cumsum(
        [0, *(gaps / speed * np.exp(freedom * (curve + pauses + random.normal(0, 0.05, len(gaps)))))]
    )
    knots = np.append(times, times[-1] + gaps[-1])
    start, end = np.interp(start, knots, bent), np.interp(end, knots, bent)
    touch = np.exp(0.3 * _wander(random, start, 3) + random.normal(-0.15, 0.2, count)) if freedom else 0.95
    length = np.minimum(touch, 1.1) * (end - start) + random.normal(0, 0.02 * freedom, count)
    start = start + random.normal(0, 0.011, count) * min(freedom, 1.3)
    bar = np.maximum(np.searchsorted(example.starts, example.written + 1e-6) - 1, 0)
    offset = example.written - example.downbeats[bar]
    accents = random.uniform(0, 3) * ((offset % 1 == 0) + 1.0 * (offset == 0)) + 3 * np.log(length.clip(0.05))
    velocity = velocity + random.choice([0, 1, 1, 1]) * (accents + random.normal(0, 6, count))
    changes = np.unique(bent[owner[(offset % random.choice([1, 1.5, 2, 3, 12]) == 0)]])
    changes = changes[random.random(len(changes)) < 0.8]
    pedal = np.stack([changes[:-1] + random.uniform(0.1, 0.3), changes[1:] + 0.03], 1)
    pedal = pedal[(pedal[:, 0] < pedal[:, 1]) & (random.random(len(pedal)) < random.uniform(-0.7, 1))]
    order = np.argsort(start, kind="stable")
    order = order[random.random(count) > 0.015 * freedom]
    playing = Playing(start[order], (start + length.clip(0.03))[order], midi[order], velocity[order], pedal)
    return example._replace(playing=playing, written=example.written[order])


def varied(example: Example, random: np.random.Generator) -> Example:
    """A performance a little faster or slower and higher or lower, perhaps with no pedal or dynamics."""
    start, end, midi, velocity, pedal = example.playing
    scale = np.exp(random.normal(0, 0.13))
    moved = start * scale + random.normal(0, 0.004, len(start))
    end = moved + (end - start) * scale * np.exp(random.normal(0, 0.12, len(start)))
    velocity = velocity * random.choice([0, 0.7, 1, 1, 1.2]) + random.normal(0, 2, len(start))
    order = np.argsort(moved, kind="stable")
    pedal = pedal[: len(pedal) * (random.random() < 0.75)] * scale
    playing = Playing(moved[order], end[order], midi[order] + random.integers(-6, 7), velocity[order], pedal)
    return example._replace(playing=playing, written=example.written[order])


def _counted(meter: Meter, seconds: float) -> tuple[float, int, bool]:
    """At so many seconds a quarter: the beat in quarters, how many make a measure, and if it is in three."""
    is_compound = meter.beats > 3 and meter.beats % 3 == 0
    beat = float(meter.beat_quarters if is_compound or meter.unit > 4 else 1)
    beats = round(meter.quarters / beat)
    if is_compound and beat * seconds > 1.25 * _SLOWEST:
        return beat / 3, 3, False
    while not is_compound and beat * seconds > _SLOWEST * (1.4 if beats == 3 else 1):
        beat, beats = beat / 2, 2 if beats == 3 else min(2 * beats, 4)
    while beat * seconds < _FASTEST and beats in (2, 3, 4, 6, 8):
        factor = 3 if beats == 3 else 2
        beat, beats, is_compound = beat * factor, beats // factor, factor == 3
    return beat, {6: 3, 8: 4}.get(beats, beats), is_compound


def lessons(example: Example) -> tuple[Floats, Ints]:
    """The features of each attack, and its right class for each of the network's heads."""
    firsts = example.playing.firsts()
    time, written = example.playing.start[firsts], np.fmax.reduceat(example.written, firsts)
    known = ~np.isnan(written)
    written = np.nan_to_num(written)
    bar = np.maximum(np.searchsorted(example.starts, written + 1e-6) - 1, 0)
    steps = np.diff(written, append=-1)
    goes_on = known & np.roll(known, -1) & (steps >= 0) & (steps <= 8)
    sums = np.cumsum(np.stack([np.diff(time, append=time[-1]), steps], 1) * goes_on[:, None], 0)

    def pace(reach: float) -> Reals:
        last = np.minimum(np.searchsorted(time, time + reach), len(time) - 1)
        seconds, quarters = (sums[last] - sums[np.maximum(np.searchsorted(time, time - reach) - 1, 0)]).T
        return np.asarray((seconds + 1e-3) / (quarters + 1e-3))

    wide, counted = pace(8), np.empty((len(time), 3))
    for meter, run in groupby(range(len(time)), lambda index: example.meters[bar[index]]):
        members = list(run)
        usual = np.median(wide[members])
        # A slow introduction is counted otherwise than its allegro, but a ritardando is not.
        octaves = np.fix(np.log2(wide[members] / usual).clip(-3, 3))
        for octave in np.unique(octaves):
            counted[np.array(members)[octaves == octave]] = _counted(meter, min(usual * 2**octave, 20))
    beat, beats, compound = counted.T
    parts = np.rint((written - example.downbeats[bar]) / beat * PARTS).astype(np.int64)
    first_count = np.array([COUNTS.index((n, 0)) if (n, 0) in COUNTS else UNKNOWN for n in range(5)])
    count = first_count[np.where(beats <= 4, beats, 0).astype(np.int64)]
    classes = [
        np.where(known, parts % PARTS, UNKNOWN),
        np.where(goes_on, np.minimum(np.rint(steps / beat * PARTS), LONGEST_STEP), UNKNOWN),
        np.where(known, abs(np.log(pace(1.5) * beat)[:, None] - PERIODS).argmin(1), UNKNOWN),
        np.where(known & (count >= 0), count + parts // PARTS % np.maximum(beats, 1), UNKNOWN),
        np.where(known, compound, UNKNOWN),
    ]
    return extract(example.playing, firsts), np.stack(classes, 1).astype(np.int64)
