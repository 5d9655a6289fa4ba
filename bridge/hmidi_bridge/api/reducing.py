"""Piano reduction, and its training."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, Unpack

from .. import conversion
from ..conversion import Input
from ..errors import Notice
from ..model import Piece
from ..options import Options
from .job import Choices, Job, Output, format_for

Path = str | os.PathLike[str]


def reduce(
    source: Piece | Input,
    output: Output | None = None,
    *,
    level: Literal["easy", "medium", "full"] = "full",
    solo: str | int | Sequence[str | int] = (),
    model: Path | None = None,
    threshold: float | None = None,
    features: str | Sequence[str] | None = None,
    division: float | None = None,
    format: str | None = None,
    strict: bool = False,
    **choices: Unpack[Choices],
) -> Piece:
    """The piece for piano, which also goes to `output` if one is given, by default as MusicXML.

    It has the source's labels, or with `labels` the analysis too. What was left out is in its `warnings`.
    """
    from ..reduction.models import chosen_model
    from ..reduction.reducer import Settings, reduced, shows_analysis

    job, options = Job([], strict), Options(**choices)
    format = format_for(output, format, "musicxml")
    settings = Settings(
        level,
        [str(name) for name in ([solo] if isinstance(solo, str | int) else solo)],
        chosen_model(os.fspath(model) if model else None, threshold, features, division),
        shows_analysis(options, format),
    )
    piece = job.piece(source, options)
    with job.log.about(piece.source):
        result = reduced(piece, settings, job.log)
    job.deliver(b"" if output is None else conversion.render(result, format, options, job.log), output)
    return replace(result, warnings=piece.warnings + job.log.notices)


def train_reduction(
    folders: Path | Sequence[Path],
    output: Output | None = None,
    *,
    features: str | Sequence[str] | None = None,
    division: float | None = None,
    from_scratch: bool = False,
    seed: int = 0,
    warnings: list[Notice] | None = None,
    strict: bool = False,
) -> bytes:
    """A model's file, learned from the pairs NAME.ensemble.EXT and NAME.piano.EXT in the folders."""
    from ..reduction.models import learning_settings, serialised
    from ..reduction.pairs import examples_of, pairs_in
    from ..reduction.training import trained

    job, settings = Job(warnings, strict), learning_settings(features, division)
    paths = [folders] if isinstance(folders, str | os.PathLike) else folders
    examples = examples_of(pairs_in([os.fspath(path) for path in paths], job.log), job.log)
    return job.deliver(serialised(trained(examples, settings, from_scratch=from_scratch, seed=seed)), output)
