"""The steps from an ensemble's piece to the piano's."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from ..errors import InputError, Log, UsageError
from ..formats import ENGRAVED
from ..labels.resolve import part_index
from ..model import Note, Part, Piece
from ..notation.transcribing.instruments import instrument_of
from ..notation.transcribing.loudness import dynamic_marks
from ..options import Options
from . import directions
from .choir import close_score, seats_of
from .grips import grips_of
from .hands import searched
from .holding import presses_of
from .levels import LEVELS
from .models import Model, shipped
from .picking import opinion
from .progress import Progress, ignored
from .rhythms import without_cross_rhythms
from .source import analysed, as_written, on_beats, pitched_parts
from .staves import notes_of
from .tones import Tones
from .worth import outline_of, worth_of


class Settings(NamedTuple):
    level: str = "full"
    solo: Sequence[str] = ()
    """Parts by name, id or number from 1."""
    model: Model | None = None
    shows_analysis: bool = False
    """Otherwise the result has only the labels that the source has."""


def shows_analysis(options: Options, format: str) -> bool:
    """A page has it only on request, since it is in a pianist's way."""
    return options.labels != "auto" or options.color_nonchord or options.tree or format not in ENGRAVED


def reduced(piece: Piece, settings: Settings, log: Log, progress: Progress = ignored) -> Piece:
    if settings.level not in LEVELS:
        raise UsageError(f"there is no level {settings.level!r}; the levels are {', '.join(LEVELS)}")
    pitched_parts(piece)
    solos = sorted({part_index(piece, str(name)) for name in settings.solo})
    if set(pitched_parts(piece)) <= set(solos):
        raise InputError("no notes are left for the piano; leave a part out of --solo")
    progress(0.1)
    piece = on_beats(piece, log)
    source = analysed(piece, log)
    if not settings.shows_analysis:
        source = replace(source, sections=piece.sections, analyst=piece.analyst)
    has_roles = settings.shows_analysis or any(note.role for part in piece.parts for note in part.notes)
    progress(0.4)
    # Two tracks may become one part, so a soloist is known by a mark from here on.
    parts = [
        replace(part, id=f"solo{index}") if index in solos else replace(part, id="")
        for index, part in enumerate(source.parts)
    ]
    source = as_written(replace(source, parts=parts), log)
    soloists = [replace(part, id="") for part in source.parts if part.id]
    ensemble = replace(source, parts=[part for part in source.parts if not part.id])
    _report_losses(ensemble, log)
    piano = _piano(ensemble, settings, lambda share: progress(0.5 + 0.35 * share))
    parts = [part if has_roles else _without_roles(part) for part in (*soloists, piano)]
    return replace(source, parts=parts, trees=[], warnings=[])


def _without_roles(part: Part) -> Part:
    return replace(part, notes=[replace(note, role="") if note.role else note for note in part.notes])


def _report_losses(piece: Piece, log: Log) -> None:
    def names(parts: list[Part]) -> str:
        return ", ".join(dict.fromkeys(part.name or "a part with no name" for part in parts))

    if drums := [part for part in piece.parts if part.percussion and part.notes]:
        log.warn("percussion-left-out", f"a piano cannot play the unpitched notes of {names(drums)}")
    if sung := [part for part in piece.parts if any(note.lyrics for note in part.notes)]:
        log.warn(
            "lyrics-left-out", f"the piano has no place for the words of {names(sung)}; --solo keeps a singer"
        )
    if piece.trees:
        log.warn("trees-lost", "the trees are about the ensemble's notes, so the reduction is without them")


def _piano(piece: Piece, settings: Settings, progress: Progress) -> Part:
    parts, level = pitched_parts(piece), LEVELS[settings.level]
    tones = Tones(piece, parts)
    keeps_all = settings.model is None and settings.level == "full"
    seats = None if settings.model else seats_of(tones)
    if seats is not None and not keeps_all:
        # The inner voices become a chord on each beat.
        level = level._replace(
            accompaniment_pace=0.99 * tones.pulse.lasts(0, min(tones.pulse.beat(0), piece.resolution))
        )
    elif seats is not None:
        leads = [directions.Lead(0, piece.end, int(tones.part[seats.argmin()]))]
        return _with_directions(close_score(tones, seats), piece, leads, parts, has_cues=False)
    only = piece.parts[parts[0]]
    if keeps_all and len(parts) == 1 and only.notated and only.staves == instrument_of(only).staves == 2:
        return replace(only, notes=[replace(note, lyrics=()) if note.lyrics else note for note in only.notes])
    chosen = opinion(tones, settings.model or shipped())
    if not chosen.is_kept.any():
        raise InputError("no note is kept; lower the threshold, or choose other features or another model")
    outline = outline_of(tones, chosen)
    worth = worth_of(tones, chosen, outline, level)
    left, right = (
        without_cross_rhythms(chords, tones, outline)
        for chords in searched(tones, worth, outline, grips_of(tones, worth, level), level, progress)
    )
    notes = notes_of(presses_of(tones, (left, right), outline, level), tones, level)
    return _with_directions(
        notes, piece, directions.leads_of(tones, outline, chosen.melody), parts, has_cues=seats is None
    )


def _with_directions(
    notes: list[Note], piece: Piece, leads: list[directions.Lead], parts: list[int], has_cues: bool
) -> Part:
    piano = Part("Piano", notes, staves=2, notated=True)
    marks = list(directions.dynamics(piece, leads, parts))
    if not marks and not any(piece.parts[index].notated for index in parts):
        marks = dynamic_marks(piano, piece)
    marks += directions.slurs(piece, leads, notes)
    marks += directions.cues(piece, leads, parts) if has_cues else ()
    return replace(piano, marks=sorted(marks, key=attrgetter("start")))
