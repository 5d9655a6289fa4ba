"""The plan of what the plugin removes from the open score and adds to it."""

import re
from dataclasses import replace
from typing import NamedTuple

from ..errors import Log
from ..labels.plan import label_staves, plan_labels, replaced_kinds
from ..labels.symbols import transposed_symbol
from ..model import Piece
from ..model.plain_data import Data
from ..model.timeline import moved_sections
from ..options import NONCHORD_COLOR, Options
from .open_score import OpenScore

_FILLER_VALUES = (1, 2, 4, 8, 16, 32, 64, 128)
_NOT_MARKUP = str.maketrans("<>&", "‹›＆")


class _Wanted(NamedTuple):
    tick: int
    """In the piece's ticks."""
    kind: str
    staff: int
    text: str


def within(piece: Piece, start: int, end: int) -> Piece:
    """The piece with only the sections and note roles between two ticks."""
    sections = moved_sections(piece.sections, [(start, end, start)])
    sections[:1] = [replace(section, carried=False) for section in sections[:1]]
    parts = [replace(part, notes=[n for n in part.notes if start <= n.start < end]) for part in piece.parts]
    return replace(piece, sections=sections, parts=parts)


def plan(score: OpenScore, piece: Piece, options: Options, span: tuple[int, int], log: Log) -> Data:
    """`piece` is the score's own with the new harmony. Only labels within `span` of its ticks are touched."""
    snapshot = score.snapshot
    places = {
        kind: snapshot.staves.index(place)
        for kind, place in label_staves(snapshot.piece, options.staff).items()
    }
    wanted: dict[tuple[int, str], _Wanted] = {}
    for section, symbol, numeral in plan_labels(piece, options.labels, log):
        tick = _editor_tick(score, piece, section.start)
        if symbol:
            text = transposed_symbol(symbol, -snapshot.transposition(places["symbol"], tick))
            wanted[tick, "symbol"] = _Wanted(section.start, "symbol", places["symbol"], text)
        if numeral:
            kind, text = (
                ("numeral", _for_campania(numeral)) if snapshot.has_numerals else ("staff-text", numeral)
            )
            wanted[tick, "numeral"] = _Wanted(section.start, kind, places["numeral"], text)
    count = len(wanted)
    replaced = replaced_kinds(piece, options) - {"figures"}
    first, last = (_editor_tick(score, piece, tick) for tick in span)
    remove, rewrite = [], []
    for index, label in score.labels.items():
        own = snapshot.annotations[index]
        if not first <= own.tick < last or label.kind == "figures":
            continue
        new = wanted.get((own.tick, label.kind))
        if label.kind not in replaced or own.kind == "diagram":
            count -= wanted.pop((own.tick, label.kind), None) is not None
        elif new and new.staff == own.staff and new.text in (own.text, label.text):
            del wanted[own.tick, label.kind]
        elif new and (new.staff, new.kind) == (own.staff, own.kind) and own.text and not snapshot.can_remove:
            rewrite.append(
                {"index": index, "text": wanted.pop((own.tick, label.kind)).text.translate(_NOT_MARKUP)}
            )
        else:
            remove.append(index)
    coloured = _coloured(score, piece) if options.color_nonchord else []
    summary = f"Wrote {count} label(s)" + f" and coloured {len(coloured)} note(s)" * bool(coloured)
    hidden = f"This MuseScore cannot remove labels, so {len(remove)} earlier one(s) are hidden instead."
    return {
        "remove": remove,
        "rewrite": rewrite,
        "add": [_addition(score, piece, tick, label) for (tick, _), label in wanted.items()],
        "coloured": coloured,
        "colour": NONCHORD_COLOR,
        "summary": f"{summary}. One Undo takes it all back.",
        "warnings": [hidden] if remove and not snapshot.can_remove else [],
    }


def _for_campania(numeral: str) -> str:
    """MuseScore's font for numerals draws a `b` as a flat, and has `0` for half-diminished."""
    return re.sub(r"(?<!\S)b(?=b?\b.*:)", r"\\b", numeral).replace("ø", "0")


def _editor_tick(score: OpenScore, piece: Piece, tick: int) -> int:
    index, offset = piece.locate(tick)
    editor = score.snapshot.piece
    return editor.measures[index].start + round(offset * editor.resolution)


def _addition(score: OpenScore, piece: Piece, tick: int, label: _Wanted) -> Data:
    editor = score.snapshot.piece
    index = editor.measure_index(tick)
    left = tick - editor.measures[index].start
    filler = []
    for value in _FILLER_VALUES:
        count, left = divmod(left, 4 * editor.resolution // value)
        filler += [value] * count
    plain = [not editor.parts[part].percussion for part, _ in score.snapshot.staves]
    return {
        "tick": tick,
        "staff": label.staff,
        "kind": label.kind,
        "text": label.text.translate(_NOT_MARKUP),
        "place": piece.place(label.tick),
        "measure": index,
        "measure_tick": editor.measures[index].start,
        "filler": [] if left else filler,
        "filler_staves": [staff for staff, is_plain in enumerate(plain) if is_plain],
    }


def _coloured(score: OpenScore, piece: Piece) -> list[list[int]]:
    staves = {place: staff for staff, place in enumerate(score.snapshot.staves)}
    return [
        [_editor_tick(score, piece, note.start), staves[index, note.staff], note.midi]
        for index, part in enumerate(piece.parts)
        for note in part.notes
        if note.role and (index, note.staff) in staves
    ]
