"""A performance's analysis, lifted into its score."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from ...errors import Log, counted
from ...model import Note, Piece, Section
from ...model.clock import Clock
from ...model.timeline import add_span, moved_sections, nearest_tick
from ..transposing import in_other_key
from .judging import believed_route
from .route import Passage

_UNHEARD = 0.08
"""Seconds between a label and the note that it is meant for."""


def lifted_into(performance: Piece, score: Piece, log: Log) -> Piece:
    """Of a passage that is played twice, the first time counts."""
    route = believed_route(score, performance, log, score)
    performance, _ = in_other_key(performance, score, -route.semitones, log)
    places = _Places(score, performance, route.steps.ticks)
    sections: list[Section] = []
    covered: list[tuple[int, int]] = []
    later: list[Section] = []
    lost: list[int] = []
    for passage in route.passages:
        own = list(places.sections(passage, lost))
        spans: list[tuple[int, int, int]] = []
        reached = passage.start
        for start, end in [*sorted(covered), (passage.end, passage.end)]:
            if reached < min(start, passage.end):
                add_span(spans, reached, min(start, passage.end), reached)
            reached = max(reached, end)
        sections += moved_sections(own, spans)
        later += own if covered else ()
        covered.append((passage.start, passage.end))
    result = replace(
        score,
        sections=_in_order(sections),
        analyst=performance.analyst,
        chord_table=performance.chord_table,
        trees=performance.trees if performance.has_pulse else [],
    )
    _report(result, performance, later, lost, log)
    roles = {(written.start, written.midi): note.role for written, note in reversed(route.pairs)}

    def marked(note: Note) -> Note:
        role = note.role if note.grace else roles.get((note.start, note.midi), note.role)
        return note if role == note.role else replace(note, role=role)

    result.parts = [p if p.percussion else replace(p, notes=list(map(marked, p.notes))) for p in score.parts]
    return result


def _in_order(sections: list[Section]) -> list[Section]:
    """With the parts of one that a jump cut joined again."""
    ordered = sorted(sections, key=attrgetter("start"))
    return moved_sections(ordered, [(0, ordered[-1].end, 0)]) if ordered else []


def _report(result: Piece, performance: Piece, later: list[Section], lost: list[int], log: Log) -> None:
    if lost:
        message = f"the score has no place of their own for {counted(len(lost), 'label')}; the first is here"
        log.warn("label-outside", message, performance.place(lost[0]))
    differing = (s for s in later if not (first := result.section_at(s.start)) or first.chord != s.chord)
    if other := next(differing, None):
        message = "this is played again with other chords; those of the first time are used"
        log.warn("label-outside", message, result.place(other.start))
    if performance.trees and not result.trees:
        log.warn(
            "tree-outside", "the trees name places in the performance, and are left out; --tree makes one"
        )


class _Places:
    """The places of a score at which a label can stand."""

    def __init__(self, score: Piece, performance: Piece, steps: list[int]) -> None:
        self.score, self.performance, self.steps, self.clock = score, performance, steps, Clock(performance)
        self.has_pulse = performance.has_pulse

    def sections(self, passage: Passage, lost: list[int]) -> Iterator[Section]:
        back, (since, *_, until) = passage.warp.inverse(), passage.warp.targets
        all_sections = self.performance.sections
        first = bisect_right(all_sections, since, key=attrgetter("end"))
        reached = passage.start
        for section in all_sections[first : bisect_left(all_sections, until, key=attrgetter("start"))]:
            start, end = (
                min(max(self._settled(tick, back(tick), passage), reached), passage.end)
                for tick in (max(section.start, since), min(section.end, until))
            )
            is_new = self.clock.seconds(section.start) > self.clock.seconds(since) - _UNHEARD
            if start < end:
                yield replace(section, start=start, end=end) if is_new else section.continued(start, end)
                reached = end
            elif section.start >= since and section.end <= until and not section.carried:
                lost.append(section.start)

    def _settled(self, played: int, tick: int, passage: Passage) -> int:
        score, seconds = self.score, self.clock.seconds(played)
        index = score.measure_index(tick)
        measure = score.measures[index]
        if self.has_pulse:
            own, offset = self.performance.locate(played)
            known = measure.start + round(offset * score.resolution)
            if self.performance.measures[own].mc == measure.mc and abs(passage.warp(known) - played) <= 1:
                return known
        downbeat, step = measure.start - score.lead_in(index), nearest_tick(self.steps, tick)
        beat = round(measure.meter.beat_quarters * score.resolution)
        on_beat = min(max(downbeat + round((tick - downbeat) / beat) * beat, measure.start), measure.end)

        def distance(place: int) -> float:
            return abs(self.clock.seconds(passage.warp(place)) - seconds)

        return step if distance(step) <= _UNHEARD else min(step, on_beat, measure.end, key=distance)
