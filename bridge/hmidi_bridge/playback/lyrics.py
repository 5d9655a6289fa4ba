"""The words that are sung: of each measure's verses, the first. Unfolding puts that of each pass first."""

from collections.abc import Iterator, Sequence

from ..model import Piece, Syllable
from ..model.passes import verses_by_measure
from .strokes import Stroke


def sung(heads: Sequence[Stroke], piece: Piece) -> Iterator[tuple[int, Syllable]]:
    """Each with the tick at which its note is played."""
    heads = [head for head in heads if head.note.lyrics]
    verses = verses_by_measure([head.note for head in heads], piece.measures)
    for head in heads:
        there = verses.get(piece.measure_index(head.note.start - head.note.closes_measure), [1])
        yield from ((head.start, syllable) for syllable in head.note.lyrics if syllable.verse == there[0])
