"""The automatic analysis."""

import os
from dataclasses import replace

from ..conversion import Input
from ..errors import Notice
from ..model import Piece
from ..options import Options
from .job import Job


def analyze(
    source: Piece | Input,
    *,
    replace: bool = False,
    model: str | os.PathLike[str] | None = None,
    strict: bool = False,
) -> Piece:
    """The piece with chords, keys, numerals and cadences. Its own labels stay, unless `replace` is set."""
    from ..analysis import analyze as analysed

    job = Job([], strict)
    piece = job.piece(source, Options())
    with job.log.about(piece.source):
        result = analysed(piece, job.log, replace_labels=replace, model=os.fspath(model) if model else None)
    return _with_warnings(result, piece.warnings + job.finish())


def _with_warnings(piece: Piece, warnings: list[Notice]) -> Piece:
    return replace(piece, warnings=warnings)
