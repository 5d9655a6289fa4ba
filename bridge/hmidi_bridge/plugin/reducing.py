"""The piano reduction of the open score or its selection."""

import os
import re
from dataclasses import replace
from itertools import count
from pathlib import Path

from ..analysis import analyze
from ..errors import InputError, Log
from ..model import Piece
from ..model.plain_data import Fields
from ..model.timeline import rearranged
from ..reduction.reducer import Settings, reduced
from ..storage import limits
from .folders import documents_folders
from .open_score import OpenScore


def reduction(request: Fields, score: OpenScore, span: tuple[int, int] | None, log: Log) -> tuple[Piece, str]:
    """With the words that say what it is of."""
    chosen = request.child("options", "the options")
    has_labels = chosen.flag("symbols") or chosen.flag("numerals")
    shows_analysis = has_labels or chosen.flag("color_nonchord")
    piece = score.sounding(with_labels=True, with_repeats=span is None, with_signs=True)
    solos = set(request.numbers("solo", 0, len(piece.parts) - 1) if "solo" in request else ())
    parts, what = list(range(len(piece.parts))), "the whole score"
    if span:
        # The whole score is the context, also of a selection.
        piece = analyze(piece, log) if shows_analysis else piece
        first, last = piece.measure_index(span[0]), piece.measure_index(span[1] - 1)
        numbers = piece.measures[first].number, piece.measures[last].number
        what = f"measure {numbers[0]}" if first == last else f"measures {numbers[0]} to {numbers[1]}"
        if len(selected := _selected_parts(request, score)) not in (0, 1, len(parts)):
            parts = sorted(selected | solos)
            what += f" of {', '.join(piece.parts[index].name or str(index + 1) for index in parts)}"
        piece = replace(piece, parts=[piece.parts[index] for index in parts])
        if last - first + 1 < len(piece.measures):
            piece = rearranged(piece, range(first, last + 1))
    if solos >= set(parts):
        raise InputError("no notes are left for the piano; untick a solo part")
    # A part's name can be a number, so each soloist is given by an id.
    piece = replace(
        piece, parts=[replace(part, id=f"#{n}") for n, part in zip(parts, piece.parts, strict=True)]
    )
    settings = Settings(chosen.text("level") or "full", [f"#{n}" for n in solos], None, shows_analysis)
    piano = reduced(piece, settings, log)
    return replace(piano, source="", sections=piano.sections if has_labels else []), what


def _selected_parts(request: Fields, score: OpenScore) -> set[int]:
    """A range within one part is only a way to choose measures."""
    first, last = (*request.numbers("staves", 0, limits.NOTES), 0, 0)[:2] if "staves" in request else (0, 0)
    return {part for part, _ in score.snapshot.staves[first : last + 1]}


def free_path(folder: str, name: str) -> str:
    """An earlier reduction may have been edited since, so none is replaced."""
    home = Path.home()
    if not folder or Path(folder) == home:
        folder = str(next((path for path in documents_folders(home) if path.is_dir()), home))
    stem = re.sub(r'[\x00-\x1f\\/:*?"<>|]', "_", name).strip(". ")[:60] or "score"
    paths = (os.path.join(folder, f"{stem}.reduced{f'-{n}' * (n > 1)}.musicxml") for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))
