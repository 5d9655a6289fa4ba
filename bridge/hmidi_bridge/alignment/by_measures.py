"""Placing an analysis without notes: by written measure, printed number, or place in a performance."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from ..model import Piece, Section
from ..model.timeline import Span, add_span, folded, moved_sections, printed_numbers

Pairing = list[int | None]
"""For each measure of the target, the index of the analysis's measure."""


def pairings(analysis: Piece, target: Piece) -> Iterator[Pairing]:
    """The ways in which the analysis may count measures, the likeliest first."""
    count = len(analysis.measures)
    if analysis.addressing == "printed":
        yield _by_number(analysis, target)
        yield _in_sequence(analysis, target)
        return
    in_turn: Pairing = [index if index < count else None for index in range(len(target.measures))]
    first = {measure.mc: index for index, measure in reversed(list(enumerate(analysis.measures)))}
    by_count: Pairing = [first.get(measure.mc) for measure in target.measures]
    if analysis.addressing == "played":
        if target.order:
            passes = {index: turn for turn, index in reversed(list(enumerate(target.order[:count])))}
            played: Pairing = [passes.get(index) for index in range(len(target.measures))]
            yield from (played, in_turn) if count > len(target.measures) else (in_turn, played)
        else:
            yield from (in_turn, by_count)
    elif target.addressing == "played" and (analysis.order or len(first) < count):
        order = analysis.order or list(range(count))
        as_played: Pairing = [order[i] if i < len(order) else None for i in range(len(target.measures))]
        yield from (as_played, by_count) if len(target.measures) > len(first) + 1 else (by_count, as_played)
    else:
        yield by_count


def _by_number(analysis: Piece, target: Piece) -> Pairing:
    written = folded(target)
    names = dict(zip((measure.mc for measure in written.measures), printed_numbers(written), strict=True))
    own = {measure.number: index for index, measure in reversed(list(enumerate(analysis.measures)))}
    # The analysis may count a pickup as 0 where the target calls it 1.
    shift = int(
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


def _in_sequence(analysis: Piece, target: Piece) -> Pairing:
    """Whole measure for whole measure, for a score that numbers its endings or half measures otherwise."""
    written = folded(target)
    index = (analysis.measures[0].number == "0") - 1
    paired: dict[int, int | None] = {}
    for position, measure in enumerate(written.measures):
        index += not written.lead_in(position)
        paired[measure.mc] = index if 0 <= index < len(analysis.measures) else None
    return [paired[measure.mc] for measure in target.measures]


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
    if analysis.addressing == "printed":
        return target.lead_in(index) - (analysis.lead_in(0) if paired == 0 else 0)
    excess = analysis.measures[paired].length - target.measures[index].length
    if paired or target.measures[index].mc != 1 or len(analysis.measures) == 1:
        return 0
    if excess > 0:
        return excess if analysis.addressing == "played" and target.lead_in(0) else 0
    first_note = min((part.notes[0].start for part in target.parts if part.notes), default=0)
    return excess if first_note >= -excess - target.resolution // 8 and target.addressing == "played" else 0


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


def chord_fit(sections: Sequence[Section], target: Piece) -> float | None:
    """The share of the notes under a chord that are among its tones; None where too few are."""
    inside = total = 0
    for part in target.parts:
        for note in () if part.percussion else part.notes:
            middle = note.start + note.duration // 2
            index = bisect_right(sections, middle, key=attrgetter("start")) - 1
            if index >= 0 and middle < sections[index].end and (chord := sections[index].chord):
                total += 1
                inside += note.midi % 12 in chord.pitch_classes
    return inside / total if total >= 24 else None
