"""Where each syllable stands in its word."""

from collections.abc import Iterator

from ...model import Syllable
from .page import Item


class Verses:
    """Follows the words of one part, whose items it is given in order."""

    def __init__(self) -> None:
        self._in_word: set[tuple[int, int]] = set()

    def syllables(self, item: Item) -> Iterator[tuple[Syllable, int]]:
        """Each with 0 if it is a whole word, 1 at a word's start, 2 at its end and 3 in its middle."""
        for head in item.heads:
            for syllable in head.note.lyrics if head.is_first else ():
                line = item.staff, syllable.verse
                yield syllable, 2 * (line in self._in_word) + syllable.hyphen
                (self._in_word.add if syllable.hyphen else self._in_word.discard)(line)
