"""The control events of a new score, each with the index of the measure that holds it."""

from collections import defaultdict
from collections.abc import Iterator

from ....model import Mark, Piece
from ....notation.engraving.directions import TempoSign, jumps_of, swing_words, tempo_signs
from ....notation.engraving.page import Head, Item, Page
from ....storage.xmltext import escaped
from ..markup import stamp
from .elements import Names, element
from .layers import WRITTEN_SIGNS, duration_of

Control = tuple[int, str]
_ORNAMENTS: dict[str, tuple[str, dict[str, object]]] = {
    "trill": ("trill", {}),
    "mordent": ("mordent", {"form": "lower"}),
    "short-trill": ("mordent", {"form": "upper"}),
    "turn": ("turn", {"form": "upper"}),
    "inverted-turn": ("turn", {"form": "lower"}),
    "delayed-turn": ("turn", {"form": "upper", "delayed": "true"}),
}
_FUNCTIONS = {"to_coda": "coda", "da_capo": "daCapo", "dal_segno": "dalSegno"}
_NOTE_GLYPHS = {1: "\ueca3", 2: "\ueca5", 3: "\ueca7"}


def _beat(piece: Piece, index: int, tick: int) -> str:
    measure = piece.measures[index]
    return stamp(piece.quarters(tick - measure.start), measure.meter.unit)


def _at(piece: Piece, tick: int, tag: str, markup: str = "", end: int = 0, /, **named: object) -> Control:
    index = piece.measure_index(tick)
    if end > tick:
        last = piece.measure_index(end - 1)
        named["tstamp2"] = f"{last - index}m+{_beat(piece, last, min(end, piece.end))}"
    return index, element(tag, markup, tstamp=_beat(piece, index, min(tick, piece.end)), **named)


def piece_controls(piece: Piece) -> Iterator[Control]:
    yield from (_tempo(piece, sign) for sign in tempo_signs(piece))
    for mark in piece.marks:
        text = escaped(mark.text)
        if mark.kind == "rehearsal":
            yield _at(piece, mark.start, "reh", element("rend", text, rend="box"), staff=1, place="above")
        elif mark.kind == "gradual-tempo":
            yield _at(piece, mark.start, "tempo", text, mark.end, staff=1, place="above", func="continuous")
        elif mark.kind == "swing":
            yield _at(piece, mark.start, "dir", swing_words(mark), staff=1, place="above")
    for index, measure in enumerate(piece.measures):
        for jump in jumps_of(measure):
            beat = _beat(piece, index, measure.start if jump.opens else measure.end)
            function = None if jump.field == "repeat_times" else _FUNCTIONS.get(jump.field, jump.field)
            tag = "repeatMark" if function else "dir"
            yield index, element(tag, jump.words, func=function, staff=1, tstamp=beat, place="above")


def _tempo(piece: Piece, sign: TempoSign) -> Control:
    text = escaped(sign.words)
    named: dict[str, object] = {"midi_bpm": f"{sign.speed:.10g}" if sign.speed else None}
    if sign.beat:
        level, dots = sign.beat
        note = element("rend", _NOTE_GLYPHS[level] + "\uecb7" * dots, glyph_auth="smufl")
        text += f"{' ' * bool(text)}{note} = {sign.number}"
        named |= {"mm": sign.number, "mm_unit": duration_of(level), "mm_dots": dots or None}
    return _at(piece, sign.tick, "tempo", text, staff=1, place="above", **named)


