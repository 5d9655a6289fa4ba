"""The walk through an MEI score: movements, sections, endings and measures, and their playing order."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...errors import InputError, Log
from ...model import Measure
from ...model.repeats import playing_order
from ...playback.jumps import ending_numbers, settle_codas
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .definitions import Definitions
from .layers import LayerReader
from .markup import Markup, at, reference


@dataclass
class Bar:
    """A measure as it was found; its ticks come once the resolution is known."""

    element: Element
    measure: Measure
    filled: Fraction
    controls: list[Element]
    """Its control events, and the definitions that stand before it."""
    signature: tuple[int, str] | None
    transpositions: dict[str, int]
    staves: list[str]


@dataclass
class Movement:
    score: Element
    first: int
    stop: int = 0


class Structure:
    def __init__(self, root: Element, movement: int | None, log: Log) -> None:
        self.markup, self.log = Markup(root), log
        self.definitions = Definitions(self.markup)
        self.layers = LayerReader(self.markup, self.definitions, root, log)
        self.bars: list[Bar] = []
        self.movements: list[Movement] = []
        self._ranges: dict[Element, range] = {}
        self._pending: list[Element] = []
        self._repeat_next = False
        self._steps = 0
        scores = _scores(root)
        if movement is not None and not 1 <= movement <= len(scores):
            raise InputError(f"there is no movement {movement}; the file has {len(scores)}")
        for score in scores if movement is None else [scores[movement - 1]]:
            self.movements.append(Movement(score, len(self.bars)))
            self._walk(score, (), 0)
            self.movements[-1].stop = len(self.bars)
        self.movements = [movement for movement in self.movements if movement.first < movement.stop]
        if not self.bars:
            found = next(
                (tag for tag in ("syllable", "neume", "mensur") if root.find(f".//{tag}") is not None), ""
            )
            kind = {"": "", "mensur": "mensural notation, with "}.get(found, "neume notation, with ")
            raise InputError(f"the file has {kind}no measures; only common notation can be read")
        for later in self.movements[1:]:
            self.bars[later.first].measure.movement_start = True

    def _walk(self, parent: Element, endings: tuple[int, ...], depth: int) -> None:
        if depth > limits.NESTING:
            raise InputError("copyof goes round in a circle", at(parent))
        for child in self.markup.children(parent):
            first = len(self.bars)
            if child.tag in ("scoreDef", "staffDef", "staffGrp"):
                self.definitions.read(child)
                self._pending.append(child)
            elif child.tag == "measure":
                self._measure(child, endings)
            elif child.tag in ("section", "ending"):
                inner = endings
                if child.tag == "ending":
                    before = self.bars[-1].measure.endings if self.bars else ()
                    inner = ending_numbers(child.get("label", "")) or ending_numbers(child.get("n", ""))
                    inner = inner or (max(before, default=0) + 1,)
                self._walk(self.markup.original(child), inner, depth + 1)
            self._ranges.setdefault(child, range(first, len(self.bars)))

    def _measure(self, element: Element, endings: tuple[int, ...]) -> None:
        limits.require_at_most(len(self.bars) + 1, limits.MEASURES, "measures", at(element))
        mc = len(self.bars) + 1
        measure = Measure(
            0, 0, mc, (element.get("n") or element.get("label") or str(mc)).strip()[:20], endings=endings
        )
        source = self.markup.original(element)
        children = list(self.markup.children(source))
        if source is not element:
            own = list(self.markup.children(element))
            has_labels = any(child.tag == "harm" for child in own)
            children = [child for child in children if not (has_labels and child.tag == "harm")] + own
        for child in children:
            if child.tag in ("staffDef", "scoreDef"):
                self.definitions.read(child)
        try:
            filled = self.layers.read_measure([child for child in children if child.tag == "staff"])
        except InputError as error:
            error.place = ", ".join(filter(None, (f"measure {measure.number}", error.place)))
            raise
        measure.meter = self.definitions.meter
        self._barlines(element, measure)
        staves = self.definitions.staves
        keyed = [
            s
            for s in staves.values()
            if s.sharps is not None and not self.definitions.parts[s.part].percussion
        ]
        lead = min(keyed, key=lambda staff: bool(staff.fifths), default=None)
        self.bars.append(
            Bar(
                element,
                measure,
                filled,
                self._pending + [child for child in children if child.tag != "staff"],
                ((lead.sharps or 0) + lead.fifths, lead.mode) if lead else None,
                {name: staff.fifths for name, staff in staves.items() if staff.fifths},
                [child.get("n", "1") for child in children if child.tag == "staff"],
            )
        )
        self._pending = []

    def _barlines(self, element: Element, measure: Measure) -> None:
        left, right = element.get("left"), element.get("right")
        measure.repeat_start = self._repeat_next or left in ("rptstart", "rptboth")
        self._repeat_next = right in ("rptstart", "rptboth")
        measure.repeat_times = 2 * (right in ("rptend", "rptboth"))
        if left in ("rptend", "rptboth") and len(self.bars) > self.movements[-1].first:
            self.bars[-1].measure.repeat_times = 2

    def order(self) -> list[int]:
        """By a movement's expansions if it has any, else by its repeat signs."""
        order: list[int] = []
        for movement in self.movements:
            if movement.score.find(".//expansion") is None:
                measures = [bar.measure for bar in self.bars[movement.first : movement.stop]]
                settle_codas(measures)
                order += (movement.first + index for index in playing_order(measures, self.log))
            else:
                order += self._expanded(movement.score, 0)
            limits.require_at_most(len(order), limits.MEASURES, "measures after repeats")
        return order

    def _expanded(self, element: Element, depth: int) -> Iterator[int]:
        self._steps += 1
        limits.require_at_most(self._steps, 3 * limits.MEASURES, "measures after repeats", at(element))
        if depth > limits.NESTING:
            raise InputError("an expansion goes round in a circle", at(element))
        if element.tag == "measure" or element.get("copyof"):
            self._steps += len(self._ranges.get(element, ()))
            yield from self._ranges.get(element, ())
            return
        children = [
            c for c in self.markup.children(element) if c.tag in ("section", "ending", "measure", "expansion")
        ]
        expansion = next((child for child in children if child.tag == "expansion"), None)
        if expansion is not None:
            pointers = [reference(pointer) for pointer in expansion.get("plist", "").split()]
            if unknown := next((name for name in pointers if name not in self.markup.ids), None):
                raise InputError(
                    f"the expansion points at {unknown!r}, which is not in this file", at(expansion)
                )
            children = [self.markup.ids[name] for name in pointers] or children
        for child in children:
            if child.tag != "expansion" and child.get(XML_ID, "") != element.get(XML_ID):
                yield from self._expanded(child, depth + 1)


def _scores(root: Element) -> list[Element]:
    """Incipits in the header are scores too, but not the music."""
    scores = [score for music in root.iter("music") for score in music.iter("score")]
    if not scores and root.find(".//parts") is not None:
        raise InputError("the music is encoded as separate <parts>; only a <score> can be read")
    return list(dict.fromkeys(scores))
