"""Labels that a score has as words or lyrics, when real labels are written into it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..errors import Log, counted
from ..labels.plain_text import PlainText, labels_in_text
from ..labels.plan import replaced_kinds
from ..labels.resolve import RawLabel
from ..labels.text_shapes import shape_of
from ..model import Piece
from ..options import Options
from ..storage.xmlfile import Element

Typed = tuple[PlainText, Element]


def is_rehearsal_mark(text: str, boxed: bool) -> bool:
    return boxed and len(text.strip()) <= 2 and not text.strip().endswith(("m", "5", "6", "7", "9"))


class TypedLabels:
    """Text that is read as labels makes way as any label does, so that the page does not show both.

    `texts` and the `real` labels are in ticks of `resolution`; `piece` is the score with its new harmony.
    """

    def __init__(
        self,
        piece: Piece,
        resolution: int,
        texts: Sequence[Typed],
        real: Sequence[RawLabel],
        options: Options,
    ) -> None:
        def scaled(tick: int) -> int:
            return tick * piece.resolution // resolution

        texts = [(text._replace(tick=scaled(text.tick)), element) for text, element in texts]
        real = [replace(label, tick=scaled(label.tick)) for label in real] if texts else []
        labels = labels_in_text(piece, (text for text, _ in texts), real, options, Log()) if texts else []
        replaced = replaced_kinds(piece, options)
        self._piece = piece
        self._leaving = _sources([label for label in labels if label.kind in replaced], texts)
        self.kept = [label for label in labels if label.kind not in replaced]
        """In the piece's ticks."""
        self.replaced = [element for _, element in self._leaving]

    def report(self, written_kinds: Iterable[str], log: Log) -> None:
        if self._leaving:
            message = (
                f"real labels take the place of {counted(len(self._leaving), 'label')} typed as words or "
                "lyrics; --text-labels no leaves the text"
            )
            tick = min(text.tick for text, _ in self._leaving)
            log.warn("text-replaced", message, self._piece.place(tick))
        if mixed := [label.tick for label in self.kept if label.kind in written_kinds]:
            message = "labels typed as text now stand among real ones; only --text-labels yes reads both"
            log.warn("text-kept", message, self._piece.place(min(mixed)))


class _Line(NamedTuple):
    part: int
    name: str


def _sources(labels: Sequence[RawLabel], texts: Sequence[Typed]) -> list[Typed]:
    """The texts that these labels were read from. A sung "I" may share its note with the numeral."""
    at: defaultdict[tuple[int, int], list[Typed]] = defaultdict(list)
    for typed in texts if labels else ():
        at[typed[0].part, typed[0].tick].append(typed)
    choices = [[t for t in at[label.part, label.tick] if _spells(t[0], label)] for label in labels]
    hits = Counter(_Line(text.part, text.line) for choice in choices for text, _ in choice)
    sizes = Counter(_Line(text.part, text.line) for text, _ in texts)

    def share(typed: Typed) -> float:
        line = _Line(typed[0].part, typed[0].line)
        return hits[line] / sizes[line]

    found: dict[Element, Typed] = {}
    for choice in filter(None, choices):
        best = max(map(share, choice))
        found |= {typed[1]: typed for typed in choice if share(typed) == best or typed[0].text.isdigit()}
    return list(found.values())


def _spells(text: PlainText, label: RawLabel) -> bool:
    """Whether a text is this label or one of its stacked figures, with no word of a song beside it."""
    shape = shape_of(text.text)
    typed = shape.text if shape else text.text.strip()
    if shape and shape.marked and text.text.strip("%[] ") != typed:
        return False
    is_stacked = label.kind == "numeral" and text.line.startswith("lyric")
    return typed == label.text or (is_stacked and typed.partition("/")[0] in label.text)
