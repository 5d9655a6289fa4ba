"""Humdrum kern, which music21 turns into MusicXML for us."""

from ..errors import Log
from ..notation.music21_export import exported_text
from ..storage.decoding import text_lines


def as_musicxml(data: bytes, log: Log) -> bytes:
    lines = text_lines(data, log)
    if any(line.startswith("**") and ("**harm" in line or "**mxhm" in line) for line in lines):
        log.warn("harm-spine", "**harm and **mxhm spines are not read")
    return exported_text(lines, "humdrum", "kern", log)
