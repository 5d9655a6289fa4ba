"""A piece's labels played as block or broken chords, which is how exercises and accompaniments sound."""

import numpy as np

from hmidi_bridge.analysis.frames import Notes
from hmidi_bridge.analysis.vocabulary import UNKNOWN, basses, members

from .corpus import Example

_PATTERNS = ((), (), (0, 1, 2, 3), (0, 2, 1, 3), (0, 1, 2, 3, 4, 2, 3, 4), (0, 3, 2, 1), (0, 2, 3, 2, 1, 2))
"""Which chord tone sounds in turn, from the bass up; none means all together."""


def retextured(example: Example, random: np.random.Generator) -> Notes:
    resolution = example.bars.resolution
    pattern = _PATTERNS[random.integers(len(_PATTERNS))]
    holds_bass, restrikes = random.random(2) < 0.5
    step = resolution // int(random.choice([2, 4]))
    rows = []
    for start, end, _, chord in example.labels[example.labels[:, 3] != UNKNOWN]:
        bass = 36 + basses()[chord] + 12 * (basses()[chord] < 4)
        lowest = random.integers(53, 63)
        upper = sorted(lowest + (np.flatnonzero(members()[chord]) - lowest) % 12)
        voicing = [bass, *upper, upper[0] + 12]
        if pattern and end - start >= 4 * step:
            for turn, tick in enumerate(range(start, end, step)):
                place = pattern[turn % len(pattern)]
                rows.append(
                    (tick, end if holds_bass and not place else min(tick + step, end), voicing[place])
                )
        else:
            for tick in range(start, end, resolution if restrikes else end - start):
                rows += [
                    (tick, min(tick + resolution, end) if restrikes else end, midi) for midi in voicing[:-1]
                ]
    if not rows:
        return example.notes
    start, end, midi = np.array(rows, np.int64).T
    return Notes(start, end, midi, np.full(len(midi), np.nan, np.float32))
