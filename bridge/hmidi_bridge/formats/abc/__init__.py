"""ABC, as its standard 2.1 has it. We read it ourselves: music21 misplaces notes of ordinary tunes."""

from ...errors import InputError, Log
from ...notation.sheet import musicxml_of
from ...options import Options
from ...storage.decoding import text_lines
from .tune import Tune


def as_musicxml(data: bytes, log: Log, options: Options | None = None) -> bytes:
    tune = Tune(log)
    for number, line in enumerate(text_lines(data, log), 1):
        try:
            tune.read(line.strip(), f"line {number}")
        except InputError as error:
            error.place = f"line {number}"
            raise
    return musicxml_of(tune.sheet(), options or Options(), log)
