"""The notes in the chords of one staff."""

import re
from typing import NamedTuple

from ...errors import InputError
from ...model import Measure, Note, Pitch
from ...storage import limits
from ...storage.patterns import deferred
from ...storage.xmlfile import Element
from .values import integer, is_on, spelling, word

VOICES = 4
_GRACES_BEFORE = {"acciaccatura", "appoggiatura", "grace4", "grace16", "grace32"}
GRACES_AFTER = {"grace8after", "grace16after", "grace32after"}
GRACES = _GRACES_BEFORE | GRACES_AFTER
_PLAIN_NOTE = {"pitch", "tpc", "tpc2", "eid"}
_CURVES = {"Spanner", "Glissando", "Tie", "endSpanner", "PartialTie"}
_SLASH_HEADS = ("slash", "5")
_SEMITONE_SIGN = deferred(r"[0-5]?|(?:accidental)?(?:natural|sharp|flat|double|triple| )+", re.IGNORECASE)
_AUDIBLE_CENTS = deferred(r"-?(?:[3-9][0-9]|[0-9]{3,})\b")
_SIGNS = {
    *("Articulation", "Ornament", "Arpeggio", "Spanner", "Slur", "ChordLine"),
    *("Tremolo", "TremoloSingleChord", "TremoloTwoChord", "Glissando"),
}


class SignedChord(NamedTuple):
    element: Element
    notes: list[Note]
    anchor: int
    """The tick from which its slurs count: for a grace note, that of its main chord."""


class ChordReader:
    def __init__(self, staff: int) -> None:
        self.staff = staff
        self.notes: list[Note] = []
        """At the stored pitch, which leaves ottavas out, and with a velocity of 0."""
        self.own_velocities: list[tuple[Note, Element]] = []
        self.after_notes: set[int] = set()
        """The ids of the grace notes that belong to the chord before their start."""
        self.has_silent_notes = False
        self.microtones: list[int] = []
        self.signed: list[SignedChord] = []
        self._pitches: dict[tuple[str | None, str | None], tuple[int, Pitch | None]] = {}
        self._graces_at: dict[tuple[int, int], int] = {}

    def read_graces(
        self, chords: list[Element], start: int, length: int, voice: int, measure: Measure
    ) -> None:
        """In the file all precede their main chord, and those that follow it run backwards."""
        after = [chord for chord in chords if any(field.tag in GRACES_AFTER for field in chord)]
        following = set(after)
        before = [chord for chord in chords if chord not in following]
        for tick, group in ((start, before), (start + length, reversed(after))):
            for chord in group:
                place = self._graces_at[tick, voice] = self._graces_at.get((tick, voice), 0) + 1
                first = len(self.notes)
                self.read(chord, {field.tag: field for field in chord}, tick, 0, voice, place, False)
                self.signed.append(SignedChord(chord, self.notes[first : first + limits.CHORD_NOTES], start))
                for note in self.notes[first:] if tick > start else ():
                    self.after_notes.add(id(note))
                    note.closes_measure = tick == measure.end
        chords.clear()

    def read(
        self,
        chord: Element,
        fields: dict[object, Element],
        start: int,
        length: int,
        voice: int,
        grace: int,
        fermata: bool,
    ) -> None:
        staff = self.staff
        voice += VOICES * (staff - 1) + 1
        if "staffMove" in fields or "move" in fields:
            staff += integer(fields.get("staffMove", fields.get("move")), -9, 9)
        if "Articulation" in fields:
            fermata |= any("fermata" in word(sign, "subtype") for sign in chord.iterchildren("Articulation"))
        first = len(self.notes)
        for element in chord.iterchildren("Note"):
            parts: dict[object, str | None] = {field.tag: field.text for field in element}
            stored = parts.get("pitch"), parts.get("tpc")
            midi, pitch = self._pitches.get(stored) or self._pitches.setdefault(stored, _pitch(element))
            note = Note(start, length, midi, pitch, 0, staff, voice, grace, False, "", "", fermata)
            if _PLAIN_NOTE.issuperset(parts) or self._sounds(element, parts, note):
                self.notes.append(note)
        if not (grace or _SIGNS.isdisjoint(fields)):
            self.signed.append(SignedChord(chord, self.notes[first : first + limits.CHORD_NOTES], start))

    def _sounds(self, element: Element, parts: dict[object, str | None], note: Note) -> bool:
        """Reads what few notes have."""
        if ("play" in parts and not is_on(element, "play")) or (
            parts.get("head") or ""
        ).strip() in _SLASH_HEADS:
            self.has_silent_notes = True
            return False
        if not _CURVES.isdisjoint(parts):
            _read_curves(element, note)
        if ("Accidental" in parts and not _SEMITONE_SIGN.fullmatch(word(element, "Accidental/subtype"))) or (
            "tuning" in parts and _AUDIBLE_CENTS.match(word(element, "tuning"))
        ):
            self.microtones.append(note.start)
        if "velocity" in parts:
            self.own_velocities.append((note, element))
        return True


def _read_curves(element: Element, note: Note) -> None:
    for child in element:
        if child.tag == "Spanner" and child.get("type") == "Tie":
            note.tied |= child.find("next") is not None
            note.tie_end |= child.find("prev") is not None
        elif child.tag == "Glissando" or child.get("type") == "Glissando":
            note.glissando |= child.tag == "Glissando" or child.find("next") is not None
        elif child.tag == "PartialTie":
            # Half a tie, out of the last note before a repeat or jump, or into the first after it.
            is_incoming = word(child, "partialSpannerDirection") == "incoming"
            note.tied, note.tie_end = note.tied or not is_incoming, note.tie_end or is_incoming
        else:
            note.tied |= child.tag == "Tie"
            note.tie_end |= child.tag == "endSpanner"


def _pitch(note: Element) -> tuple[int, Pitch | None]:
    if not word(note, "pitch"):
        raise InputError("a note has no <pitch>", f"line {note.sourceline}")
    midi, pitch = integer(note.find("pitch"), 0, 127), spelling(note.find("tpc"))
    return midi, pitch if pitch and pitch.pitch_class == midi % 12 else None
