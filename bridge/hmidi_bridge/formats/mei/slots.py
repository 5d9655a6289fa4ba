"""The measures of a score, or of one of its separate parts, in the order of the page."""

from dataclasses import dataclass, field

from ...errors import InputError
from ...playback.jumps import ending_numbers
from ...storage import limits
from ...storage.xmlfile import Element
from .layers import measures_repeated
from .markup import Markup, at, integer

_MUSIC = ("note", "rest", "mRest", "multiRest", "mRpt", "mRpt2", "multiRpt", "beatRpt", "halfmRpt")


@dataclass
class Slot:
    """The time of one measure. A rest or repeat sign for several gives its `<measure>` a slot for each."""

    element: Element
    endings: tuple[int, ...]
    definitions: list[Element] = field(default_factory=list)
    """Those that stand before it."""
    turn: int = 0
    """Which of its element's slots it is, from 0."""
    is_last: bool = True


class Slots:
    def __init__(self, score: Element, markup: Markup) -> None:
        self._markup = markup
        self.pending: list[Element] = []
        """The definitions after the last measure."""
        self._found: list[Slot] = []
        self._ranges: dict[Element, range] = {}
        self.unbarred: Element | None = None
        """A staff that stands in no measure."""
        self._walk(score, (), 0)
        self.slots: list[Slot] = []
        starts = []
        for slot, following in zip(self._found, [*self._found[1:], None], strict=False):
            starts.append(len(self.slots))
            count = self._span(slot.element, following, score.tag == "part")
            slot.is_last = count == 1
            self.slots.append(slot)
            self.slots += (Slot(slot.element, slot.endings, [], n, n == count - 1) for n in range(1, count))
            limits.require_at_most(len(self.slots), limits.MEASURES, "measures", at(slot.element))
        starts.append(len(self.slots))
        self.ranges = {e: range(starts[r.start], starts[r.stop]) for e, r in self._ranges.items()}
        """The slots inside each section, ending and measure."""

    def _walk(self, parent: Element, endings: tuple[int, ...], depth: int) -> None:
        if depth > limits.NESTING:
            raise InputError("copyof goes round in a circle", at(parent))
        for child in self._markup.children(parent):
            first = len(self._found)
            if child.tag in ("scoreDef", "staffDef", "staffGrp"):
                self.pending.append(child)
            elif child.tag == "measure":
                limits.require_at_most(first + 1, limits.MEASURES, "measures", at(child))
                self._found.append(Slot(child, endings, self.pending))
                self.pending = []
            elif child.tag == "section":
                self._walk(self._markup.original(child), endings, depth + 1)
            elif child.tag == "ending":
                before = self._found[-1].endings if first else ()
                numbers = ending_numbers(child.get("label", "")) or ending_numbers(child.get("n", ""))
                self._walk(self._markup.original(child), numbers or (max(before, default=0) + 1,), depth + 1)
            elif child.tag == "staff" and self.unbarred is None:
                self.unbarred = child
            self._ranges.setdefault(child, range(first, len(self._found)))

    def _span(self, measure: Element, following: Slot | None, is_part: bool) -> int:
        """In a score, a long rest stays one long measure; in a part it must keep step with the others."""
        sign = next(measure.iter("mRpt2", "multiRpt", *["multiRest"] * is_part), None)
        if sign is None or any(other.tag != sign.tag for other in measure.iter(*_MUSIC)):
            return 1
        if sign.tag == "multiRest":
            return integer(sign, "num", 1, limits.MEASURES, 1)
        has_room = following and next(following.element.iter("note", str(sign.tag)), None) is None
        return 1 if has_room else measures_repeated(sign)
