"""The plan of what the plugin removes from the open score and adds to it."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from ..errors import Log, counted
from ..labels.annotations import CADENCE_MARKS, Context, key_prefix, nameable_key, read_annotation
from ..labels.plan import label_staves, plan_labels, replaced_kinds
from ..labels.symbols import transposed_symbol
from ..model import Key, Note, Piece, Pitch, Section
from ..model.plain_data import Data
from ..model.timeline import moved_sections
from ..options import NONCHORD_COLOR, Options
from .note_names import in_names
from .open_score import OpenScore
from .review import Reviewed
from .snapshot import StoredNote

_FILLER_VALUES = (1, 2, 4, 8, 16, 32, 64, 128)
_NOT_MARKUP = str.maketrans("<>&", "‹›＆")
_BARRED_CADENCE = re.compile(rf"\|({'|'.join(CADENCE_MARKS)})(?=[{{}}]*$)")


class _Wanted(NamedTuple):
    tick: int
    """In the piece's ticks."""
    kind: str
    staff: int
    text: str


_Labels = dict[tuple[int, str], _Wanted]
"""By the editor's tick and the kind of label."""
_NotePlace = tuple[int, int, int]
"""A part, a tick and a pitch class."""


def within(piece: Piece, start: int, end: int) -> Piece:
    """The piece with only the sections and note roles between two ticks."""
    sections = moved_sections(piece.sections, [(start, end, start)])
    sections[:1] = [replace(section, carried=False) for section in sections[:1]]
    parts = [replace(part, notes=[n for n in part.notes if start <= n.start < end]) for part in piece.parts]
    return replace(piece, sections=sections, parts=parts)


def plan(
    score: OpenScore, review: Reviewed, options: Options, span: tuple[int, int], protocol: int, log: Log
) -> Data:
    """The piece is the score's own with the new harmony. Only labels within `span` of it are touched."""
    snapshot, piece = score.snapshot, review.piece
    wanted = _wanted(score, piece, options, protocol, log)
    replaced = replaced_kinds(piece, options) - {"figures"}
    retyped = {score.editor_tick(piece, section.start) for section in review.retyped}
    count = len(wanted)
    remove, rewrite = [], []
    staying: dict[int, str] = {}
    for index, label in score.labels.items():
        own, place = snapshot.annotations[index], (snapshot.annotations[index].tick, label.kind)
        new = wanted.get(place)
        tick = round(label.tick * piece.resolution / score.piece.resolution)
        is_touched = span[0] <= tick < span[1] and not _covers(review.unticked, tick)
        makes_way = label.kind in replaced or (new is not None and own.tick in retyped)
        present = in_names(label.text, score.note_names) if label.kind == "symbol" else own.text or label.text
        if not (is_touched and makes_way) or own.kind == "diagram":
            count -= wanted.pop(place, None) is not None
        elif new and new.staff == own.staff and new.text == present:
            del wanted[place]
        elif new and (new.staff, new.kind) == (own.staff, own.kind) and own.text and not snapshot.can_remove:
            rewrite.append({"index": index, "text": wanted.pop(place).text.translate(_NOT_MARKUP)})
            label = replace(label, text=new.text)
        else:
            remove.append(index)
            continue
        if label.kind == "numeral":
            staying[own.tick] = label.text
    _restate_keys(wanted, staying, piece, snapshot.has_numerals)
    coloured = _coloured(score, review) if options.color_nonchord else []
    summary = f"Wrote {counted(count, 'label')}" + f" and coloured {counted(len(coloured), 'note')}" * bool(
        coloured
    )
    hidden = f"This MuseScore cannot remove labels, so it hid {counted(len(remove), 'earlier one')} instead."
    changes = wanted or remove or rewrite or coloured
    return {
        "remove": remove,
        "rewrite": rewrite,
        "add": [_addition(score, piece, tick, label) for (tick, _), label in wanted.items()],
        "coloured": coloured,
        "colour": NONCHORD_COLOR,
        "summary": f"{summary}. One Undo takes it all back." if changes else "There was nothing to change.",
        "warnings": [hidden] if remove and not snapshot.can_remove else [],
    }


def _covers(sections: list[Section], tick: int) -> Section | None:
    return next((section for section in sections if section.start <= tick < section.end), None)


def _wanted(score: OpenScore, piece: Piece, options: Options, protocol: int, log: Log) -> _Labels:
    snapshot = score.snapshot
    places = {
        kind: snapshot.staves.index(place)
        for kind, place in label_staves(snapshot.piece, options.staff).items()
    }
    wanted: _Labels = {}
    for section, symbol, numeral in plan_labels(piece, options.labels, log, bracketed_cadences=protocol > 1):
        tick = score.editor_tick(piece, section.start)
        if symbol:
            text = transposed_symbol(symbol, -snapshot.transposition(places["symbol"], tick))
            text = in_names(text, score.note_names)
            wanted[tick, "symbol"] = _Wanted(section.start, "symbol", places["symbol"], text)
        if numeral:
            numeral = _BARRED_CADENCE.sub(r" (\1)", numeral).strip() if protocol > 1 else numeral
            kind, text = (
                ("numeral", _for_campania(numeral)) if snapshot.has_numerals else ("staff-text", numeral)
            )
            wanted[tick, "numeral"] = _Wanted(section.start, kind, places["numeral"], text)
    return wanted


def _restate_keys(wanted: _Labels, staying: dict[int, str], piece: Piece, is_campania: bool) -> None:
    """Among numerals that stay, a new one may have to name its key to mean what it should."""
    texts = staying | {tick: label.text for (tick, kind), label in wanted.items() if kind == "numeral"}
    context = Context()
    for tick in sorted(texts) if staying else ():
        new = wanted.get((tick, "numeral"))
        section = piece.section_at(new.tick) if new else None
        reading = read_annotation(re.sub(r"\\(?=\w)", "", texts[tick]), context, Key(Pitch(0)))
        context = reading.context
        if new and section and section.key and context.key != (key := nameable_key(section.key)):
            text = f"{key_prefix(key)} {new.text}"
            wanted[tick, "numeral"] = new._replace(text=_for_campania(text) if is_campania else text)
            context = Context(key, context.global_key or key)


def _for_campania(numeral: str) -> str:
    """MuseScore's font for numerals draws a `b` as a flat, and has `0` for half-diminished."""
    return re.sub(r"(?<!\S)b(?=b?\b.*:)", r"\\b", numeral).replace("ø", "0")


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


def _coloured(score: OpenScore, review: Reviewed) -> list[list[int]]:
    """By the staff and pitch that MuseScore stores, whatever a beam across staves or an ottava does."""
    stored: defaultdict[_NotePlace, list[StoredNote]] = defaultdict(list)
    for own in sorted(score.snapshot.stored, key=lambda own: own.note.midi):
        if not own.note.grace:
            stored[score.snapshot.staves[own.staff][0], own.note.start, own.midi % 12].append(own)
    found = []
    for index, part in enumerate(review.piece.parts):
        for note in sorted(
            (note for note in part.notes if not note.grace), key=lambda note: (note.start, note.midi)
        ):
            same = stored[index, score.editor_tick(review.piece, note.start), note.midi % 12]
            if same and (own := same.pop(0)) and _is_foreign(note, review):
                found.append([own.note.start, own.staff, own.midi])
    return found


def _is_foreign(note: Note, review: Reviewed) -> bool:
    if section := _covers(review.retyped, note.start):
        return section.chord is not None and note.midi % 12 not in section.chord.pitch_classes
    return bool(note.role) and not _covers(review.unticked, note.start)
