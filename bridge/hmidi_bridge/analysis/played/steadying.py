"""A freely played piece on the beats and measures that its playing suggests."""

from itertools import accumulate, pairwise

from ...model import Measure, Meter, Piece
from ...model.attacks import attacks
from ...model.steady import RESOLUTION, Steady
from ...model.warp import Warp
from ...storage import limits
from .beats import find_rhythm
from .features import Playing
from .network import PARTS


def on_found_beats(played: Piece) -> Steady:
    struck = attacks(played)
    places, counts = find_rhythm(Playing.of(played))
    sizes = [RESOLUTION * 3 // 2 if compound else RESOLUTION for _, _, compound in counts]
    beats = [0, *accumulate(sizes)]
    limits.require_at_most(beats[-1] // RESOLUTION, limits.QUARTERS, "quarter notes")
    ticks = [beats[place // PARTS] + place % PARTS * sizes[place // PARTS] // PARTS for place in places]
    downbeats = [index for index, (_, count, _) in enumerate(counts) if not (count and index)]
    measures = []
    for index, (first, stop) in enumerate(pairwise([*downbeats, len(counts)])):
        usual, _, compound = counts[first]
        count = stop - first if first and stop < len(counts) else usual
        meter = Meter(3 * count, 8) if compound else Meter(count, 4)
        length = count * sizes[first] if first else beats[stop]
        measures.append(Measure(beats[first], length, index + 1, str(index + (not counts[0][1])), meter))
    released = max(note.start + note.duration for attack in struck for note in attack.notes)
    knots = [(attack.tick, tick) for attack, tick in zip(struck, ticks, strict=True)]
    starts = {note.start: tick for attack, tick in zip(struck, ticks, strict=True) for note in attack.notes}
    return Steady(played, measures, Warp([*knots, (released, beats[-1])]), starts)
