"""The signs on the chords of one part."""

from bisect import bisect_left
from collections import defaultdict
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import attrgetter

from ...model import Grace, Mark, Note, Ornament, Piece
from ...model.signs import OrnamentKind
from ...notation.durations import dot_factor
from ...playback import note_signs
from ...playback.marking import Marking
from ...playback.note_signs import articulated, neighbour, tremolo_of, trill_along
from ...storage import limits
from ...storage.xmlfile import Element
from .chords import GRACES, GRACES_AFTER, VOICES, SignedChord
from .keys import Player
from .staff_reader import VALUES, StaffReader
from .values import integer, is_on, word

# By a part of the name. Format 2 has names of its own, and the later ones those of SMuFL.
_ARTICULATIONS = {
    **{name: (name,) for name in ("staccato", "staccatissimo", "tenuto", "accent", "marcato")},
    "sforzato": ("accent",),
    "portato": ("staccato", "tenuto"),
    "upbow": ("up-bow",),
    "downbow": ("down-bow",),
}
_ORNAMENTS: dict[str, OrnamentKind] = {
    "trill": "trill",
    "shake3": "trill",
    "shorttrill": "short-trill",
    "prall": "short-trill",
    "prallprall": "short-trill",
    "tremblement": "short-trill",
    "mordent": "mordent",
    "prallmordent": "mordent",
    "mordentinverted": "mordent",
    "turn": "turn",
    "turninverted": "inverted-turn",
    "turnslash": "inverted-turn",
    "reverseturn": "inverted-turn",
}
_SHORT_TRILLS_FROM = 302
"""Before this format, `ornamentMordent` is the sign without a stroke."""
_STROKES = {"8": 1, "16": 2, "32": 3, "64": 4}
_INTERVALS = {"second,minor": 1, "second,major": 2, "second,augmented": 3, "third,minor": 3, "third,major": 4}
_ALTERS = {"sharp": 1, "flat": -1, "natural": 0, "doublesharp": 2, "doubleflat": -2}
_GRACE_VALUES = {"grace4": 4, "grace16": 16, "grace32": 32, "grace16after": 16, "grace32after": 32}
_TREMOLOS = ("Tremolo", "TremoloSingleChord", "TremoloTwoChord")
_PLAYED_OUT = ("Articulation", "Ornament", "Arpeggio", *_TREMOLOS)
_SPANS_IN_VOICES_FROM = 420
_START = attrgetter("start")


@lru_cache(maxsize=128)
def _articulations(name: str) -> tuple[str, ...]:
    found = (names for part, names in _ARTICULATIONS.items() if part in name and "softaccent" not in name)
    return articulated(name for names in found for name in names)


