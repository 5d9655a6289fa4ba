"""Humdrum kern. We read it ourselves: music21 loses endings, and notes after spines that split twice."""

from ...errors import Log
from ...notation.sheet import musicxml_of
from ...options import Options
from ...storage.decoding import text_lines
from ...storage.lines import read_lines
from .records import Records


def as_musicxml(data: bytes, log: Log, options: Options | None = None) -> bytes:
    records = Records(log)
    read_lines(enumerate(text_lines(data, log), 1), records.read)
    return musicxml_of(records.sheet(), options or Options(), log)
