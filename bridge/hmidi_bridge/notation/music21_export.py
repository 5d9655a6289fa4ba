"""MusicXML from music21: of a stream, or of text in a format that music21 parses."""

import warnings
from typing import Any

from ..errors import InputError, Log


def exported(score: Any, make_notation: bool) -> bytes:
    """A music21 stream as MusicXML."""
    from music21 import exceptions21
    from music21.musicxml.m21ToXml import GeneralObjectExporter

    exporter = GeneralObjectExporter(score)
    exporter.makeNotation = make_notation
    try:
        with warnings.catch_warnings(action="ignore"):
            return bytes(exporter.parse())
    except exceptions21.Music21Exception as error:
        raise InputError(f"music21 cannot notate this: {error}") from None


def exported_text(lines: list[str], format: str, title: str, log: Log) -> bytes:
    """`format` is music21's name, and `title` ours."""
    from music21 import converter, stream

    try:
        with warnings.catch_warnings(action="ignore"):
            score = converter.parseData("\n".join(lines), format=format)
        if isinstance(score, stream.Opus):
            log.warn("several-tunes", f"only the first of the file's {len(score.scores)} pieces is read")
            score = score.scores[0]
        return exported(score, make_notation=True)
    except InputError:
        raise
    except Exception as error:  # music21's parsers raise errors of every kind on bad text.
        raise InputError(f"music21 cannot read this as {title}: {error}") from None
