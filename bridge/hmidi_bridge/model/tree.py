"""Hierarchical analyses: trees and graphs, in the generic form of Rizo and Marsden.

They point at the music by written measure and offset, which no playing order or resolution changes.
"""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..storage import limits
from .pitch import Pitch
from .plain_data import Data, Fields, objects, without_empty


class Position(NamedTuple):
    """`mc` is the written measure from 1, and `offset` is in quarters from its start."""

    mc: int
    offset: Fraction

    def __str__(self) -> str:
        return f"m{self.mc}+{self.offset}"


class Span(NamedTuple):
    start: Position
    end: Position | None = None
    type: str = ""


class NoteRef(NamedTuple):
    """A note of the piece. `staff` (from 1 at the top of the score) and `id` choose among unisons."""

    at: Position
    midi: int | None
    """Concert pitch; None for a rest."""
    staff: int = 1
    id: str = ""
    grace: int = 0


class Label(NamedTuple):
    type: str = ""
    subtype: str = ""
    value: str = ""
    text: str = ""
    spans: tuple[Span, ...] = ()
    notes: tuple[NoteRef, ...] = ()
    summary: tuple[NoteRef, ...] = ()
    """The notes that a reduction keeps."""


class Node(NamedTuple):
    label: Label = Label()
    children: tuple["Node", ...] = ()
    id: str = ""


class Arc(NamedTuple):
    """`source` and `target` are ids of nodes."""

    source: str
    target: str
    label: Label = Label()


class Tree(NamedTuple):
    """A tree has one node, its root. A graph has any number, without children, and arcs between them."""

    type: str
    nodes: tuple[Node, ...]
    arcs: tuple[Arc, ...] = ()
    is_graph: bool = False
    id: str = ""
    """Of a graph; a tree's is its root's."""

    def walk(self) -> Iterator[tuple[int, Node]]:
        """Every node with its depth, parents first."""
        stack = [(0, node) for node in reversed(self.nodes)]
        while stack:
            depth, node = stack.pop()
            yield depth, node
            stack += ((depth + 1, child) for child in reversed(node.children))


def with_positions(tree: Tree, new: Callable[[Position, bool], Position]) -> Tree:
    """The tree with each position passed through a function, which is told if it is a span's end."""

    def label(old: Label) -> Label:
        spans = (Span(new(s.start, False), s.end and new(s.end, True), s.type) for s in old.spans)
        notes, summary = (
            tuple(n._replace(at=new(n.at, False)) for n in refs) for refs in (old.notes, old.summary)
        )
        return old._replace(spans=tuple(spans), notes=notes, summary=summary)

    def node(old: Node) -> Node:
        return Node(label(old.label), tuple(map(node, old.children)), old.id)

    arcs = tuple(arc._replace(label=label(arc.label)) for arc in tree.arcs)
    return tree._replace(nodes=tuple(map(node, tree.nodes)), arcs=arcs)


def tree_lines(tree: Tree) -> list[str]:
    """An outline for people to read. `m5+3/2` is a quarter and a half into the fifth written measure."""
    lines = [f"{'graph' if tree.is_graph else 'tree'} {tree.type}".strip()]
    for depth, node in tree.walk():
        name = f"{node.id}: " if tree.is_graph else ""
        lines.append(f"{'  ' * (depth + 1)}{name}{_described(node.label) or '*'}")
    lines += (f"  {arc.source} -> {arc.target} {_described(arc.label)}".rstrip() for arc in tree.arcs)
    return lines


def _described(label: Label) -> str:
    words = [label.type, label.subtype and f"({label.subtype})", label.value, label.text]
    words += (f"{span.start}..{span.end}" if span.end else str(span.start) for span in label.spans)
    for word, notes in (("notes", label.notes), ("keeps", label.summary)):
        words.append(f"{word} {_named(notes)}" if notes else "")
    return " ".join(filter(None, words))


def _named(notes: Iterable[NoteRef]) -> str:
    names = []
    for note in notes:
        pitch = None if note.midi is None else Pitch.nearest(note.midi, 2)
        name = f"{pitch}{pitch.octave(note.midi or 0)}" if pitch else "rest"
        names.append(f"{name}@{note.at}")
    return " ".join(names)


