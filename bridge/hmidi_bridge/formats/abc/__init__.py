"""ABC, which music21 turns into MusicXML for us."""

from ...errors import Log
from ...notation.music21_export import exported_text
from ...storage.decoding import text_lines
from .tempo import with_plain_tempos


def as_musicxml(data: bytes, log: Log) -> bytes:
    return exported_text(with_plain_tempos(text_lines(data, log), log), "abc", "abc", log)
