"""The automatic analysis, its training, and comparing two analyses."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal, Unpack

from ..conversion import Input
from ..errors import Notice, UsageError
from ..model import Piece
from ..options import Options
from .job import Choices, Job

Path = str | os.PathLike[str]


def analyze(
    source: Piece | Input,
    *,
    replace: bool = False,
    model: Path | None = None,
    style: Literal["auto", "classical", "pop"] = "auto",
    keep_barlines: bool = False,
    strict: bool = False,
) -> Piece:
    """The piece with chords, keys, numerals and cadences. Its own labels stay, unless `replace` is set.

    `style` chooses the conventions. The result's `analyst` says which were used.
    """
    from ..analysis import analyze_with_style

    job = Job([], strict)
    piece = job.piece(source, Options())
    with job.log.about(piece.source):
        path = os.fspath(model) if model else None
        result, _ = analyze_with_style(
            piece, job.log, replace_labels=replace, model=path, style=style, keep_barlines=keep_barlines
        )
    return _with_warnings(result, piece.warnings + job.finish())


def _with_warnings(piece: Piece, warnings: list[Notice]) -> Piece:
    return replace(piece, warnings=warnings)


def compare(
    reference: Piece | Input,
    other: Piece | Input,
    *,
    warnings: list[Notice] | None = None,
    strict: bool = False,
    **choices: Unpack[Choices],
) -> dict[str, Any]:
    """How far two analyses of a piece agree and where they differ, as `compare --format json` gives it."""
    from ..report import comparison
    from ..report.comparison_text import comparison_data

    job, options = Job(warnings, strict), Options(**choices)
    pieces = job.piece(reference, options), job.piece(other, options)
    result = comparison.compare(*pieces, job.log, options.offset)
    job.finish()
    return comparison_data(result)


def train_analysis(
    folders: Path | Sequence[Path],
    output: Path,
    *,
    start: Path | None = None,
    dev: Path | Sequence[Path] = (),
    style: Literal["auto", "classical", "pop"] = "auto",
    epochs: int | None = None,
    rate: float | None = None,
    dropout: float | None = None,
    width: int | None = None,
    depth: int | None = None,
    seeds: Sequence[int] = (1,),
    report: Callable[[str], None] | None = None,
    warnings: list[Notice] | None = None,
    strict: bool = False,
) -> bytes:
    """A model for `analyze`, which also goes to `output`, with its checkpoints beside it.

    `start` is a model to go on from, or "shipped". `report` gets a line for each epoch.
    """
    from ..analysis.training.plan import Plan
    from ..conversion.labelled import examples_in
    from ..storage import files

    def names(paths: Path | Sequence[Path]) -> list[str]:
        return [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]

    job, origin = Job(warnings, strict), os.fspath(start) if start else None
    chosen = {"epochs": epochs, "rate": rate, "dropout": dropout, "width": width, "depth": depth}
    plan = Plan(os.fspath(output), origin, style, seeds, **chosen)
    if not names(folders):
        raise UsageError("give at least one folder to learn from")
    examples, held_out = (examples_in(names(paths), style, job.log) for paths in (folders, dev))
    job.finish()
    model = plan.trained(examples, held_out, 1, report)
    files.write_whole(os.fspath(output), model)
    return model
