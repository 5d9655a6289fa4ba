"""A score's labels, and the plain texts that may be labels too."""

from collections.abc import Iterator

from ...labels.plain_text import PlainText
from ...labels.resolve import RawLabel, kind_of
from ...model import Piece
from ...storage import limits
from ...storage.xmlfile import Element
from .harmony import read_figures, read_harmony
from .keys import Player
from .playing import marks_of
from .staff_reader import Mark
from .values import integer, is_on, plain_text, word

WORDS = ("StaffText", "SystemText", "Text")


def score_labels(piece: Piece, players: list[Player]) -> Iterator[tuple[RawLabel, int]]:
    """Each label of a part once, with its staff. A hidden one gives way to one that is shown on its beat."""
    for index, player in enumerate(players):
        shown: set[tuple[int, str]] = set()
        seen: set[tuple[int, str, str]] = set()
        for label, element, staff in sorted(_found(piece, player), key=lambda entry: _rank(entry[1])):
            label.part, place, is_hidden = index, (label.tick, kind_of(label)), _rank(element)[0]
            if (*place, label.text) not in seen and not (is_hidden and place in shown):
                seen.add((*place, label.text))
                if not is_hidden:
                    shown.add(place)
                yield label, staff


def _rank(element: Element) -> tuple[bool, bool]:
    """Whether it is hidden, and whether it is an alternative in brackets."""
    in_brackets = is_on(element, "leftParen") or word(element, "parentheses") not in ("", "none")
    return not is_on(element, "visible", True), in_brackets


def _found(piece: Piece, player: Player) -> Iterator[tuple[RawLabel, Element, int]]:
    for reader in player.readers:
        for tick, mark in marks_of([reader], "Harmony", "FretDiagram", "FiguredBass"):
            for element in mark.iter("Harmony", "FiguredBass"):
                length = sum(len(text.text or "") for text in element.iter("name", "function", "text"))
                if length > limits.LABEL_LENGTH:
                    limits.require_at_most(
                        length, limits.LABEL_LENGTH, "characters in a label", piece.place(tick)
                    )
                signature = piece.signature_at(tick)
                if element.tag == "Harmony":
                    label = read_harmony(
                        element, tick, player.fifths_at(tick), signature.sharps if signature else 0
                    )
                else:
                    label = read_figures(element, tick)
                if label:
                    # With English note names, `Do` and a German's `B` are stored as the letters were typed.
                    label.english_names = player.score.names_roots
                    yield label, element, reader.staff.number


def words_of(mark: Mark, part: int, player: Player) -> PlainText:
    return PlainText(
        mark.tick, plain_text(mark.element.find("text")), part, "words", player.fifths_at(mark.tick)
    )


def lyric_of(mark: Mark, part: int, player: Player) -> PlainText:
    return words_of(mark, part, player)._replace(line=f"lyric {verse_of(mark.element)}")


def verse_of(lyric: Element) -> int:
    return min(integer(lyric.find("no"), 0, 999) + 1, limits.VERSES)


def plain_texts(players: list[Player]) -> Iterator[PlainText]:
    for index, player in enumerate(players):
        readers = [reader for reader in player.readers if not reader.staff.mirrors]
        for mark in marks_of(readers, *WORDS):
            if is_on(mark.element, "visible", True):
                yield words_of(mark, index, player)
        yield from (lyric_of(mark, index, player) for reader in readers for mark, _ in reader.syllables)
