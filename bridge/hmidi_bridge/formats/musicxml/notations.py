"""The signs on the notes of one part."""

from collections import Counter
from fractions import Fraction
from operator import attrgetter

from ...model import Grace, Mark, Note, Ornament
from ...model.signs import OrnamentKind
from ...notation.durations import dot_factor
from ...playback import note_signs
from ...playback.note_signs import articulated, neighbour, spread_over_chords, tremolo_of, trill_along
from ...storage.xmlfile import Element, text_of
from .directions import NOTE_QUARTERS, dynamic_of
from .marks import Marks
from .ties import Ties
from .values import decimal

_ARTICULATIONS: dict[object, tuple[str, ...]] = {
    **{name: (name,) for name in ("staccato", "staccatissimo", "tenuto", "accent", "caesura")},
    **{name: (name,) for name in ("up-bow", "down-bow")},
    "strong-accent": ("marcato",),
    "detached-legato": ("staccato", "tenuto"),
    "spiccato": ("staccatissimo",),
    "breath-mark": ("breath",),
}
_BENDS = ("scoop", "plop", "doit", "falloff", "bend")
_ORNAMENTS: dict[object, OrnamentKind] = {
    "trill-mark": "trill",
    "shake": "trill",
    "mordent": "mordent",
    "inverted-mordent": "short-trill",
    "turn": "turn",
    "inverted-turn": "inverted-turn",
    "vertical-turn": "inverted-turn",
    "delayed-turn": "delayed-turn",
}
_ALTERS = {"sharp": 1, "natural": 0, "flat": -1, "double-sharp": 2, "sharp-sharp": 2, "flat-flat": -2}


def grace_style(grace: Element | None, value: Element | None) -> Grace | None:
    if grace is None:
        return None
    quarters = NOTE_QUARTERS.get(text_of(value), 0.5)
    steals = min(max(round(decimal(grace.get("steal-time-following")) or 0), 0), 100)
    early = not steals and "steal-time-previous" in grace.attrib
    return Grace(max(round(4 / quarters), 1), grace.get("slash") == "yes", steals, early)


