"""A Roman numeral analysis as a tree: piece, keys, functions, degrees, and the chords' events."""

from bisect import bisect_left
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from ..errors import Log
from ..model import Key, Piece, Section
from ..model.timeline import folded
from ..model.tree import Label, Node, NoteRef, Position, Span, Tree
from .annotations import nameable_key, pivot_reading
from .naming import standard_numeral
from .numerals import parse_numeral
from .resolve import RawLabel

TREE_TYPE = "roman-numeral-analysis"


class _Leaf(NamedTuple):
    key: str
    function: str
    numeral: str
    event: Label


def with_harmony_tree(piece: Piece, log: Log) -> Piece:
    """The piece with this tree in place of any earlier one of its type."""
    written = folded(piece)
    notes = _note_refs(written)
    starts = [tick for tick, _ in notes]
    leaves: list[_Leaf] = []
    key_before: Key | None = None
    for section in written.sections:
        if section.key is None or section.chord is None:
            continue
        inside = notes[bisect_left(starts, section.start) : bisect_left(starts, section.end)]
        span = Span(_position(written, section.start, False), _position(written, section.end, True))
        event = Label("chord", section.cadence, spans=(span,), notes=tuple(ref for _, ref in inside))
        pivot = pivot_reading(section.label, key_before)
        if pivot and pivot.chord:
            leaves.append(
                _leaf(Section(0, 0, pivot.chord, pivot.key, numeral=pivot.numeral).with_function(), event)
            )
        leaves.append(_leaf(section, event))
        key_before = section.key
    if not leaves:
        log.warn("no-tree", "there are no chords in a known key to make a tree of")
        return piece
    root = Node(Label("piece"), _grouped(leaves, ("key", "function", "numeral")))
    return replace(piece, trees=[*(t for t in piece.trees if t.type != TREE_TYPE), Tree(TREE_TYPE, (root,))])


def _leaf(section: Section, event: Label) -> _Leaf:
    assert section.key
    key = nameable_key(section.key)
    as_typed = parse_numeral(section.numeral, key) == section.chord
    numeral = section.numeral if as_typed else standard_numeral(replace(section, key=key))
    return _Leaf(str(key), section.function or section.with_function().function, numeral, event)


def _grouped(leaves: list[_Leaf], levels: tuple[str, ...]) -> tuple[Node, ...]:
    if not levels:
        return tuple(Node(leaf.event) for leaf in leaves)
    kind = "degree" if levels[0] == "numeral" else levels[0]
    runs = groupby(leaves, attrgetter(levels[0]))
    return tuple(Node(Label(kind, value=value), _grouped(list(run), levels[1:])) for value, run in runs)


def _position(piece: Piece, tick: int, is_end: bool) -> Position:
    measure = piece.measure_at(tick - is_end)
    return Position(measure.mc, piece.quarters(tick - measure.start))


def _note_refs(piece: Piece) -> list[tuple[int, NoteRef]]:
    refs = []
    staves_above = 0
    for part in piece.parts:
        for note in () if part.percussion else part.notes:
            if not note.grace and not note.role:
                at = _position(piece, note.start, False)
                refs.append((note.start, NoteRef(at, note.midi, staves_above + note.staff, note.id)))
        staves_above += part.staves
    return sorted(refs, key=lambda entry: entry[0])


def labels_of_tree(piece: Piece) -> list[RawLabel]:
    """The analysis in the piece's first tree of this type."""
    tree = next((tree for tree in piece.trees if tree.type == TREE_TYPE), None)
    starts = {measure.mc: measure.start for measure in reversed(piece.measures)}

    def tick(position: Position) -> int:
        return starts.get(position.mc, piece.end) + round(position.offset * piece.resolution)

    labels: dict[int, RawLabel] = {}
    named = {"key": "", "degree": ""}
    key_shown = ""
    for _, node in tree.walk() if tree else ():
        label = node.label
        if label.type in named:
            named[label.type] = label.value or label.text
        places = [span.start for span in label.spans] or [note.at for note in label.notes]
        if node.children or not places or not named["degree"]:
            continue
        start = min(map(tick, places))
        text = named["degree"] if named["key"] == key_shown else f"{named['key']}: {named['degree']}"
        key_shown = named["key"]
        if start in labels:
            text = f"{labels[start].text.partition('|')[0]} {text}"
        end = label.spans[0].end if label.spans else None
        labels[start] = RawLabel(
            start, "numeral", text + f"|{label.subtype}" * bool(label.subtype), end=tick(end) if end else None
        )
    return list(labels.values())
