"""Labels that a score has as words or lyrics, when real labels are written into it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..errors import Log, counted
from ..labels.plain_text import PlainText, labels_in_text
from ..labels.plan import replaced_kinds
from ..labels.resolve import RawLabel
from ..labels.text_sources import label_sources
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
        leaving = [label for label in labels if label.kind in replaced]
        sources = label_sources(leaving, [text for text, _ in texts])
        self._leaving = list({typed[1]: typed for typed in texts if typed[0] in sources}.values())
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