class NoteSigns:
    def __init__(self, piece: Piece, player: Player, marking: Marking) -> None:
        self._piece, self._player, self._marking = piece, player, marking

    @cached_property
    def _chords(self) -> dict[int, dict[int, list[Note]]]:
        """By tick and voice."""
        chords: defaultdict[int, dict[int, list[Note]]] = defaultdict(dict)
        for reader in self._player.readers:
            for note in reader.chords.notes:
                if not note.grace:
                    chord = chords[note.start].setdefault(note.voice, [])
                    chord += [note] * (len(chord) < limits.CHORD_NOTES)
        return chords

    def read(self, reader: StaffReader) -> None:
        for chord in reader.chords.signed:
            if chord.notes:
                self._chord(chord, reader)
        for element, notes in reader.breaths:
            is_caesura = "caesura" in word(element, "symbol") or word(element, "subtype") in ("2", "3")
            _articulate(notes, ("caesura" if is_caesura else "breath",))
        trills = [line for line in reader.lines if line.element.tag == "Trill" and self._plays(line.element)]
        notes = sorted(reader.chords.notes, key=_START) if trills else []
        waves = []
        for start, end, element in trills:
            first = bisect_left(notes, start, key=_START)
            there = (note for note in notes[first : first + limits.CHORD_NOTES] if note.start == start)
            if top := max((note for note in there if not note.grace), key=attrgetter("midi"), default=None):
                top.ornament = self._ornament("trill", element, top)
                waves.append((top, end))
        trill_along(notes, waves)

    def _chord(self, chord: SignedChord, reader: StaffReader) -> None:
        notes = chord.notes
        for child in chord.element:
            tag = child.tag
            if tag == "Spanner" or tag == "Slur":
                self._slur(child, chord, reader)
            elif tag in _PLAYED_OUT and not self._plays(child):
                continue
            elif tag == "Articulation" or tag == "Ornament":
                self._symbol(child, notes)
            elif tag in GRACES:
                value = VALUES.get(word(chord.element, "durationType"))
                shown = max(int(4 / value), 1) if value else _GRACE_VALUES.get(str(tag), 8)
                for note in notes:
                    note.grace_style = Grace(shown, tag == "acciaccatura", 0, tag in GRACES_AFTER)
            elif tag == "Arpeggio":
                self._arpeggio(child, notes)
            elif tag in _TREMOLOS and notes[0].duration:
                self._tremolo(word(child, "subtype"), chord)
            elif tag == "Glissando":
                # MuseScore 2.0 has it on the chord that it leads to.
                self._marking.unplayed.add("glissandi")

    def _plays(self, sign: Element) -> bool:
        """One that is switched off often has its notes written out in a hidden voice."""
        is_played = is_on(sign, "play", True) or "artic" in word(sign, "subtype")
        self._marking.unkept.update(() if is_played else ["muted ornaments"])
        return is_played

    def _slur(self, element: Element, chord: SignedChord, reader: StaffReader) -> None:
        note = chord.notes[0]
        mark = Mark(note.start, note.start, "slur", "", int(note.grace > 0), note.staff, note.voice)
        name = element.get("id") or element.get("number")
        if element.get("type") == "start":
            self._marking.lines.start(name, mark)
        elif element.get("type") == "stop":
            self._marking.lines.stop(name, note.start)
        elif element.get("type") == "Slur":
            end = reader.end_of(element, chord.anchor, self._piece.measure_index(chord.anchor))
            if end == chord.anchor and element.find("next/location/grace") is not None:
                end = max(note.start + note.duration, end)  # It ends on a grace note after the chord.
            if end is not None and (end > note.start or (note.grace and end == note.start)):
                self._marking.marks.append(Mark(note.start, end, *mark[2:]))

    def _symbol(self, element: Element, notes: list[Note]) -> None:
        name = word(element, "subtype").lower()
        if name == "ornamentmordent" and self._player.score.version < _SHORT_TRILLS_FROM:
            name = "shorttrill"
        if names := _articulations(name):
            _articulate(notes, names)
        elif kind := _ORNAMENTS.get(name.removeprefix("ornament")):
            top = max(notes, key=attrgetter("midi"))
            if top.ornament:
                self._marking.unplayed.add(note_signs.OTHER_ORNAMENTS)
            top.ornament = top.ornament or self._ornament(kind, element, top)
        elif any(part in name for part in ("ornament", "prall", "mordent", "schleifer")):
            self._marking.unplayed.add(note_signs.OTHER_ORNAMENTS)
        elif "fermata" not in name:
            is_rare = name.startswith("artic")
            self._marking.unkept.add(note_signs.OTHER_ARTICULATIONS if is_rare else note_signs.TECHNIQUES)

    def _ornament(self, kind: OrnamentKind, element: Element, note: Note) -> Ornament:
        above, below = (_INTERVALS.get(word(element, f".//interval{side}"), 0) for side in ("Above", "Below"))
        sign = word(element, "Accidental/subtype").lower().removeprefix("accidental").replace(" ", "")
        if element.tag == "Trill" and not above and sign in _ALTERS and note.pitch:
            above = neighbour(note.pitch.transposed(-self._player.fifths_at(note.start)), 1, _ALTERS[sign])
        return Ornament(kind, above, below)

    def _arpeggio(self, element: Element, notes: list[Note]) -> None:
        form, first = word(element, "subtype").lower(), notes[0]
        if form in ("3", "bracket"):
            return
        span = integer(element.find("span"), 0, 9999, 1)
        if span > 1 and not first.grace:
            in_voices = self._player.score.version >= _SPANS_IN_VOICES_FROM
            stop = first.voice + (span if in_voices else VOICES * span - (first.voice - 1) % VOICES)
            there = self._chords[first.start]
            notes = [note for voice in there if first.voice <= voice < stop for note in there[voice]]
        for note in notes:
            note.arpeggio = "down" if form in ("2", "5") or "down" in form else "up"

    def _tremolo(self, form: str, chord: SignedChord) -> None:
        first = chord.notes[0]
        others = self._chords[first.start + first.duration].get(first.voice, []) if form[:1] == "c" else []
        length = self._piece.quarters(first.duration * (2 if others else 1))
        value = VALUES.get(word(chord.element, "durationType"), Fraction(1))
        ratio = length / (value * dot_factor(integer(chord.element.find("dots"), 0, 8)))
        for notes, role in ((chord.notes, "first" if others else "single"), (others, "second")):
            for note in notes:
                note.tremolo = tremolo_of(_STROKES.get(form[1:], 0), value, ratio, role)


def _articulate(notes: list[Note], names: tuple[str, ...]) -> None:
    for note in notes:
        note.articulations = articulated(note.articulations + names) if note.articulations else names