class Notations:
    def __init__(self, marks: Marks, ties: Ties, resolution: int) -> None:
        self._marks, self._marking, self._ties, self._resolution = marks, marks.marking, ties, resolution
        self._signed: list[Note] = []
        self._ornamented: list[tuple[Element, Element, Note, int]] = []
        self._waving: dict[str, Note] = {}
        self._waves: list[tuple[Note, int]] = []

    def read(self, element: Element, note: Note, fifths: int) -> None:
        curves, slurs = [], []
        for notations in element.iterchildren("notations"):
            for child in notations:
                tag = child.tag
                if tag == "articulations" or tag == "technical":
                    self._articulations(child, note)
                elif tag == "tied":
                    curves.append(child.get("type", ""))
                elif tag == "slur":
                    slurs.append(child)
                elif tag == "fermata":
                    note.fermata = True
                elif tag == "ornaments":
                    self._ornamented.append((child, element, note, fifths))
                elif tag == "arpeggiate":
                    note.arpeggio = "down" if child.get("direction") == "down" else "up"
                elif tag in ("glissando", "slide"):
                    note.glissando |= child.get("type") == "start"
                elif tag == "dynamics" and len(child):
                    self._marks.dynamics.mark(note.start, str(child[0].tag))
                    self._marking.add_dynamic(note.start, dynamic_of(child), 0, note.staff)
        if curves:
            self._ties.read_curves(curves, note)
        if slurs:
            self._slurs(slurs, note)
        if note.articulations or note.arpeggio:
            self._signed.append(note)

    def read_rest(self, element: Element, tick: int) -> None:
        for child in element.iter("slur", "fermata"):
            if child.tag == "fermata":
                self._marking.unkept.add(note_signs.RESTING_FERMATAS)
            elif child.get("type") == "stop":
                self._marking.lines.stop(child.get("number", "1"), tick)

    def finish(self, notes: list[Note]) -> None:
        """`notes` are all of the part's, in order."""
        counts = Counter((note.start, note.voice, note.grace) for _, _, note, _ in self._ornamented)
        tops: dict[tuple[int, int, int], Note] = {}
        for note in notes if counts else ():
            if (chord := (note.start, note.voice, note.grace)) in counts:
                tops[chord] = max(tops.get(chord, note), note, key=attrgetter("midi"))
        for holder, element, note, fifths in self._ornamented:
            chord = note.start, note.voice, note.grace
            # Programs put a chord's ornament on its first note, and mean the highest.
            is_own = counts[chord] > 1 or element.find("chord") is not None
            is_below = any(sign.get("placement") == "below" for sign in holder if sign.tag in _ORNAMENTS)
            self._ornaments(holder, element, note if is_own or is_below else tops.get(chord, note), fifths)
        spread_over_chords(notes, self._signed)
        trill_along(notes, self._waves)

    def _slurs(self, slurs: list[Element], note: Note) -> None:
        """One slur may end where the next begins, under the same number and in either order."""
        lines = self._marking.lines
        for slur in slurs:
            if slur.get("type") == "stop":
                lines.stop(slur.get("number", "1"), note.start, note.voice)
                if note.grace_style and len(slurs) == 1:
                    # Nothing else in MusicXML tells that it belongs to the note before.
                    note.grace_style = note.grace_style._replace(early=not note.grace_style.steals)
        for slur in slurs:
            if slur.get("type") == "start":
                mark = Mark(note.start, note.start, "slur", "", int(note.grace > 0), note.staff, note.voice)
                lines.start(slur.get("number", "1"), mark)

    def _articulations(self, holder: Element, note: Note) -> None:
        for child in holder:
            tag = child.tag
            if names := _ARTICULATIONS.get(tag):
                note.articulations = articulated(note.articulations + names) if note.articulations else names
            elif tag in _BENDS:
                self._marking.unplayed.add(note_signs.BENDS)
            elif tag == "fingering":
                self._marking.unkept.add(note_signs.FINGERINGS)
            elif isinstance(tag, str):
                is_technique = holder.tag == "technical"
                self._marking.unkept.add(
                    note_signs.TECHNIQUES if is_technique else note_signs.OTHER_ARTICULATIONS
                )

    def _ornaments(self, holder: Element, element: Element, note: Note, fifths: int) -> None:
        accidentals = []
        for child in holder:
            tag = child.tag
            if tag in _ORNAMENTS:
                if note.ornament and note.ornament.kind != _ORNAMENTS[tag]:
                    self._marking.unplayed.add(note_signs.OTHER_ORNAMENTS)
                above = {"half": 1, "whole": 2}.get(child.get("trill-step", ""), 0)
                steps = (0, above) if tag == "mordent" else (above, 0)
                note.ornament = note.ornament or Ornament(_ORNAMENTS[tag], *steps)
            elif tag == "tremolo":
                self._tremolo(child, element, note)
            elif tag == "wavy-line":
                self._wave(child, note)
            elif tag == "accidental-mark":
                accidentals.append(child)
            elif isinstance(tag, str):
                self._marking.unplayed.add(note_signs.OTHER_ORNAMENTS)
        for order, sign in enumerate(accidentals):
            if (
                (ornament := note.ornament)
                and note.pitch
                and (alter := _ALTERS.get(text_of(sign))) is not None
            ):
                written = note.pitch.transposed(-fifths)
                is_lower = "turn" in ornament.kind and sign.get("placement", "below" * order) == "below"
                if is_lower or ornament.kind == "mordent":
                    note.ornament = ornament._replace(below=neighbour(written, -1, alter))
                else:
                    note.ornament = ornament._replace(above=neighbour(written, 1, alter))

    def _wave(self, line: Element, note: Note) -> None:
        """With no trill sign before it, a wavy line is a vibrato."""
        number = line.get("number", "1")
        if line.get("type") == "start":
            self._waving[number] = note
        elif line.get("type") == "stop" and (first := self._waving.pop(number, None)):
            self._waves.append((first, note.start + 1))
            if not first.ornament:
                self._marking.unplayed.add(note_signs.OTHER_ORNAMENTS)

    def _tremolo(self, sign: Element, element: Element, note: Note) -> None:
        role = {"start": "first", "stop": "second"}.get(sign.get("type", ""), "single")
        length = Fraction(note.duration * (1 if role == "single" else 2), self._resolution)
        value = Fraction(NOTE_QUARTERS.get(text_of(element.find("type")), 0)) or length
        if length:
            ratio = length / (value * dot_factor(len(element.findall("dot"))))
            strokes = 0 if sign.get("type") == "unmeasured" else int(decimal(sign.text or "3") or 0)
            note.tremolo = tremolo_of(strokes, value, ratio, role)
            self._signed.append(note)
