"""Which way an analysis goes when it, or its target, is a free performance."""

from collections.abc import Callable
from dataclasses import replace

from ...errors import Log, MismatchError
from ...model import Piece
from ...model.attacks import is_freely_played, struck_notes
from ...model.outline import Outline
from ...model.steady import on_written_beats
from ...model.timeline import rescaled
from ..fit import Sound
from .laying import laid_onto
from .lifting import lifted_into
from .written import as_written

Transfer = Callable[[Piece, Piece, Log, int | None], Piece]
_SAME_TIMES = 0.45
"""The lift of the chords, at which a table's times are those of this very performance."""


def transfer_played(analysis: Piece, target: Piece, log: Log, offset: int | None, plainly: Transfer) -> Piece:
    """`plainly` lines up two pieces that keep to their beats."""
    notes = _onsets(analysis), _onsets(target)
    if offset is None and all(notes) and notes[0] != notes[1]:
        return by_following(analysis, target, log)
    is_timed = isinstance(analysis, Outline) and analysis.unit in ("seconds", "onsets")
    if is_timed or (offset is None and is_freely_played(target) and _has_same_times(analysis, target)):
        if not (is_timed or notes[0] or _starts_on_notes(analysis, target)):
            message = (
                f"{target.source or 'the target'} was played without a click, so these measures are taken as "
                "the file's own; if they are a score's, embed this in the score, and then that score here"
            )
            log.warn("unreliable-beats", message)
        result = plainly(analysis if is_timed else _unmeasured(analysis), _unmeasured(target), log, offset)
        return _with_measures(result, analysis if notes[0] and analysis.has_pulse else target, analysis)
    if analysis.has_pulse:
        analysis = as_written(analysis)
    if target.has_pulse:
        return _by_written_measures(analysis, target, log, offset, plainly)
    if offset is None and is_freely_played(target):
        raise MismatchError(
            f"this has no notes to line up by, and its measures are not those of "
            f"{target.source or 'the target'}, which was played without a click; "
            "embed it in its score first, and then that score here"
        )
    return plainly(analysis, target, log, offset)


def by_following(analysis: Piece, target: Piece, log: Log) -> Piece:
    """By the order of their notes. If both are performances, the analysis serves as the score."""
    is_freer = is_freely_played(target) or (target.addressing == "played" and not is_freely_played(analysis))
    if is_freer:
        result = laid_onto(as_written(analysis) if analysis.has_pulse else analysis, target, log)
    else:
        result = lifted_into(analysis, target, log)
    if not analysis.sections and not analysis.trees:
        log.warn("no-harmony", "the analysis has no chords or keys; `analyze` can make them")
    return result


def _onsets(piece: Piece) -> list[tuple[float, int]]:
    return sorted((note.start / piece.resolution, note.midi) for note in struck_notes(piece))


def _has_same_times(analysis: Piece, target: Piece) -> bool:
    """It is the same performance, or a table that was made from it."""
    if any(part.notes for part in analysis.parts) or not any(s.chord for s in analysis.sections):
        return abs(analysis.end / analysis.resolution - target.end / target.resolution) < 8
    sections = rescaled(analysis, target.resolution).sections
    return sections[-1].start < target.end and Sound(target).fit(sections).lift >= _SAME_TIMES


def _starts_on_notes(table: Piece, target: Piece) -> bool:
    """To the tick, as only a table does that was made from this very performance."""
    starts = {note.start for part in target.parts for note in part.notes}
    sections = rescaled(table, target.resolution).sections
    return 2 * sum(section.start in starts for section in sections) >= len(sections)


def _unmeasured(piece: Piece) -> Piece:
    """With measures that only count its ticks, so that the same times meet."""
    if not piece.has_pulse and piece.addressing == "played":
        return piece
    even = Outline(piece.resolution)
    even.fill_with_measures(piece.end)
    plain = replace(piece, measures=even.measures, addressing="played", trees=[])
    return replace(plain, unit="onsets") if isinstance(plain, Outline) else plain


def _with_measures(result: Piece, owner: Piece, analysis: Piece) -> Piece:
    if not owner.has_pulse:
        return result
    measures = rescaled(replace(owner, parts=[]), result.resolution).measures
    end = measures[-1].end
    sections = [replace(s, end=min(s.end, end)) for s in result.sections if s.start < end]
    return replace(result, measures=measures, sections=sections, addressing="written", trees=analysis.trees)


def _by_written_measures(
    analysis: Piece, target: Piece, log: Log, offset: int | None, plainly: Transfer
) -> Piece:
    steady = on_written_beats(replace(target, sections=[]))
    result = rescaled(
        plainly(analysis, replace(steady.piece, addressing="written"), log, offset), steady.piece.resolution
    )
    return replace(
        target,
        sections=steady.old_sections(result.sections),
        analyst=result.analyst,
        chord_table=result.chord_table,
        trees=result.trees,
    )
