"""Trees and graphs in the generic form, pointing at the notes of a document."""

from collections import defaultdict
from fractions import Fraction

from lxml import etree

from ...errors import Log
from ...model.splitting import in_file
from ...model.tree import Label, Node, NoteRef, Span, Tree
from ...storage.xmlfile import XML_ID, Element, add_child, xml_safe
from .events import Event
from .identifiers import Identifiers
from .markup import stamp
from .music import Music

ANALYSIS_NAMESPACE = "urn:hmidi-bridge:analysis"


class TreeWriter:
    """`namespace` is empty for the paper's placement, where trees are in MEI's own."""

    def __init__(self, music: Music, ids: Identifiers, namespace: str, log: Log) -> None:
        self.music, self.ids, self.log = music, ids, log
        self.prefix = f"{{{namespace}}}" if namespace else ""
        self.midi = {id(event): note.midi for note, event in music.notes}
        self.staves = {name: number for number, name in enumerate(music.staves, 1)}
        self.in_file = in_file(music.piece)
        self.events: defaultdict[int, list[Event]] = defaultdict(list)
        for event in music.events:
            self.events[event.measure].append(event)

    def element(self, tree: Tree) -> Element:
        holder = etree.Element("holder")
        if not tree.is_graph:
            return self._node(holder, tree.nodes[0], tree.type, is_root=True)
        graph = self._add(holder, "graph", tree.id, type=tree.type)
        names = {}
        for node in tree.nodes:
            element = self._add(graph, "node", node.id)
            names[node.id] = element.get(XML_ID, "")
            self._label(element, node.label)
        for source, target, label in tree.arcs:
            arc = self._add(graph, "arc", "", **{"from": f"#{names[source]}", "to": f"#{names[target]}"})
            self._label(arc, label._replace(value=names.get(label.value, label.value)))
        return graph

    def _add(self, parent: Element, tag: str, name: str, /, **attributes: str) -> Element:
        element = add_child(
            parent, self.prefix + tag, **{key: value or None for key, value in attributes.items()}
        )
        if name:
            element.set(XML_ID, self.ids.claim(name, "hmidi-node-"))
        return element

    def _node(self, parent: Element, node: Node, kind: str = "", is_root: bool = False) -> Element:
        element = self._add(parent, "eTree" if node.children or is_root else "eLeaf", node.id, type=kind)
        self._label(element, node.label)
        for child in node.children:
            self._node(element, child)
        return element

    def _label(self, owner: Element, label: Label) -> None:
        element = self._add(owner, "label", "", type=label.type, subtype=label.subtype, value=label.value)
        element.text = xml_safe(label.text) or None
        for span in label.spans:
            self._span(element, span)
        for note in label.notes:
            self._note(element, note)
        if label.summary:
            summary = self._add(element, "summary", "")
            for note in label.summary:
                self._note(summary, note)

    def _lost(self, place: object) -> None:
        self.log.warn_once("tree-outside", "a tree points at music that this score does not have", str(place))

    def _span(self, parent: Element, span: Span) -> None:
        bars = self.music.bars
        if max(span.start.mc, span.end.mc if span.end else 0) > len(self.music.piece.measures):
            self._lost(span.start)
            return
        index, offset = self.in_file(span.start.mc - 1, span.start.offset)
        slot = min(bars[index].slots.values(), key=lambda slot: slot.turn)
        first = index - slot.turn
        offset += self.music.piece.quarters(bars[index].measure.start - bars[first].measure.start)
        later = ""
        if span.end and span.end.mc >= span.start.mc:
            last, end = self.in_file(span.end.mc - 1, span.end.offset)
            later = f"{last - first}m+{stamp(end, bars[last].measure.meter.unit)}"
        start = {"startid": self.ids.pointer(slot.element, "hmidi-measure-")}
        start["tstamp"] = stamp(offset, bars[first].measure.meter.unit)
        self._add(parent, "timespan", "", **start, tstamp2=later, type=span.type)

    def _note(self, parent: Element, ref: NoteRef) -> None:
        is_inside = ref.at.mc <= len(self.music.piece.measures)
        index, offset = self.in_file(ref.at.mc - 1, ref.at.offset) if is_inside else (-1, ref.at.offset)

        def unlikeness(event: Event) -> tuple[object, ...]:
            other_id = not ref.id or event.element.get(XML_ID) != ref.id
            return (
                other_id,
                abs(event.offset - offset),
                event.grace != ref.grace,
                self.staves[event.staff] != ref.staff,
            )

        # A note that came through MIDI can be a grace note, or played a little off its beat.
        near = [event for event in self.events[index] if abs(event.offset - offset) <= Fraction(1, 4)]
        event = min((e for e in near if self.midi.get(id(e)) == ref.midi), key=unlikeness, default=None)
        if event is None:
            self._lost(ref.at)
        else:
            self._add(parent, "note", "", sameas=self.ids.pointer(event.element, "hmidi-note-"))
