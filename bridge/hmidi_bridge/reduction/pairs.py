"""The files of a folder of examples."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import conversion
from ..conversion import Source
from ..errors import InputError, Log, MismatchError
from ..options import Options
from ..storage import files
from ..storage.cells import cell_number, table_rows
from ..storage.decoding import text_lines
from .examples import Example, Strokes, example_of
from .progress import Progress, ignored

_NAME = re.compile(r"([^.].*)\.(ensemble|piano|melody)\.\w+", re.IGNORECASE)


class Paths(NamedTuple):
    ensemble: str
    piano: str
    melody: str = ""


def pairs_in(folders: Iterable[str], log: Log) -> list[Paths]:
    pairs = []
    for folder in folders:
        found: defaultdict[str, dict[str, str]] = defaultdict(dict)
        try:
            names = sorted(os.listdir(folder))
        except OSError as error:
            raise InputError(f"cannot be read as a folder: {error.strerror}", file=folder) from None
        for match in filter(None, map(_NAME.fullmatch, names)):
            path = os.path.join(folder, match[0])
            if (first := found[match[1].casefold()].setdefault(match[2].lower(), path)) != path:
                with log.about(path):
                    log.warn("pair-left-out", f"this file is not used, since {os.path.basename(first)} is")
        whole = [Paths(**roles) for roles in found.values() if {"ensemble", "piano"} <= set(roles)]
        for roles in found.values():
            if missing := [role for role in ("ensemble", "piano") if role not in roles]:
                with log.about(next(iter(roles.values()))):
                    log.warn("pair-left-out", f"there is no file NAME.{missing[0]}.EXT to go with this one")
        if not whole:
            raise InputError("there is no pair named like NAME.ensemble.mxl and NAME.piano.mxl", file=folder)
        pairs += whole
    return pairs


class Pair(NamedTuple):
    ensemble: Source
    piano: Source
    melody: Strokes | None = None


def examples_of(pairs: Sequence[Paths], log: Log, progress: Progress = ignored) -> list[Example]:
    def loaded() -> Iterator[Pair]:
        for index, paths in enumerate(pairs):
            with log.about(paths.melody):
                melody = _melody(files.read_whole(paths.melody), log) if paths.melody else None
            yield Pair(conversion.load(paths.ensemble), conversion.load(paths.piano), melody)
            progress((index + 1) / len(pairs))

    return examples_from(loaded(), log)


def examples_from(pairs: Iterable[Pair], log: Log) -> list[Example]:
    """A pair that does not line up is left out with a warning, unless no other is left."""
    examples, faults = [], []
    for pair in pairs:
        # What is amiss in their labels or signs does not matter here.
        ensemble, piano = (conversion.parse(source, Options(), Log()) for source in pair[:2])
        try:
            examples.append(example_of(ensemble, piano, pair.melody, log))
        except MismatchError as fault:
            faults.append(fault)
    for found in faults if examples else faults[:-1]:
        with log.about(found.file):
            log.warn("pair-left-out", found.cause, found.place)
    if not examples:
        raise faults[-1]
    return examples


def _melody(data: bytes, log: Log) -> Strokes:
    """A table with the columns `onset`, in quarters from the start, and `pitch`, as MIDI numbers it."""
    lines = text_lines(data, log)
    first = next((index for index, line in enumerate(lines) if "onset" in line.lower()), 0)
    delimiter = next((sign for sign in "\t;," if sign in lines[first]), " ")
    rows = table_rows(lines, delimiter, first)
    header = [cell.strip().lower() for cell in next(rows, (0, []))[1]]
    if not {"onset", "pitch"} <= set(header):
        raise InputError("a melody's table needs the columns onset and pitch", f"line {first + 1}")
    quarters, keys = [], []
    for number, cells in rows:
        named = dict(zip(header, cells, strict=False))
        onset, pitch = (cell_number(named.get(name, "").strip()) for name in ("onset", "pitch"))
        if onset is None or pitch is None or not 0 <= onset < 10**6 or pitch not in range(128):
            raise InputError(
                "the onset must be a number of quarters, and the pitch 0 to 127", f"line {number}"
            )
        quarters.append(float(onset))
        keys.append(int(pitch))
    if not keys:
        raise InputError("the melody's table has no notes")
    return Strokes(np.array(quarters), np.array(keys))
