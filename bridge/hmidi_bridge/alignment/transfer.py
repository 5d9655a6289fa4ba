"""An analysis, with its spellings, note roles and trees, moved onto a target piece, or refused."""

from contextlib import suppress
from dataclasses import replace
from math import lcm

from ..errors import Log, MismatchError
from ..model import Piece
from ..model.attacks import is_freely_played
from ..model.outline import Outline
from ..model.timeline import moved_sections, rescaled
from .belongings import marked_parts, moved_trees
from .by_chords import Placement, Search
from .by_notes import Onset, best_match, best_match_in_any_octave, onsets
from .transposing import fifths_for, in_key_of, interval_name, transposed, transposed_section
from .verdict import Verdict

_SAME_PIECE, _SAME_NOTES = 0.7, 0.9
_ENOUGH_FOR_A_KEY = 8
"""Fewer moments than this can be found in some key in any piece."""


def transfer(analysis: Piece, target: Piece, log: Log, offset: int | None = None) -> Piece:
    """The target with the analysis in place of its own, at a resolution that holds both.

    With an `offset` they are lined up by measure, whatever the notes say, the analysis so many later.
    """
    if is_freely_played(analysis) or is_freely_played(target):
        from .played.cases import transfer_played

        return transfer_played(analysis, target, log, offset, _on_the_grid)
    try:
        return _on_the_grid(analysis, target, log, offset)
    except MismatchError:
        # A sequencer may have rounded free playing to its own grid, or count in other note values.
        if offset is None and "played" in (analysis.addressing, target.addressing):
            from .played.cases import by_following

            with suppress(MismatchError):
                return by_following(analysis, target, log)
        raise


def _on_the_grid(analysis: Piece, target: Piece, log: Log, offset: int | None) -> Piece:
    if isinstance(analysis, Outline):
        # Sequencers write C major whatever the key is.
        is_settled = any(sign.sharps or target.addressing != "played" for sign in target.signatures[:1])
        settled = [n for n in analysis.assumptions if is_settled or n.id != "guessed-key"]
        log.notices[:] = (notice for notice in log.notices if notice not in settled)
    analysis, target = _at_one_resolution(analysis, target)
    verdict = Verdict(analysis, target, log)
    notes = onsets(analysis), onsets(target)
    any_octave = False
    if offset is not None:
        search = Search(analysis, target)
        placement = search.forced(offset)
        verdict.on_forced(placement, search)
    elif all(notes):
        placement, any_octave = _by_notes(analysis, target, notes, verdict)
    else:
        placement = Search(analysis, target).best()
        verdict.on_chords(placement)
    if not analysis.sections and not analysis.trees:
        log.warn("no-harmony", "the analysis has no chords or keys; `analyze` can make them")
    verdict.on_left_out(placement, is_forced=offset is not None)
    sections = placement.sections
    if placement.semitones:
        fifths = fifths_for(placement.semitones, analysis, target)
        message = (
            f"{verdict.name} is {interval_name(placement.semitones)}, so the chords and keys are transposed"
            f"{', without the trees' * bool(analysis.trees)}; --offset 0 leaves them as they are"
        )
        log.warn("transposed", message)
        analysis, any_octave = transposed(analysis, fifths), True
        sections = [transposed_section(section, fifths) for section in sections]
    result = replace(
        target,
        sections=sections,
        analyst=analysis.analyst,
        composer=target.composer or analysis.composer,
        chord_table=analysis.chord_table,
        parts=marked_parts(analysis, target, placement.spans, any_octave),
    )
    result.trees = moved_trees(analysis, result, placement.spans, log)
    return result


def _at_one_resolution(analysis: Piece, target: Piece) -> tuple[Piece, Piece]:
    resolution = lcm(analysis.resolution, target.resolution)
    if isinstance(analysis, Outline):
        analysis = in_key_of(analysis, target) if analysis.keyless else analysis
        if analysis.unit == "seconds":
            # Seconds are rounded to the target's own ticks.
            return analysis, target
        analysis = replace(analysis, cut=analysis.cut * resolution // analysis.resolution)
    return rescaled(analysis, resolution), rescaled(target, resolution)


def _by_notes(
    analysis: Piece, target: Piece, notes: tuple[list[Onset], list[Onset]], verdict: Verdict
) -> tuple[Placement, bool]:
    """By the same notes, by the same in another octave or key, or as a tune and its accompaniment.

    The flag tells that octaves do not count.
    """
    match, semitones, any_octave = best_match(analysis, target, notes), 0, False
    if match.containment < _SAME_NOTES:
        loose, up = best_match_in_any_octave(analysis, target, notes)
        moments = min(len({tick for tick, _ in side}) for side in notes)
        is_better = match.containment < _SAME_PIECE or (up and loose.containment > match.containment)
        # The few notes of a sparse part are found in some key among the many of a full one.
        is_better = is_better and (
            not up or loose.agreement >= _SAME_PIECE or moments >= 3 * _ENOUGH_FOR_A_KEY
        )
        if is_better and loose.containment >= _SAME_NOTES and moments >= (_ENOUGH_FOR_A_KEY if up else 2):
            match, semitones, any_octave = loose, up, True
    sections = moved_sections(analysis.sections, match.spans)
    if any_octave or min(match.agreement, match.containment) < _SAME_PIECE:
        search = Search(analysis, target)
        placement = search.best()
        if match.containment < _SAME_PIECE or verdict.prefers_chords(
            placement, search.sound.fit(sections, semitones)
        ):
            verdict.on_other_notes(placement, match.containment)
            return placement, False
    if match.containment < _SAME_NOTES:
        verdict.log.warn(
            "notes-differ", f"only {match.containment:.0%} of the notes agree with {verdict.name}"
        )
    elif any_octave and not semitones:
        verdict.log.warn(
            "other-octave", f"{verdict.name} has the notes in another octave; the chords are the same"
        )
    return Placement(analysis, sections, match.spans, semitones=semitones), any_octave
