"""An analysis, with its spellings, note roles and trees, moved onto a target piece."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from math import lcm

from ..errors import Log, MismatchError
from ..model import Note, Part, Piece, Section
from ..model.timeline import Span, moved_sections, rescaled
from ..model.tree import Position, Tree, with_positions
from .by_measures import chord_fit, pairings, placed
from .by_notes import SLOTS_PER_QUARTER, Match, best_match, onsets

_SAME_PIECE = 0.7
_SAME_NOTES = 0.9
_GOOD_FIT, _POOR_FIT, _NO_FIT = 0.7, 0.45, 0.36
_ENOUGH_TO_JUDGE = 16


def transfer(analysis: Piece, target: Piece, log: Log, offset: int | None = None) -> Piece:
    """The target with the analysis in place of its own, at a resolution that holds both."""
    resolution = lcm(analysis.resolution, target.resolution)
    analysis, target = rescaled(analysis, resolution), rescaled(target, resolution)
    notes = onsets(analysis), onsets(target)
    if all(notes):
        spans = _accepted(best_match(analysis, target, notes), target, log)
        sections = moved_sections(analysis.sections, spans)
    else:
        sections, spans = _by_measures(analysis, target, log)
    if not analysis.sections and not analysis.trees:
        log.warn("no-harmony", "the analysis has no chords or keys; `analyze` can make them")
    _report_left_out(analysis, target, sections, spans, log)
    result = replace(
        target,
        sections=sections,
        analyst=analysis.analyst,
        composer=target.composer or analysis.composer,
        chord_table=analysis.chord_table,
        parts=_marked_parts(analysis, target, spans),
    )
    result.trees = _moved_trees(analysis, result, spans, log)
    return result


def _mismatch(target: Piece, reason: str) -> MismatchError:
    return MismatchError(f"this is a different piece from {target.source or 'the target'}: {reason}")


def _accepted(match: Match, target: Piece, log: Log) -> list[Span]:
    spans, _, share = match
    if share < _SAME_PIECE:
        raise _mismatch(target, f"at best {share:.0%} of their notes agree")
    if share < _SAME_NOTES:
        log.warn("notes-differ", f"only {share:.0%} of the notes agree with {target.source or 'the target'}")
    return spans


def _by_measures(analysis: Piece, target: Piece, log: Log) -> tuple[list[Section], list[Span]]:
    if analysis.parts and analysis.addressing == target.addressing == "written":
        # Two scores, one of them a chart with no notes: only their measures can tell.
        counts = [max(measure.mc for measure in piece.measures) for piece in (analysis, target)]
        if counts[0] != counts[1]:
            raise _mismatch(target, f"it has {counts[0]} measures, and that has {counts[1]}")
    choices = [placed(analysis, target, pairing) for pairing in pairings(analysis, target)]
    if analysis.addressing == "written" and target.addressing == "played" and not analysis.order:
        # A table that was made from this MIDI file has its times.
        is_as_long = abs(analysis.end - target.end) < target.resolution // 2
        whole = [(0, target.end, 0)]
        choices.insert(0 if is_as_long else len(choices), (moved_sections(analysis.sections, whole), whole))
    fits = [chord_fit(sections, target) for sections, _ in choices]
    best = max(range(len(choices)), key=lambda index: (fits[index] or 0) - 0.03 * index)
    (sections, spans), fit = choices[best], fits[best]
    if fit is not None and len(sections) >= _ENOUGH_TO_JUDGE:
        if fit < _NO_FIT:
            raise _mismatch(target, f"only {fit:.0%} of the notes belong to its chords")
        if fit < _POOR_FIT:
            log.warn("poor-fit", f"only {fit:.0%} of the notes belong to the chords; is it the same piece?")
    reached = target.measure_index(sections[-1].end - 1) + 1 if sections else 0
    if target.addressing == "played" and _ENOUGH_TO_JUDGE <= reached < 0.8 * len(target.measures):
        message = (
            f"the analysis ends in measure {reached} of {len(target.measures)}; if the MIDI file plays out "
            "repeats, embed the analysis in the score first, and then that score in the MIDI file"
        )
        log.warn("analysis-ends-early", message)
    return sections, spans


class _Places:
    """Where ticks of the analysis are in the target."""

    def __init__(self, spans: list[Span]) -> None:
        self.spans: list[Span] = []
        for start, end, to in sorted(spans):
            covered = max(self.spans[-1][1] if self.spans else 0, start)
            if covered < end:
                self.spans.append((covered, end, to + covered - start))

    def get(self, tick: int) -> int | None:
        index = bisect_right(self.spans, tick, key=lambda span: span[0]) - 1
        start, end, to = self.spans[index] if index >= 0 else (0, 0, 0)
        return to + tick - start if tick < end else None


def _report_left_out(
    analysis: Piece, target: Piece, placed_sections: list[Section], spans: list[Span], log: Log
) -> None:
    places = _Places(spans)
    labels = [
        s for s in analysis.sections if not s.carried and (s.chord or s.symbol or s.numeral or s.figures)
    ]
    left = [section for section in labels if places.get(section.start) is None]
    if not left:
        return
    used = {
        (analysis.measure_at(s.start).mc, s.chord, s.key) for s in labels if places.get(s.start) is not None
    }
    repeats = any(m.repeat_times or m.da_capo or m.dal_segno for m in target.measures)
    if analysis.addressing == "played" and repeats:
        # Later passes of a repeat have no place of their own, which matters only where they differ.
        heard = {(chord, key) for _, chord, key in used}
        left = [section for section in left if (section.chord, section.key) not in heard]
    else:
        left = [s for s in left if (analysis.measure_at(s.start).mc, s.chord, s.key) not in used]
    has_notes = any(part.notes for part in analysis.parts)
    is_long = len(left) > max(8, 0.2 * len(labels)) and (chord_fit(placed_sections, target) or 0) < _GOOD_FIT
    if not has_notes and (len(left) == len(labels) or is_long):
        raise _mismatch(target, f"{len(left)} of its {len(labels)} labels lie outside that piece's measures")
    if left:
        message = f"{len(left)} label(s) have no place in {target.source or 'the target'} and are left out"
        log.warn("label-outside", message, analysis.place(left[0].start))


def _marked_parts(analysis: Piece, target: Piece, spans: list[Span]) -> list[Part]:
    """The target's parts with the analysis's note roles, and its spellings where the target is MIDI."""
    slot = max(target.resolution // SLOTS_PER_QUARTER, 1)
    marked = sorted(
        (
            note
            for part in analysis.parts
            if not part.percussion
            for note in part.notes
            if note.pitch or note.role
        ),
        key=lambda note: note.start,
    )
    starts = [note.start for note in marked]
    found: dict[tuple[int, int], Note] = {}
    for start, end, to in spans:
        for note in marked[bisect_left(starts, start) : bisect_left(starts, end)]:
            place = ((note.start + to - start) // slot, note.midi)
            if note.role or place not in found:
                found[place] = note
    if not found:
        return target.parts
    respell = not all(note.pitch for part in target.parts if not part.percussion for note in part.notes)
    respell = respell or target.addressing == "played"

    def updated(note: Note) -> Note:
        # A grace note is played a little before its written place.
        places = ((note.start // slot + step, note.midi) for step in (0, 1, -1, 2, 3, 4))
        twins = [found.get(place) for place in places]
        pitch = next((twin.pitch for twin in twins if twin and respell), None)
        role = next((twin.role for twin in twins[: 3 if respell else 1] if twin), note.role)
        return replace(note, pitch=pitch or note.pitch, role=role)

    return [
        part if part.percussion else replace(part, notes=list(map(updated, part.notes)))
        for part in target.parts
    ]


def _moved_trees(analysis: Piece, target: Piece, spans: list[Span], log: Log) -> list[Tree]:
    if not analysis.trees:
        return []
    places = _Places(spans)
    starts = {measure.mc: measure for measure in reversed(analysis.measures)}

    def moved(position: Position, is_end: bool) -> Position:
        measure = starts.get(position.mc)
        offset = round(position.offset * analysis.resolution)
        # The end of a span can lie on a barline, and belongs to the measure before it.
        back = int(is_end and offset > 0)
        tick = places.get(measure.start + offset - back) if measure else None
        if tick is None:
            log.warn_once(
                "tree-outside", "a tree points at music that the target does not have", str(position)
            )
            return position
        home = target.measure_at(tick)
        return Position(home.mc, target.quarters(tick + back - home.start))

    return [with_positions(tree, moved) for tree in analysis.trees]
