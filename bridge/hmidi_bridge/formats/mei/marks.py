"""The control events, definitions and lyrics of an MEI score as marks and syllables."""

from collections.abc import Iterable, Iterator

from ...labels.plain_text import PlainText
from ...model import Mark, Syllable
from ...notation.typed_labels import Typed, is_rehearsal_mark
from ...playback import note_signs
from ...playback.lines import PedalSign
from ...playback.marking import Marking, Words
from ...playback.words import UNSTATED, verse_number
from ...storage.xmlfile import Element
from .definitions import Staff, clef_of
from .events import Event
from .markup import number, reference
from .music import Music
from .note_signs import SIGNS, NoteSigns
from .texts import is_boxed

_BARLINES = {"dbl": "double", "end": "final"}
_PEDALS = {"sostenuto": "sostenuto", "soft": "soft"}
_UNPLAYED = {
    "cpMark": "marks that copy other measures or parts",
    "ornam": note_signs.OTHER_ORNAMENTS,
    "bend": note_signs.BENDS,
}
_UNKEPT = {"fing": note_signs.FINGERINGS, "fingGrp": note_signs.FINGERINGS, "harpPedal": "harp pedals"}
_TEXTS = ("dir", "anchoredText", "tempo", "reh", "dynam")


class MarkReader:
    """Fills a marking for each part when it is made, and puts the signs on the notes."""

    def __init__(
        self, music: Music, words: Iterable[Typed], sung: Iterable[tuple[PlainText, Element, Event]]
    ) -> None:
        self._music, self._timing = music, music.timing
        self.markings = [Marking() for _ in music.piece.parts]
        if not self.markings:
            return
        self._sources = {(element, text.tick): text for text, element in words}
        self._signs = NoteSigns(music, self.markings)
        for index, bar in enumerate(music.bars):
            start, end = bar.measure.start, bar.measure.end
            for part, mark in bar.marks:
                self.markings[part].add(start, mark.kind, mark.text, mark.value, mark.staff)
            for tick, side in ((start, "left"), (end, "right")):
                self._barline(tick, bar.element.get(side, ""))
            for element in bar.controls:
                self._control(element, index)
        for index, offset, form in music.structure.layers.barlines:
            self._barline(self._timing.tick_at(index, offset), form)
        for name, lines in music.octave_lines.items():
            staff = music.staves[name]
            self.markings[staff.part].marks += (
                Mark(line.start, line.end, "octave", "", line.octaves, staff.number)
                for line in lines
                if not line.doubles
            )
        self._signs.finish()
        for text, element, event in sung:
            note = next(iter(self._signs.notes_of(event, text.tick)), None)
            self.markings[text.part].syllables.append((note, _syllable(text, element), text))

    def _barline(self, tick: int, form: str) -> None:
        if form in _BARLINES:
            self.markings[0].add(tick, "barline", _BARLINES[form])

    def _control(self, element: Element, index: int) -> None:
        tag = str(element.tag)
        if tag in _UNPLAYED:
            self.markings[0].unplayed.add(_UNPLAYED[tag])
        elif tag in _UNKEPT:
            self.markings[0].unkept.add(_UNKEPT[tag])
        elif tag in (*SIGNS, *_TEXTS, "slur", "phrase", "hairpin", "pedal", "clef"):
            tick = self._timing.start_of(element, index)
            if tick is None:
                self.markings[0].unplayed.add("signs that point at no note")
            elif tag in SIGNS:
                self._signs.read_control(element, index, tick)
            else:
                for staff in self._staves(element):
                    self._mark(element, index, tick, staff)

    def _staves(self, element: Element) -> Iterator[Staff]:
        """The first of each part. With none named, a dynamic is for all parts."""
        staves = self._music.staves
        names = self._timing.staff_names(element) or list(staves)[: None if element.tag == "dynam" else 1]
        return reversed({staves[name].part: staves[name] for name in reversed(names)}.values())

    def _mark(self, element: Element, index: int, tick: int, staff: Staff) -> None:
        tag, marking = element.tag, self.markings[staff.part]
        end = self._timing.end_of(element, index, tick) or UNSTATED
        end = end if end > tick else UNSTATED
        if tag in _TEXTS:
            self._text(element, tick, end, staff)
        elif tag == "hairpin":
            softer = element.get("form") == "dim"
            marking.marks.append(
                Mark(tick, end, "diminuendo" if softer else "crescendo", "", 0, staff.number)
            )
        elif tag == "pedal":
            pedal, way = _PEDALS.get(element.get("func", ""), ""), element.get("dir")
            moves = [(tick, False)] * (way in ("up", "bounce")) + [(tick, True)] * (way != "up")
            moves += [(end, False)] * (way != "up" and end > tick)
            marking.pedals += (PedalSign(at, down, pedal, staff.number) for at, down in moves)
        elif tag == "clef":
            if clef := clef_of(self._music.markup.original(element)):
                marking.add(tick, "clef", *clef, staff.number)
        else:
            self._slur(element, tick, end, staff)

    def _text(self, element: Element, tick: int, end: int, staff: Staff) -> None:
        tag, marking = element.tag, self.markings[staff.part]
        text = self._music.markup.text(element, line_break=" ")
        if tag == "reh" or (tag == "dir" and text and is_rehearsal_mark(text, is_boxed(element))):
            marking.add(tick, "rehearsal", text)
        elif tag == "dynam":
            marking.add_dynamic(tick, text, int(number(element.get("val")) or 0), staff.number, end)
        else:
            below = element.get("place", "above") != "above"
            source = self._sources.get((element, tick))
            marking.words.append(Words(tick, text, staff.number, below, tag == "tempo", end, source))

    def _slur(self, element: Element, tick: int, end: int, staff: Staff) -> None:
        timing = self._timing
        pointer = element.get("endid") or "".join(element.get("plist", "").split()[-1:])
        first, last = timing.first_event(element), timing.by_id.get(reference(pointer))
        if last:
            # In a copied measure both ends point into the original.
            end = timing.tick_of(last) + (tick - timing.tick_of(first) if first else 0)
        note = next(iter(self._signs.notes_of(first, tick)), None) if first else None
        grace, own, voice = (note.grace > 0, note.staff, note.voice) if note else (False, staff.number, 0)
        if end > tick or (grace and end == tick):
            self.markings[staff.part].marks.append(Mark(tick, end, "slur", "", int(grace), own, voice))


def _syllable(text: PlainText, holder: Element) -> Syllable:
    """`holder` is a `<verse>`, a `<syl>`, or a note with @syl."""
    pieces = list(holder.iter("syl")) if holder.tag in ("verse", "syl") else []
    verse = verse_number(text.line.removeprefix("lyric ").partition(" of staff")[0], 1)
    words = text.text
    if len(pieces) > 1:
        words = "‿".join("".join(map(str, piece.itertext())).strip() for piece in pieces)
    place, joint = (pieces[-1].get(name) if pieces else None for name in ("wordpos", "con"))
    hyphen = place in ("i", "m") or joint == "d" or (len(words) > 1 and words.endswith("-"))
    return Syllable(words.removesuffix("-") or words, verse, hyphen, joint == "u" and not hyphen)
