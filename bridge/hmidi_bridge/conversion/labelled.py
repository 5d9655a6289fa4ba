"""Pieces to learn from: scores and MIDI files with labels in them, or with an analysis of the same name."""

import os
from collections.abc import Callable, Iterable

from ..analysis.training.corpus import Example, example_of
from ..errors import BridgeError, InputError, Log
from ..formats import FORMATS
from ..options import Options
from . import load, parse, transferred
from .folders import ANALYSES, SCORES, expanded

# A text file beside a score is more likely its words than its analysis.
_BESIDE = [ending for name in ANALYSES for ending in FORMATS[name].extensions if ending != ".txt"]


def _example(path: str, style: str) -> Example:
    options, unheeded, source = Options(), Log(), load(path)
    beside = next(filter(os.path.isfile, (os.path.splitext(path)[0] + ending for ending in _BESIDE)), None)
    if not beside:
        return example_of(parse(source, options, unheeded), style)
    labels = load(beside)
    piece = transferred(source, parse(labels, options, unheeded), options, unheeded)
    return example_of(piece, style, is_dcml=b"dcml" in labels.data.partition(b"\n")[0].lower())


def examples_in(
    folders: Iterable[str], style: str, log: Log, progress: Callable[[float], object] | None = None
) -> list[Example]:
    """A file that cannot be learned from is left out with a warning."""
    folders, examples = list(folders), []
    for folder in folders:
        if not os.path.exists(folder):
            raise InputError("there is no such folder", file=folder)
    paths = expanded(folders, (*SCORES, "midi"))
    for done, path in enumerate(paths, 1):
        try:
            examples.append(_example(path, style))
        except BridgeError as error:
            with log.about(path):
                log.warn("skipped-file", f"skipped: {error.cause if error.file in ('', path) else error}")
        if progress:
            progress(done / len(paths))
    if folders and not examples:
        raise InputError("there is no labelled score or MIDI file to learn from", file=", ".join(folders))
    return examples