def trees_to_data(trees: Iterable[Tree]) -> list[Data]:
    """Plain lists and dictionaries for JSON; docs/mei.md describes them."""
    return [
        without_empty(
            form="graph" if tree.is_graph else "tree",
            type=tree.type,
            id=tree.id,
            nodes=[_node_data(node) for node in tree.nodes],
            arcs=[
                without_empty(source=arc.source, target=arc.target, label=_label_data(arc.label))
                for arc in tree.arcs
            ],
        )
        for tree in trees
    ]


def _node_data(node: Node) -> Data:
    return without_empty(
        id=node.id, label=_label_data(node.label), children=list(map(_node_data, node.children))
    )


def _label_data(label: Label) -> Data:
    return without_empty(
        type=label.type,
        subtype=label.subtype,
        value=label.value,
        text=label.text,
        spans=[
            without_empty(
                start=_place_data(span.start), end=span.end and _place_data(span.end), type=span.type
            )
            for span in label.spans
        ],
        notes=[_note_data(note) for note in label.notes],
        summary=[_note_data(note) for note in label.summary],
    )


def _place_data(position: Position) -> Data:
    return {"mc": position.mc, "offset": str(position.offset)}


def _note_data(note: NoteRef) -> Data:
    return without_empty(
        **_place_data(note.at), midi=note.midi, staff=note.staff, id=note.id, grace=note.grace or None
    )


def trees_from_data(data: object) -> list[Tree]:
    """The reverse of `trees_to_data`; raises InputError. Members that it does not know are ignored."""
    return [_tree(fields) for fields in objects(data, "a tree")]


def _tree(fields: Fields) -> Tree:
    if fields.text("form") not in ("tree", "graph"):
        raise fields.wrong("form", '"tree" or "graph"')
    tree = Tree(
        fields.text("type"),
        tuple(_node(node, 1) for node in fields.children("nodes", "a tree's node")),
        tuple(
            Arc(arc.text("source"), arc.text("target"), _label(arc))
            for arc in fields.children("arcs", "a graph's arc")
        ),
        fields.text("form") == "graph",
        fields.text("id"),
    )
    if not tree.is_graph and (len(tree.nodes) != 1 or tree.arcs):
        raise InputError("a tree must have one root and no arcs")
    if tree.is_graph and any(node.children for node in tree.nodes):
        raise InputError("a graph's node cannot have children")
    ids = {node.id for node in tree.nodes if node.id}
    if any(arc.source not in ids or arc.target not in ids for arc in tree.arcs):
        raise InputError("a graph's arc must join two of its nodes")
    return tree


def _node(fields: Fields, depth: int) -> Node:
    limits.require_at_most(depth, limits.NESTING, "levels in a tree")
    children = [_node(child, depth + 1) for child in fields.children("children", "a tree's node")]
    return Node(_label(fields), tuple(children), fields.text("id"))


def _label(owner: Fields) -> Label:
    fields = owner.child("label", "a tree's label")
    return Label(
        fields.text("type"),
        fields.text("subtype"),
        fields.text("value"),
        fields.text("text"),
        tuple(_span(span) for span in fields.children("spans", "a time span")),
        tuple(_note(note) for note in fields.children("notes", "a tree's note")),
        tuple(_note(note) for note in fields.children("summary", "a tree's note")),
    )


def _span(fields: Fields) -> Span:
    end = _position(fields.child("end", "a span's end")) if "end" in fields else None
    return Span(_position(fields.child("start", "a span's start")), end, fields.text("type"))


def _position(fields: Fields) -> Position:
    return Position(fields.number("mc", 1, limits.MEASURES), fields.quarters("offset"))


def _note(fields: Fields) -> NoteRef:
    return NoteRef(
        _position(fields),
        fields.number("midi", 0, 127) if "midi" in fields else None,
        fields.number("staff", 1, limits.NOTES, 1),
        fields.text("id"),
        fields.number("grace", 0, limits.NOTES, 0),
    )
