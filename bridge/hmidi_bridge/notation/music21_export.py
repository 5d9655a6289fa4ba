"""MusicXML from music21."""

import warnings
from typing import Any

from ..errors import InputError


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
