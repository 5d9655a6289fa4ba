"""An example changed at random, so that the network does not learn it by heart or lean on its source."""

import numpy as np

from ..frames import Bars
from .band import as_band
from .corpus import Example
from .textures import as_exercise, tune_alone

_TEXTURES = {
    "classical": {"own": 0.85, "exercise": 0.05, "band": 0.05, "tune": 0.05},
    "pop": {"own": 0.66, "exercise": 0.05, "band": 0.2, "tune": 0.09},
}
_MOST_MADE_UP_QUARTERS = 160


def _opening_or_middle(example: Example, random: np.random.Generator) -> Example:
    """Some measures as a piece of their own. Made-up textures are soon learned, and exercises are short."""
    bars = example.bars
    first = int(random.integers(len(bars.start))) if random.random() < 0.4 else 0
    low = int(bars.start[first])
    reach = low + int(random.uniform(0.1, 1) * _MOST_MADE_UP_QUARTERS * bars.resolution)
    stop = int(np.searchsorted(bars.start, reach, "right"))
    high = int(np.append(bars.start, bars.end)[stop])
    notes = example.notes.select((example.notes.start >= low) & (example.notes.start < high))
    labels = example.labels[(example.labels[:, 1] > low) & (example.labels[:, 0] < high)].copy()
    labels[:, :2] = labels[:, :2].clip(low, high) - low
    if not (len(notes.midi) and (labels[:, 3] >= 0).any()):
        return example
    columns = (np.asarray(column)[first:stop] for column in bars[2:])
    part = Bars._make((bars.resolution, high - low, *columns))
    return example._replace(
        notes=notes._replace(start=notes.start - low, end=np.minimum(notes.end, high) - low),
        bars=part._replace(start=part.start - low, downbeat=part.downbeat - low),
        labels=labels,
        cadences=example.cadences[:0],
    )


def retextured(example: Example, random: np.random.Generator) -> tuple[Example, str]:
    """Also the name of the texture."""
    shares = _TEXTURES[example.style]
    texture = str(random.choice(list(shares), p=list(shares.values())))
    if texture == "own":
        return example, texture
    example = _opening_or_middle(example, random)._replace(forces=(0, 0))
    if texture == "tune":
        return tune_alone(example)._replace(style="pop"), texture
    return (as_band if texture == "band" else as_exercise)(example, random), texture


def _pedalled(example: Example, random: np.random.Generator) -> Example:
    """Notes ring on to the next chord, or for a beat or two."""
    notes, bars = example.notes, example.bars
    changes = np.append(example.labels[:, 0], bars.end)
    lifted = changes[np.searchsorted(changes, notes.start, "right").clip(max=len(changes) - 1)]
    bar = bars.holding(notes.start)
    span = bars.beat[bar] * random.integers(1, 4)
    regular = notes.start + span - (notes.start - bars.downbeat[bar]) % span
    # Lifting with every chord would give the labels away.
    lifted = np.where(random.random(len(bars.start))[bar] < 0.4, np.minimum(lifted, regular), regular)
    is_down = random.random(len(bars.start))[bar] < 0.7
    return example._replace(
        notes=notes._replace(end=np.maximum(notes.end, np.minimum(lifted, bars.end) * is_down))
    )


def _misbarred(bars: Bars, random: np.random.Generator) -> Bars:
    """The right beats in wrong measures."""
    beat, beats = int(np.median(bars.beat)), int(random.integers(2, 5))
    first = int(bars.downbeat[0] - beat * random.integers(beats))
    downbeat = np.arange(first, bars.end, beat * beats)
    downbeat = downbeat[downbeat + beat * beats > 0]
    old, same = bars.holding(downbeat), np.ones(len(downbeat), np.int64)
    columns = (same * beat, same * beats, bars.compound[old], bars.sharps[old], same == 0)
    return Bars(bars.resolution, bars.end, downbeat.clip(0), downbeat, *columns)


def varied(example: Example, random: np.random.Generator, as_midi: bool) -> Example:
    """With notes left out, cut short or blurred, in another register, note value or metre."""
    is_pop = example.style == "pop"
    if as_midi and not is_pop and random.random() < 0.2:
        example = _pedalled(example, random)
    notes, bars = example.notes.as_midi() if as_midi else example.notes, example.bars
    kept = random.random(len(notes.midi)) >= (0 if is_pop else random.choice([0, 0, 0.03, 0.06]))
    notes = notes.select(kept) if kept.any() else notes
    if random.random() < 0.15:
        length = notes.end - notes.start
        cut = random.random(len(length)) < random.choice([0.3, 0.9])
        notes = notes._replace(end=np.where(cut, notes.start + (length + 1) // 2, notes.end))
    if random.random() < 0.25:
        notes = notes._replace(velocity=80 + random.integers(0, random.choice([1, 1, 30]), len(notes.midi)))
    notes = notes._replace(midi=notes.midi + 12 * random.choice([-1, 0, 1], p=[0.05, 0.9, 0.05]))
    if as_midi and random.random() < 0.06:
        bars = _misbarred(bars, random)
    # The pop songs are all for piano, which must not become the sign of their style.
    if (is_pop and random.random() < 0.5) or (as_midi and random.random() < 0.05):
        example = example._replace(forces=(random.uniform(0, 0.8), random.uniform(0.7, 2)))
    elif as_midi and random.random() < 0.1:
        example = example._replace(forces=(0, 0))
    resolution = max(int(bars.resolution * random.choice([0.5, 1, 2], p=[0.1, 0.82, 0.08])), 1)
    return example._replace(notes=notes, bars=bars._replace(resolution=resolution))
