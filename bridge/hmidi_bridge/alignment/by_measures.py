"""Placing an analysis without notes: by written measure, printed number, or place in a performance."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from ..model import Measure, Piece, Section
from ..model.outline import Outline
from ..model.timeline import Span, add_span, folded, moved_sections, printed_numbers, rearranged

Pairing = list[int | None]
"""For each measure of the target, the index of the analysis's measure."""


def pairings(analysis: Piece, target: Piece, offset: int) -> Iterator[Pairing]:
    """The ways in which the analysis may count measures, the likeliest first, `offset` measures later."""
    if analysis.addressing == "printed":
        ways = [_by_number(analysis, target, offset), _in_sequence(analysis, target, offset)]
        labelled = {analysis.measure_index(section.start) for section in analysis.sections}
        # Where the score's numbers leap, only counting through may give every label a measure.
        yield from sorted(ways, key=lambda pairing: not labelled <= set(pairing))
        if len(analysis.measures) > len({measure.mc for measure in target.measures}):
            yield _as_played(analysis, target, offset)
        return
    count = len(analysis.measures)
    turns = range(-offset, len(target.measures) - offset)
    in_turn: Pairing = [turn if 0 <= turn < count else None for turn in turns]
    first = {measure.mc: index for index, measure in reversed(list(enumerate(analysis.measures)))}
    by_count: Pairing = [first.get(measure.mc - offset) for measure in target.measures]
    if analysis.addressing == "played":
        if target.order:
            passes = {
                index: turn
                for turn, index in reversed(list(enumerate(target.order, -offset)))
                if 0 <= turn < count
            }
            played: Pairing = [passes.get(index) for index in range(len(target.measures))]
            yield from (played, in_turn) if count + offset > len(target.measures) else (in_turn, played)
        else:
            yield from (in_turn, by_count)
    elif target.addressing == "played" and (analysis.order or len(first) < count):
        order = analysis.order or list(range(count))
        as_played: Pairing = [order[turn] if 0 <= turn < len(order) else None for turn in turns]
        yield from (as_played, by_count) if turns.stop > len(first) + 1 else (by_count, as_played)
    else:
        yield by_count


def _written(target: Piece) -> Piece:
    """Its measures alone, each once."""
    return folded(replace(target, parts=[], sections=[]))


def _by_number(analysis: Piece, target: Piece, offset: int) -> Pairing:
    written = _written(target)
    names = dict(zip((measure.mc for measure in written.measures), printed_numbers(written), strict=True))
    own = {measure.number: index for index, measure in reversed(list(enumerate(analysis.measures)))}
    # The analysis may count a pickup as 0 where the target calls it 1.
    shift = offset + (
        "0" in own
        and "0" not in names.values()
        and any(s.start < analysis.measures[0].end for s in analysis.sections[:1])
    )
    result: Pairing = []
    for measure in target.measures:
        name = names[measure.mc]
        letter = name.lstrip("0123456789")
        number = str(int(name.removesuffix(letter)) - shift)
        result.append(
            next((own[n] for n in (number + letter, number, number + "a", number + "b") if n in own), None)
        )
    return result


def _in_sequence(analysis: Piece, target: Piece, offset: int) -> Pairing:
    """Whole measure for whole measure, for a score that numbers its endings or half measures otherwise."""
    written = _written(target)
    index = (analysis.measures[0].number == "0") - 1 - offset
    paired: dict[int, int | None] = {}
    for position, measure in enumerate(written.measures):
        following = analysis.measures[index + 1 : index + 2] if index >= -1 else []
        # The analysis may have a short measure of its own for a pickup or for half a measure.
        index += not written.lead_in(position) or any(own.length == measure.length for own in following)
        paired[measure.mc] = index if 0 <= index < len(analysis.measures) else None
    return [paired[measure.mc] for measure in target.measures]


