"""Bounds on input, far above what music needs, so that a hostile file is refused quickly."""

from ..errors import LimitError

FILE_BYTES = 128 * 2**20
XML_ELEMENTS = 4_000_000
NESTING = 200
MEASURES = 100_000
NOTES = 1_000_000
MIDI_EVENTS = 4_000_000
SECTIONS = 200_000
PARTS = 1_000
QUARTERS = 1_000_000
RESOLUTION = 10**12
LABEL_LENGTH = 500
VERSES = 999
CHORD_NOTES = 128
"""How many notes one sign is looked for among, or put on."""


def require_at_most(count: int, limit: int, what: str, place: str = "") -> None:
    if count > limit:
        raise LimitError(f"more than the limit of {limit:,} {what}", place)
