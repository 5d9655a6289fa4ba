"""From written notes to the keys that a player presses. Each kind of sign has a renderer of its own."""

from operator import attrgetter
from typing import NamedTuple

from ..model import Part, Piece
from ..model.note import join_ties
from ..storage import limits
from .strokes import Extras, Stroke
from .ties import Tie, hold, hold_plain, struck_as, ties_of


class Performance(NamedTuple):
    strokes: list[Stroke]
    """All that are struck, in order."""
    heads: list[Stroke]
    """One for each written note, in order. Ties are joined, but for heads with a sign of their own."""


def performed(part: Part, piece: Piece, as_written: bool = False, room: int = limits.NOTES) -> Performance:
    """Of a part of an unfolded piece, which is left as it is. `room` is how many strokes signs may add."""
    heads = [
        Stroke(note.start, note.start + note.duration, note.midi, note.velocity, note.pitch, note.role, note)
        for note in join_ties(part.notes, keep_signed=True)
    ]
    ties, extras = ties_of(heads, piece.resolution), Extras(piece, room)
    if as_written:
        for tie in ties:
            hold(*tie)
        if any(map(attrgetter("grace"), part.notes)):
            from .graces import play_graces

            play_graces([head for head in heads if not head.within], piece.resolution, on_the_beat=False)
    else:
        _play_signs(heads, ties, part, piece, extras)
    strokes = [head for head in heads if not head.within] + extras.strokes
    strokes.sort(key=attrgetter("start"))
    _keep_from_cutting(strokes)
    return Performance(strokes, heads)


def _play_signs(heads: list[Stroke], ties: list[Tie], part: Part, piece: Piece, extras: Extras) -> None:
    """A renderer is imported when a part has its sign, since a short job is mostly imports."""

    def has(sign: str) -> bool:
        return any(map(attrgetter(sign), part.notes))

    if any(mark.kind in ("crescendo", "diminuendo") for mark in part.marks):
        from .hairpins import play_hairpins

        play_hairpins(heads, part.marks, piece.resolution)
    if any(mark.kind == "swing" for mark in piece.marks):
        from .swing import play_swing

        play_swing(heads, piece)
    if has("articulations"):
        from .articulations import play_articulations

        play_articulations(heads, piece.resolution)
    ties = hold_plain(ties)
    struck = [head for head in heads if not head.within]
    if has("grace"):
        from .graces import play_graces

        play_graces(struck, piece.resolution, on_the_beat=True)
        struck = [head for head in struck if not head.within]
    if has("arpeggio"):
        from .arpeggios import play_arpeggios

        play_arpeggios(struck, piece)
    if has("tremolo"):
        from .tremolos import play_tremolos

        play_tremolos(struck, piece.resolution, extras)
    if has("ornament"):
        from .ornaments import play_ornaments

        play_ornaments(struck, piece, part.percussion, extras)
    if has("glissando") and not part.percussion:
        from .glissandi import play_glissandi

        play_glissandi(struck, piece, extras)
    for head, tail in ties:
        # A tie into an ornament holds if both ends are still where they were.
        if struck_as(head).end == tail.start and not (head.note.tremolo or tail.note.tremolo):
            hold(head, tail)


def _keep_from_cutting(strokes: list[Stroke]) -> None:
    """Where two voices share a key, one's release must not silence the other."""
    sounding: dict[int, list[Stroke]] = {}
    for stroke in strokes:
        if stroke.end <= stroke.start:
            stroke.end = stroke.start + 1
        holders = sounding.get(stroke.midi)
        if holders is None or holders[0].end <= stroke.start:
            sounding[stroke.midi] = [stroke]
        elif holders[0].start == stroke.start:
            # Many notes in unison need a change only if the new one is longer.
            for other in holders if stroke.end > holders[0].end else ():
                other.end = stroke.end
            stroke.end = holders[0].end
            holders.append(stroke)
        else:
            stroke.end = max(stroke.end, holders[0].end)
            for other in holders:
                other.end = stroke.start
            sounding[stroke.midi] = [stroke]
