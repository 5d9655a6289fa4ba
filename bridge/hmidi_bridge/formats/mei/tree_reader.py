"""Trees and graphs in Rizo and Marsden's generic and semantic forms, wherever in the file they stand."""

from collections.abc import Iterator
from fractions import Fraction

from ...errors import InputError, Log
from ...model.tree import Arc, Label, Node, NoteRef, Position, Span, Tree
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .events import Event
from .markup import at, beat_offset, later_stamp, number, reference
from .music import Music

_SEMANTIC_TYPES = {
    "timeSpanReduction": "gttm-time-span-reduction",
    "prolongationalReduction": "gttm-prolongational-reduction",
}
_ROOTS = ("eTree", "graph", "mop", *_SEMANTIC_TYPES)
_NODES = ("eTree", "eLeaf", "events", *_SEMANTIC_TYPES)


def _name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _text(element: Element, *names: str) -> str:
    return next(filter(None, map(element.get, names)), "")[: limits.LABEL_LENGTH]


def tree_elements(root: Element) -> list[Element]:
    """The outermost element of each analysis."""
    found = list(root.iter(*(f"{{*}}{name}" for name in _ROOTS)))
    return [e for e in found if not any(_name(above) in _ROOTS for above in e.iterancestors())]


class TreeReader:
    def __init__(self, music: Music, log: Log) -> None:
        self.music, self.log = music, log
        self.measures = {
            slot.element.get(XML_ID): index
            for index, bar in enumerate(music.bars)
            for slot in bar.slots.values()
            if not slot.turn
        }
        self.midi = {id(event): note.midi for note, event in music.notes}
        self.staves = {name: number for number, name in enumerate(music.staves, 1)}
        self.count = 0

    def read(self, element: Element) -> Tree:
        name = _name(element)
        if name == "mop":
            return self._mop(element)
        if name != "graph":
            return Tree(_SEMANTIC_TYPES.get(name) or _text(element, "type"), (self._node(element, ()),))
        nodes = tuple(Node(self._label(n), id=_text(n, XML_ID, "id")) for n in element.iterfind("{*}node"))
        known = {node.id for node in nodes if node.id}
        arcs = []
        for arc in element.iterfind("{*}arc"):
            arcs.append(Arc(reference(arc.get("from")), reference(arc.get("to")), self._label(arc)))
            if unknown := next((end for end in arcs[-1][:2] if end not in known), None):
                raise InputError(f"an arc points at {unknown!r}, which is no node of its graph", at(arc))
            if not all(arcs[-1][:2]):
                raise InputError("an arc needs @from and @to", at(arc))
        return Tree(_text(element, "type"), nodes, tuple(arcs), True, _text(element, XML_ID))

    def _node(self, element: Element, above: tuple[Element, ...]) -> Node:
        source = element
        if not len(element) and (
            pointer := element.get("copyof") or element.get("copyOf") or element.get("sameas")
        ):
            source = self.music.markup.ids.get(reference(pointer), element)
        if source in above:
            raise InputError("the tree contains itself", at(element))
        self.count += 1
        limits.require_at_most(len(above), limits.NESTING - 1, "levels in a tree", at(element))
        limits.require_at_most(self.count, limits.SECTIONS, "nodes in trees", at(element))
        children = [self._node(child, (*above, source)) for child in source if _name(child) in _NODES]
        if _name(source) in _SEMANTIC_TYPES:
            kind = _text(source, "branching")
            kept = self._notes(source.findall("{*}reduction/{*}reductionNote"))
            label = Label(
                kind and f"{kind}-branching",
                _text(source, "connectionKind"),
                _text(source, "letter"),
                summary=kept,
            )
        else:
            label = self._contents(source) if _name(source) == "events" else self._label(source)
        copied = any(
            node.getparent() is not parent for node, parent in zip((*above[1:], element), above, strict=False)
        )
        return Node(label, tuple(children), "" if copied else _text(element, XML_ID))

    def _label(self, owner: Element) -> Label:
        element = owner.find("{*}label")
        if element is None:
            return Label()
        return self._contents(element)._replace(
            type=_text(element, "type").replace("-braching", "-branching"),
            subtype=_text(element, "subtype"),
            value=_text(element, "value"),
            text=" ".join((element.text or "").split())[: limits.LABEL_LENGTH],
        )

    def _contents(self, element: Element) -> Label:
        return Label(
            spans=tuple(span for item in element.iterfind("{*}timespan") for span in self._span(item)),
            notes=self._notes([child for child in element if _name(child) in ("note", "chord", "rest")]),
            summary=self._notes(element.findall("{*}summary/*")),
        )

    def _lost(self, pointer: str, element: Element) -> None:
        self.log.warn(
            "tree-pointer",
            f"a tree points at {pointer!r}, which is not in the music that was read",
            at(element),
        )

    def _position(self, index: int, beat: Fraction) -> Position:
        index = min(index, len(self.music.bars) - 1)
        return self.music.position(index, beat_offset(beat, self.music.bars[index].measure.meter.unit))

    def _span(self, element: Element) -> Iterator[Span]:
        pointer = reference(element.get("startid"))
        event = self.music.by_id.get(pointer)
        index = event.measure if event else self.measures.get(pointer)
        if index is None:
            self._lost(pointer, element)
            return
        beat = number(element.get("tstamp"))
        start = (
            self.music.position(index, event.offset)
            if event and not beat
            else self._position(index, beat or Fraction())
        )
        later = later_stamp(element.get("tstamp2"))
        yield Span(start, later and self._position(index + later[0], later[1]), _text(element, "type"))

    def _notes(self, elements: list[Element]) -> tuple[NoteRef, ...]:
        pairs = ((e, word) for e in elements for word in _text(e, "sameas", "copyOf", "copyof").split())
        return tuple(ref for element, word in pairs for ref in self._refs(reference(word), element))

    def _refs(self, pointer: str, element: Element) -> Iterator[NoteRef]:
        event: Event | None = self.music.by_id.get(pointer)
        if event is None:
            self._lost(pointer, element)
            return
        place = self.music.position(event.measure, event.offset)
        yield NoteRef(place, self.midi.get(id(event)), self.staves[event.staff], pointer, event.grace)

    def _mop(self, element: Element) -> Tree:
        nodes: dict[str, Node] = {}
        arcs = []
        prefix = _text(element, XML_ID) or "mop"
        for elaboration in element.iter("{*}elaboration"):
            names = [reference(elaboration.get(name)) for name in ("from", "to", "prolongation")]
            for name in names:
                if name not in nodes:
                    nodes[name] = Node(
                        Label(notes=tuple(self._refs(name, elaboration))), id=f"{prefix}-{name}"
                    )
            first, second, third = (nodes[name].id for name in names)
            arcs += [
                Arc(source, third, Label("elaboration", "elaboratedNode", third))
                for source in (first, second)
            ]
        return Tree("MOP", tuple(nodes.values()), tuple(arcs), True, _text(element, XML_ID))