def _as_played(analysis: Piece, target: Piece, offset: int) -> Pairing:
    """For a chart that numbers on through the repeats."""
    order = target.order or range(len(target.measures))
    played = rearranged(replace(target, parts=[], sections=[]), order)
    turns = [replace(measure, mc=mc) for mc, measure in enumerate(played.measures, 1)]
    paired = _in_sequence(analysis, replace(played, measures=turns), offset)
    first = dict(zip(reversed(order), reversed(paired), strict=True))
    return [first.get(index) for index in range(len(target.measures))]


def placed(analysis: Piece, target: Piece, pairing: Pairing) -> tuple[list[Section], list[Span]]:
    """The sections on the target's timeline, and the spans that led there."""
    spans: list[Span] = []
    holes: list[tuple[int, int]] = []
    for index, (measure, paired) in enumerate(zip(target.measures, pairing, strict=True)):
        covered = measure.start
        if paired is not None:
            source = analysis.measures[paired]
            skip = _skipped(analysis, paired, target, index)
            start, end = source.start + max(skip, 0), min(source.end, source.start + skip + measure.length)
            if start < end:
                add_span(spans, start, end, measure.start + max(-skip, 0))
                covered += max(-skip, 0) + end - start
        elif (
            spans
            and analysis.addressing == "written"
            and analysis.measures[-1].start < spans[-1][1] < analysis.end
        ):
            # A table does not tell into how many measures its last row reaches.
            length = min(measure.length, analysis.end - spans[-1][1])
            add_span(spans, spans[-1][1], spans[-1][1] + length, measure.start)
            covered += length
        if covered < measure.end:
            holes.append((covered, measure.end))
    sections = moved_sections(analysis.sections, spans)
    # A table cannot know how long every measure is, so a harmony that reaches its barline reaches ours.
    last = max((index for index, paired in enumerate(pairing) if paired is not None), default=0)
    holes = [
        hole for hole in holes if hole[0] < target.measures[last].end and analysis.addressing != "played"
    ]
    return _over_holes(sections, holes), spans


def _skipped(analysis: Piece, paired: int, target: Piece, index: int) -> int:
    """How much of the analysis's measure lies before the target's; below 0 where the target is padded."""
    source, measure = analysis.measures[paired], target.measures[index]
    counts_beats = isinstance(analysis, Outline) and analysis.unit in ("beats", "shares")
    if analysis.addressing == "printed" and not counts_beats and source.length == measure.length:
        return 0
    if analysis.addressing == "printed" or counts_beats:
        skip = target.lead_in(index) - (analysis.lead_in(0) if paired == 0 else 0)
        is_whole = measure.mc == 1 or analysis.addressing != "printed"
        return 0 if skip > 0 and is_whole and _counts_from_start(analysis, source, measure, skip) else skip
    excess = source.length - measure.length
    if not excess or len(analysis.measures) == 1:
        return 0
    if excess > 0:
        return excess if analysis.addressing == "played" and measure.mc == 1 and target.lead_in(index) else 0
    if paired:
        return 0
    if measure.mc != 1:
        return excess if analysis.lead_in(0) else 0
    first_note = min(
        (part.notes[0].start for part in target.parts if part.notes and not part.percussion), default=0
    )
    is_padded = first_note >= -excess - target.resolution // 8
    return excess if is_padded and (target.addressing == "played" or analysis.lead_in(0) == -excess) else 0


def _counts_from_start(analysis: Piece, source: Measure, pickup: Measure, skip: int) -> bool:
    """Whether the analysis calls the first note of a pickup beat 1."""
    low, high = (
        bisect_left(analysis.sections, t, key=attrgetter("start")) for t in (source.start, source.end)
    )
    starts = [section.start - source.start for section in analysis.sections[low:high]]
    return bool(starts) and starts[0] < skip and starts[-1] < pickup.length


def _over_holes(sections: Sequence[Section], holes: list[tuple[int, int]]) -> list[Section]:
    ends = dict(holes)
    result: list[Section] = []
    for section in sections:
        end = section.end
        while end in ends:
            end = ends[end]
        last = result[-1] if result else None
        is_silent = section.carried and not (section.label or section.figures or section.cadence)
        if last and is_silent and last.end == section.start and section.same_harmony(last):
            result[-1] = replace(last, end=end)
        else:
            result.append(replace(section, end=end))
    return result