class PartControls:
    """For one part, whose staves are numbered from `before` + 1."""

    def __init__(self, page: Page, piece: Piece, before: int, names: Names) -> None:
        self.page, self.piece, self.before, self.names = page, piece, before, names
        self.sung = {note.staff for note in page.part.notes if note.lyrics}

    def __iter__(self) -> Iterator[Control]:
        for mark in self.page.part.marks:
            yield from self._mark(mark)
        for tag, links, line in (("slur", self.page.slurs, None), ("gliss", self.page.slides, "wavy")):
            for first, last, _ in links:
                ends = [item.heads[-1] if line else item for item in (first, last)]
                start, end = map(self._pointer, ends, (first, last))
                yield (
                    self.piece.measure_index(first.start - first.heads[0].note.closes_measure),
                    element(tag, startid=start, endid=end, lform=line),
                )
        for index, rows in enumerate(self.page.measures):
            chords = [item for row in rows for item in row.items if item.heads]
            yield from ((index, text) for item in chords for text in self._on_chord(item, index))
            yield from ((index, text) for text in self._arpeggios(chords))

    def _arpeggios(self, chords: list[Item]) -> Iterator[str]:
        """One sign for all that is rolled at a time, as it is played."""
        rolled: defaultdict[tuple[int, bool, str], list[Item]] = defaultdict(list)
        for item in chords:
            for way in {head.note.arpeggio for head in item.heads if head.is_first} - {""}:
                rolled[item.start, not item.value.length, way].append(item)
        for (_, _, way), items in rolled.items():
            members = " ".join(self._pointer(item, item) for item in items)
            yield element("arpeg", plist=members, order=way, arrow="true" if way == "down" else None)

    def _pointer(self, thing: Head | Item, item: Item) -> str:
        """A note that stands alone is one element."""
        return self.names.pointer(thing if len(item.heads) > 1 else item.heads[0])

    def _on_chord(self, item: Item, index: int) -> Iterator[str]:
        staff = self.before + item.staff
        if any(head.note.fermata and head.is_last for head in item.heads):
            yield element("fermata", staff=staff, startid=self._pointer(item, item))
        for name in (name for name in item.articulations if name in ("breath", "caesura")):
            beat = _beat(self.piece, index, item.start + item.value.length * 3 // 4)
            yield element(name, staff=staff, tstamp=beat)
        for head in item.heads:
            if head.is_first and (ornament := head.note.ornament):
                tag, named = _ORNAMENTS[ornament.kind]
                above, below = (None if alter is None else WRITTEN_SIGNS[alter] for alter in head.neighbours)
                start = self.names.pointer(head)
                yield element(tag, staff=staff, startid=start, accidupper=above, accidlower=below, **named)
            if head.tied_to:
                yield element("tie", startid=self.names.pointer(head), endid=self.names.pointer(head.tied_to))

    def _mark(self, mark: Mark) -> Iterator[Control]:
        start, end, kind, text, value, own, _ = mark
        piece, staves = self.piece, self.page.part.staves
        staff, text = self.before + min(max(own, 1), staves), escaped(text)
        place = "above" if own in self.sung else "below"
        if kind == "dynamic" and text:
            yield _at(piece, start, "dynam", text, staff=staff, place=place, val=value or None)
        elif kind in ("crescendo", "diminuendo") and text:
            yield _at(
                piece,
                start,
                "dir",
                text,
                end,
                staff=staff,
                place=place,
                extender="true" if end > start else None,
            )
        elif kind in ("crescendo", "diminuendo") and end > start:
            yield _at(
                piece,
                start,
                "hairpin",
                "",
                end,
                staff=staff,
                place=place,
                form="cres" if kind[0] == "c" else "dim",
            )
        elif kind in ("words", "instrument") and text:
            yield _at(
                piece,
                start,
                "dir",
                text,
                staff=staff,
                place="below" if (kind, value) == ("words", 1) else "above",
            )
        elif kind == "pedal" and end > start:
            named = {"staff": self.before + staves, "func": text or "sustain", "place": "below"}
            last = piece.measure_index(end - 1)
            yield _at(piece, start, "pedal", dir="down", **named)
            yield last, element("pedal", tstamp=_beat(piece, last, min(end, piece.end)), dir="up", **named)
        elif kind == "octave" and value:
            yield from self._octave_line(mark, staff)

    def _octave_line(self, mark: Mark, staff: int) -> Iterator[Control]:
        first, last = map(self.piece.measure_index, (mark.start, mark.end - 1))
        items = [
            item
            for rows in self.page.measures[first : last + 1]
            for row in rows
            for item in row.items
            if item.heads and item.staff == mark.staff and mark.start <= item.start < mark.end
        ]
        if items:
            items.sort(key=lambda item: (item.start, item.value.length > 0))
            start, end = (self._pointer(item, item) for item in (items[0], items[-1]))
            size, place = 1 + 7 * min(abs(mark.value), 3), "above" if mark.value > 0 else "below"
            line = element("octave", staff=staff, startid=start, endid=end, dis=size, dis_place=place)
            yield self.piece.measure_index(items[0].start), line
