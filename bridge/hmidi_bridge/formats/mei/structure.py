"""The walk through an MEI document: its movements and their measures, in a score or in separate parts."""

from dataclasses import dataclass, field
from fractions import Fraction

from ...errors import InputError, Log
from ...model import KeySignature, Mark, Measure
from ...storage import limits
from ...storage.xmlfile import Element
from .definitions import Definitions
from .layers import LayerReader
from .markup import Markup, at
from .slots import Slot, Slots


@dataclass
class Bar:
    """A measure as the file has it; its ticks come once the resolution is known."""

    slots: dict[str, Slot]
    """One for a score, and one for each separate part, by its scope."""
    measure: Measure
    controls: list[Element] = field(default_factory=list)
    """Its control events, and the definitions that stand before it."""
    filled: Fraction = Fraction()
    signature: KeySignature | None = None
    transpositions: dict[str, int] = field(default_factory=dict)
    staves: list[str] = field(default_factory=list)
    marks: list[tuple[int, Mark]] = field(default_factory=list)
    """What its definitions change, at tick 0, with the index of each part."""

    @property
    def element(self) -> Element:
        return next(iter(self.slots.values())).element


@dataclass
class Movement:
    score: Element
    """A `<score>`, or the `<part>` that has the most measures."""
    first: int
    stop: int
    ranges: dict[Element, range]
    """The bars inside each section, ending and measure, counted from `first`."""


class Structure:
    def __init__(self, root: Element, movement: int | None, log: Log) -> None:
        self.markup, self.log = Markup(root), log
        self.definitions = Definitions(self.markup)
        self.layers = LayerReader(self.markup, self.definitions, root, log)
        self.bars: list[Bar] = []
        self.movements: list[Movement] = []
        scores = _scores(root)
        if movement is not None and not 1 <= movement <= len(scores):
            raise InputError(f"there is no movement {movement}; the file has {len(scores)}")
        for score in scores if movement is None else [scores[movement - 1]]:
            self._movement(score)
        if not self.bars:
            found = next(
                (tag for tag in ("syllable", "neume", "mensur") if root.find(f".//{tag}") is not None), ""
            )
            kind = {"": "", "mensur": "mensural notation, with "}.get(found, "neume notation, with ")
            raise InputError(f"the file has {kind}no measures; only common notation can be read")
        for later in self.movements[1:]:
            self.bars[later.first].measure.movement_start = True

    def _movement(self, score: Element) -> None:
        parts = [score] if score.tag == "score" else list(score.iter("part"))
        limits.require_at_most(len(parts), limits.PARTS, "parts")
        self.definitions.start_movement(parts)
        rows: dict[Element, Slots] = {}
        for part in parts:
            rows[part] = Slots(part, self.markup)
            limits.require_at_most(sum(len(row.slots) for row in rows.values()), limits.NOTES, "measures")
        count = max((len(row.slots) for row in rows.values()), default=0)
        for number, row in enumerate(rows.values(), 1):
            if row.unbarred is not None:
                self.log.warn_once(
                    "music-outside-measures", "notes in no <measure> are not read", at(row.unbarred)
                )
            if len(row.slots) < count:
                message = f"part {number} has fewer measures than another, so its notes may come too early"
                self.log.warn_once("parts-differ", message, at(parts[number - 1]))
        first = len(self.bars)
        scoped = [(self.definitions.scope_of(part), row.slots) for part, row in rows.items()]
        for index in range(count):
            self._bar(
                {scope: slots[index] for scope, slots in scoped if index < len(slots)}, score.tag != "score"
            )
        for definition in (definition for row in rows.values() for definition in row.pending):
            self.definitions.read(definition)
        if count:
            longest = max(rows, key=lambda part: len(rows[part].slots))
            self.movements.append(Movement(longest, first, len(self.bars), rows[longest].ranges))

    def _bar(self, slots: dict[str, Slot], in_parts: bool) -> None:
        mc = len(self.bars) + 1
        lead = min(slots.values(), key=lambda slot: slot.turn)
        limits.require_at_most(mc, limits.MEASURES, "measures", at(lead.element))
        number = (lead.element.get("n") or lead.element.get("label") or str(mc - lead.turn)).strip()[:20]
        number = str(int(number) + lead.turn) if lead.turn and number.isdecimal() else number
        endings = next((slot.endings for slot in slots.values() if slot.endings), ())
        bar = Bar(slots, Measure(0, 0, mc, number, endings=endings))
        staves: dict[Element, str] = {}
        for scope, slot in slots.items():
            children = slot.definitions + ([] if slot.turn else self._children(slot.element))
            for child in children:
                if child.tag in ("staffDef", "scoreDef", "staffGrp"):
                    self.definitions.read(child)
            for position, staff in enumerate((child for child in children if child.tag == "staff"), 1):
                staves[staff] = scope + (
                    staff.get("n") or self.markup.original(staff).get("n") or str(position)
                )
            bar.controls += (child for child in children if child.tag != "staff")
        try:
            self.layers.read_measure(staves, spreads_rests=in_parts)
        except InputError as error:
            error.place = ", ".join(filter(None, (f"measure {number}", error.place)))
            raise
        bar.controls += self.layers.controls
        bar.measure.meter, bar.filled = self.definitions.meter, self.layers.lengths[-1]
        bar.signature, bar.staves = self.definitions.signature(), list(staves.values())
        bar.transpositions = {name: s.fifths for name, s in self.definitions.staves.items() if s.fifths}
        bar.marks = self.definitions.finish_measure()
        self.bars.append(bar)

    def _children(self, measure: Element) -> list[Element]:
        source = self.markup.original(measure)
        children = list(self.markup.children(source))
        if source is measure:
            return children
        own = list(self.markup.children(measure))
        has_labels = any(child.tag == "harm" for child in own)
        return [child for child in children if not (has_labels and child.tag == "harm")] + own


def _scores(root: Element) -> list[Element]:
    """Incipits in the header are scores too, but not the music. Parts beside a score only repeat it."""
    found = (score for music in root.iter("music") for score in music.iter("score", "parts"))
    return [e for e in dict.fromkeys(found) if e.tag == "score" or e.find("../score//measure") is None]
