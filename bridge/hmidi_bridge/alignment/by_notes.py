"""Finding how two encodings of a piece line up, from their notes. Both have one resolution."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from ..model import Piece
from ..model.note import join_ties
from ..model.timeline import Span, add_span

Onset = tuple[int, int]
"""A tick and a MIDI note."""
SLOTS_PER_QUARTER = 8
"""Onsets in the same or neighbouring slots count as simultaneous, for files that were played by hand."""
_GOOD_ENOUGH = 0.97
_BEAM = 12
_OPENING, _REACH = 48, 1500
"""So many of one piece's first notes are looked for among so many of the other's."""


class Match(NamedTuple):
    """`spans` lead from the analysis to the target."""

    spans: list[Span]
    agreement: float
    """Matched notes as a share of both pieces' notes."""
    containment: float
    """Matched notes as a share of the smaller piece's notes."""


def onsets(piece: Piece) -> list[Onset]:
    parts = [part for part in piece.parts if not part.percussion and part.notes] or piece.parts
    return sorted(
        {(note.start, note.midi) for part in parts for note in join_ties(part.notes) if not note.grace}
    )


class _Side:
    """A piece's onsets along one order of its measures."""

    def __init__(self, piece: Piece, notes: list[Onset], path: list[Span]) -> None:
        self.piece, self.path = piece, path
        self.notes = [
            (tick + to - start, midi)
            for start, end, to in path
            for tick, midi in notes[bisect_left(notes, (start, 0)) : bisect_left(notes, (end, 0))]
        ]
        self.slot = max(piece.resolution // SLOTS_PER_QUARTER, 1)
        self.near = {(tick // self.slot + step, midi) for tick, midi in self.notes for step in (-1, 0, 1)}

    def found(self, notes: list[Onset], shift: int) -> int:
        return sum(((tick + shift) // self.slot, midi) in self.near for tick, midi in notes)


def path_of(piece: Piece, order: list[int]) -> list[Span]:
    """Spans from the piece to a timeline on which these measures follow each other."""
    path: list[Span] = []
    tick = 0
    for index in order:
        measure = piece.measures[index]
        add_span(path, measure.start, measure.end, tick)
        tick += measure.length
    return path


def _sides(piece: Piece, notes: list[Onset]) -> list[_Side]:
    """As listed, as played, and as written."""
    first = {measure.mc: index for index, measure in reversed(list(enumerate(piece.measures)))}
    listed = list(range(len(piece.measures)))
    orders = dict.fromkeys(map(tuple, (listed, piece.order or listed, [first[mc] for mc in sorted(first)])))
    return [_Side(piece, notes, path_of(piece, list(order))) for order in orders]


def _every_pass(piece: Piece) -> list[Span]:
    """Spans from each pass of a played-out piece to its place as written."""
    lengths = {measure.mc: measure.length for measure in reversed(piece.measures)}
    numbers = sorted(lengths)
    places = dict(zip(numbers, accumulate((lengths[mc] for mc in numbers), initial=0), strict=False))
    path: list[Span] = []
    for measure in piece.measures:
        add_span(path, measure.start, measure.end, places[measure.mc])
    return path


def _shifts(source: _Side, target: _Side) -> list[int]:
    """None, a padded pickup, or what lies before the notes that both have (a count-in, an intro)."""
    shifts = [0, source.piece.lead_in(0), -target.piece.lead_in(0)]
    if source.notes and target.notes:
        gap = target.notes[0][0] - source.notes[0][0]
        grid = 2 * source.slot
        shifts += [(gap + grid // 2) // grid * grid]
        firsts = (tick for tick, midi in target.notes[:400] if midi == source.notes[0][1])
        shifts += [(tick - source.notes[0][0] + grid // 2) // grid * grid for tick in firsts][:3]
        shifts += [_opening_at(source, target, grid), -_opening_at(target, source, grid)]
    return list(dict.fromkeys(shifts))


def _opening_at(source: _Side, target: _Side, grid: int) -> int:
    """The shift at which most of the source's first notes are in the target."""
    ticks = defaultdict(list)
    for tick, midi in target.notes[:_REACH]:
        ticks[midi].append(tick)
    votes = Counter(
        (tick - start + grid // 2) // grid for start, midi in source.notes[:_OPENING] for tick in ticks[midi]
    )
    return grid * max(votes, key=lambda step: (votes[step], -abs(step)), default=0)


def _match(source: _Side, target: _Side, shift: int) -> Match:
    count = min(target.found(source.notes, shift), source.found(target.notes, -shift))
    sizes = len(source.notes), len(target.notes)
    return Match(
        composed(source.path, target.path, shift), 2 * count / (sum(sizes) or 1), count / (min(sizes) or 1)
    )


def composed(source: list[Span], target: list[Span], shift: int) -> list[Span]:
    """Spans from source to target, given each one's path to a common timeline. A first pass wins."""
    result: list[Span] = []
    places = [to + shift for _, _, to in source]
    covered = 0
    for start, end, to in sorted(target):
        to, start = to + max(covered - start, 0), max(start, covered)
        covered = max(covered, end)
        for index in range(max(bisect_left(places, to + 1) - 1, 0), bisect_left(places, to + end - start)):
            origin, stop, _ = source[index]
            low, high = max(places[index], to), min(places[index] + stop - origin, to + end - start)
            if low < high:
                add_span(
                    result, origin + low - places[index], origin + high - places[index], start + low - to
                )
    return result


def best_match(analysis: Piece, target: Piece, notes: tuple[list[Onset], list[Onset]]) -> Match:
    best = Match([], 0, 0)
    for match in _candidates(analysis, target, notes):
        if match.agreement > best.agreement + 1e-9:
            best = match
        if best.agreement == 1:
            break
    return best


def best_match_in_any_octave(
    analysis: Piece, target: Piece, notes: tuple[list[Onset], list[Onset]]
) -> tuple[Match, int]:
    """The best match of pitch classes, and the semitones (0 to 11) by which the target is higher."""
    ours, theirs = (Counter(midi % 12 for _, midi in side) for side in notes)
    likely = sorted(range(12), key=lambda up: -sum(ours[pc] * theirs[(pc + up) % 12] for pc in ours))
    classes = sorted({(tick, midi % 12) for tick, midi in notes[1]})
    best = Match([], 0, 0), 0
    for up in dict.fromkeys((0, *likely[:3])):
        moved = sorted({(tick, (midi + up) % 12) for tick, midi in notes[0]})
        match = best_match(analysis, target, (moved, classes))
        if match.containment > best[0].containment:
            best = match, up
        if match.containment >= _GOOD_ENOUGH:
            break
    return best


def _candidates(analysis: Piece, target: Piece, notes: tuple[list[Onset], list[Onset]]) -> Iterator[Match]:
    sources, targets = _sides(analysis, notes[0]), _sides(target, notes[1])
    if len({measure.mc for measure in target.measures}) < len(target.measures):
        targets[-1].path = _every_pass(target)
    # The target as listed first: it is the only order that reaches every measure.
    good = False
    for goal, source in product(targets, sources):
        for shift in _shifts(source, goal):
            match = _match(source, goal, shift)
            good = good or match.agreement >= _GOOD_ENOUGH
            yield match
    if good:
        return
    if target.addressing == "played" and analysis.addressing == "written":
        yield _match(_Side(analysis, notes[0], _followed(sources[0], targets[0])), targets[0], 0)
    elif analysis.addressing == "played" and target.addressing == "written":
        yield _match(sources[0], _Side(target, notes[1], _followed(targets[0], sources[0])), 0)


def _followed(score: _Side, performance: _Side) -> list[Span]:
    """The path that a performance takes through a score, whichever repeats it plays and measures it pads."""
    piece = score.piece
    measures = piece.measures
    content = [
        score.notes[bisect_left(score.notes, (m.start, 0)) : bisect_left(score.notes, (m.end, 0))]
        for m in measures
    ]
    landings, leaps = _landings(piece)
    end = performance.notes[-1][0] if performance.notes else 0
    Trail = tuple[object, int, int]
    beam: dict[tuple[int, int], tuple[float, Trail]] = {
        (0, shift): (0.0, (None, 0, 0)) for shift in _shifts(score, performance)
    }
    best: tuple[float, Trail] = (0.0, (None, 0, 0))
    while beam:
        reached: dict[tuple[int, int], tuple[float, Trail]] = {}
        for (index, tick), (gain, trail) in beam.items():
            measure = measures[index]
            gain += 2 * performance.found(content[index], tick - measure.start) - 1.5 * len(content[index])
            trail = (trail, index, tick)
            best = max(best, (gain, trail), key=lambda entry: entry[0])
            lengths = {measure.length, max(int(measure.meter.quarters * piece.resolution), measure.length)}
            for following, length in product({index + 1, *(landings if index in leaps else ())}, lengths):
                cost = 0.6 * (following != index + 1) + 0.6 * (length != measure.length)
                state = (following, tick + length)
                if (
                    following < len(measures)
                    and state[1] <= end
                    and gain - cost > reached.get(state, (-1e9,))[0]
                ):
                    reached[state] = (gain - cost, trail)
        ranked = sorted(reached.items(), key=lambda item: -item[1][0])[:_BEAM]
        beam = {state: entry for state, entry in ranked if entry[0] > best[0] - 200}
    steps: list[Span] = []
    link: object = best[1]
    while isinstance(link, tuple) and link[0] is not None:
        link, index, tick = link
        steps.append((measures[index].start, measures[index].end, tick))
    path: list[Span] = []
    for step in reversed(steps):
        add_span(path, *step)
    return path


def _landings(piece: Piece) -> tuple[set[int], set[int]]:
    """The measures that a jump can lead to, and those after which one can happen."""
    order = piece.order
    jumps = [(a, b) for a, b in pairwise(order) if b != a + 1]
    landings = {0, *(b for _, b in jumps)}
    leaps = {a for a, _ in jumps}
    for index, measure in enumerate(piece.measures):
        if measure.endings and measure.endings != piece.measures[index - 1].endings:
            landings.add(index)
            leaps.add(index - 1)
        if measure.repeat_start or measure.segno or measure.coda:
            landings.add(index)
        if measure.repeat_times or measure.da_capo or measure.dal_segno or measure.to_coda:
            leaps.add(index)
    return landings, leaps
