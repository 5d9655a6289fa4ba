"""A score's analysis, spellings and measures, laid onto a performance of it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace

from ...errors import Log, counted
from ...labels.spelling import spelled_parts
from ...model import Measure, Note, Piece, Section
from ...model.attacks import is_freely_played
from ...model.measure import Moment
from ...model.timeline import moved_sections
from ..transposing import in_other_key
from .judging import believed_route
from .route import Passage, Route


def laid_onto(score: Piece, performance: Piece, log: Log) -> Piece:
    route = believed_route(score, performance, log, performance)
    score, fifths = in_other_key(score, performance, route.semitones, log)
    sections: list[Section] = []
    lost: list[int] = []
    for passage in route.passages:
        for section in moved_sections(score.sections, [(passage.start, passage.end, passage.start)]):
            start, end = passage.warp(section.start), passage.warp(section.end)
            if start < end:
                sections.append(replace(section, start=start, end=end))
            elif not section.carried:
                lost.append(section.start)
    if lost:
        message = f"the performance leaves no time for {counted(len(lost), 'label')}; the first is here"
        log.warn("label-outside", message, score.place(lost[0]))
    twins = {(note.start, note.midi): written for written, note in route.pairs}

    def marked(note: Note) -> Note:
        twin, result = twins.get((note.start, note.midi)), note.moved(note.start, note.duration)
        result.pitch, result.role = (
            (twin.pitch and twin.pitch.transposed(fifths), twin.role) if twin else (None, "")
        )
        return result

    result = replace(
        performance,
        sections=sections,
        parts=[
            p if p.percussion else replace(p, notes=list(map(marked, p.notes))) for p in performance.parts
        ],
        analyst=score.analyst,
        composer=performance.composer or score.composer,
        chord_table=score.chord_table,
        trees=score.trees,
    )
    result.parts = spelled_parts(result)
    if is_freely_played(score):
        # Its measures are only those of another file's clock.
        if score.trees:
            log.warn("tree-outside", "the trees name places in the other performance, and are left out")
        return replace(result, trees=[])
    return replace(result, measures=_measures(route, score, performance), order=[], addressing="written")


def _measures(route: Route, score: Piece, performance: Piece) -> list[Measure]:
    """They fill the file. Silence goes to a measure beside it, and other music gets measures `X1`, `X2`."""
    labels = sorted({tick for section in score.sections for tick in (section.start, section.end)})
    played = [measure for passage in route.passages for measure in _played(passage, score, labels)]
    ticks, usual = [attack.tick for attack in route.attacks], 4 * performance.resolution
    last_mc, others = max(measure.mc for measure in score.measures), 0
    measures: list[Measure] = []
    for measure in [*played, None]:
        reached, start = measures[-1].end if measures else 0, measure.start if measure else performance.end
        if bisect_left(ticks, reached) < bisect_left(ticks, start):
            for tick in range(reached, start, usual):
                others += 1
                measures.append(Measure(tick, min(usual, start - tick), last_mc + others, f"X{others}"))
        elif measures:
            measures[-1].length += max(start - reached, 0)
        elif measure:
            pulse = tuple(Moment(ticks + start, quarters) for ticks, quarters in measure.pulse)
            measure = replace(measure, start=0, length=measure.end, pulse=pulse)
        measures += [measure] if measure else []
    return measures


def _played(passage: Passage, score: Piece, labels: list[int]) -> Iterator[Measure]:
    warp = passage.warp
    for index in range(score.measure_index(passage.start), score.measure_index(passage.end - 1) + 1):
        written = score.measures[index]
        first, last = max(written.start, passage.start), min(written.end, passage.end)
        inside = (own[bisect_right(own, first) : bisect_left(own, last)] for own in (warp.sources, labels))
        start, end = warp(first), warp(last)
        moments = {warp(tick) - start: tick for tick in sorted(set().union(*inside))}
        moments |= {0: first, end - start: last}
        if start < end:
            pulse = tuple(
                Moment(at, score.quarters(tick - written.start)) for at, tick in sorted(moments.items())
            )
            measure = Measure(start, end - start, written.mc, written.number, written.meter, pulse=pulse)
            measure.movement_start, measure.pulse_lead = (
                written.movement_start,
                score.quarters(score.lead_in(index)),
            )
            yield measure
