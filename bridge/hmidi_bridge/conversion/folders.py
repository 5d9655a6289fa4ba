"""Which of a folder's files are read."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..errors import InputError
from ..formats import FORMATS

MARK = ".hmidi"
SCORES = ("musicxml", "mxl", "mei", "musescore", "kern", "abc")
ANALYSES = ("tsv", "csv", "romantext", "sukola", "json", "lab")
"""Of a folder's files with one name, the first in this order is counted, and else the score or MIDI file."""


def expanded(inputs: Iterable[str], formats: Iterable[str]) -> list[str]:
    """The files named, and in folders those with an extension of these formats."""
    extensions = tuple(extension for name in formats for extension in FORMATS[name].extensions)
    found: dict[str, str] = {}
    for name in inputs:
        paths = list(_walk(name, extensions)) if os.path.isdir(name) else [name]
        if not paths:
            raise InputError(f"the folder has no file that ends in {', '.join(extensions)}", file=name)
        if not os.path.exists(name) and ("*" in name or "?" in name):
            from glob import glob

            paths = sorted(glob(name)) or paths  # The shells of Windows leave this to us.
        for path in paths:
            found.setdefault(os.path.realpath(path), path)
    return list(found.values())


def _walk(folder: str, extensions: tuple[str, ...]) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            if name.lower().endswith(extensions) and not name.startswith("."):
                yield os.path.join(parent, name)


def stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def one_for_each_piece(found: list[str], named: list[str]) -> dict[str, list[str]]:
    """The files to count, each with the others of its name."""
    ranks = [extension for name in (*ANALYSES, *SCORES, "midi") for extension in FORMATS[name].extensions]
    families: defaultdict[object, list[str]] = defaultdict(list)
    for path in found:
        families[path if path in named else (os.path.dirname(path), stem(path).removesuffix(MARK))].append(
            path
        )

    def rank(path: str) -> tuple[bool, int]:
        extension = os.path.splitext(path)[1].lower()
        return not stem(path).endswith(MARK), ranks.index(extension) if extension in ranks else 0

    return {min(family, key=rank): family for family in families.values()}
