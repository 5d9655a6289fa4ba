"""ABC, as its standard 2.1 has it. We read it ourselves: music21 misplaces notes of ordinary tunes."""

from ...errors import Log
from ...notation.sheet import musicxml_of
from ...options import Options
from ...storage.decoding import text_lines
from ...storage.lines import read_lines
from .tune import Tune


def as_musicxml(data: bytes, log: Log, options: Options | None = None) -> bytes:
    tune = Tune(log)
    read_lines(_joined(text_lines(data, log)), tune.read)
    return musicxml_of(tune.sheet(), options or Options(), log)


def _joined(lines: list[str]) -> list[tuple[int, str]]:
    """By their numbers. One that starts with `+:` goes on from the line before."""
    groups: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines, 1):
        if line.startswith("+:") and groups:
            groups[-1][1].append(line[2:])
        else:
            groups.append((number, [line]))
    return [(number, " ".join(parts)) for number, parts in groups]
