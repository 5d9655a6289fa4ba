"""Accents make a note louder, and staccato shorter."""

from collections.abc import Sequence
from functools import lru_cache

from .strokes import Stroke

_LENGTHS = {"staccato": 50, "staccatissimo": 33, "marcato": 67}
_PORTATO = 67
_FORCES = {"accent": 120, "marcato": 120}
"""All three are percentages."""


@lru_cache(maxsize=64)
def _effect(names: tuple[str, ...]) -> tuple[int, int, bool]:
    """The percentages of the length and the velocity, and whether a breath follows."""
    length = min(_LENGTHS.get(name, 100) for name in names)
    if "tenuto" in names:
        length = _PORTATO if length < _PORTATO else 100
    return length, max(_FORCES.get(name, 100) for name in names), "breath" in names or "caesura" in names


def play_articulations(strokes: Sequence[Stroke], resolution: int) -> None:
    for stroke in [stroke for stroke in strokes if stroke.note.articulations]:
        note, whole = stroke.note, stroke.end - stroke.start
        length, force, breathes = _effect(note.articulations)
        stroke.velocity = min(stroke.velocity * force // 100, 127)
        if whole and not (note.tied or note.tremolo or note.ornament or note.glissando):
            breath = min(whole, resolution) // 4 if breathes else 0
            stroke.end = stroke.start + max(min(whole * length // 100, whole - breath), 1)
