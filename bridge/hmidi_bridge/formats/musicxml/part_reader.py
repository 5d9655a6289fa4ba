"""One part, read a measure at a time. This is the hot loop of the main job."""

import re
from fractions import Fraction

from ...errors import InputError, Log
from ...labels.annotations import Context, read_annotation
from ...labels.resolve import RawLabel, kind_of
from ...model import Key, KeySignature, Measure, Meter, Note, Pitch
from ...model.key import MODE_STEPS
from ...notation.durations import dot_factor
from ...playback.jumps import ending_numbers
from ...playback.similes import Simile
from ...playback.sounding import playable
from ...storage.xmlfile import XML_ID, Element, text_of
from .directions import NOTE_QUARTERS, note_velocity
from .harmony_reader import read_figures, read_harmony
from .marks import Marks
from .notations import Notations, grace_style
from .signs import Sign
from .similes import Style
from .ties import Ties
from .values import divisions_of, integer, meter_of, number, pitch_of, transposition_of, wrong

_SNARE = 38
_MOST_STAVES = 99


class PartReader:
    def __init__(self, index: int, resolution: int, log: Log) -> None:
        self.index, self.resolution, self.log = index, resolution, log
        self.drum_keys: dict[str, int] = {}
        self.silent_heads = {"slash"}
        self.elements: list[tuple[Note, Element]] | None = None
        """Filled where the caller wants to know each note's element."""
        self.skips_notes = False
        self.has_offsets = True
        """False where the whole score has none, which saves looking."""

        self.notes: list[Note] = []
        self.drums: list[Note] = []
        self.labels: list[RawLabel] = []
        self.label_elements: list[tuple[RawLabel, Element]] = []
        self.signatures: list[KeySignature] = []
        self.marks = Marks(index, log)
        self.ties = Ties()
        self.notations = Notations(self.marks, self.ties, resolution)
        self.styles: list[Style] = []
        self.similes: list[Simile] = []
        self.graces: list[tuple[Note, Measure]] = []
        self.label_staves: list[int] = []
        """The staff of each of `labels`."""
        self.staves = 1
        self.clefs: dict[int, str] = {}
        self.meter: Meter | None = None
        self.transposes = False

        self._scale = Fraction(resolution)
        self._transpositions: dict[int, tuple[int, int]] = {0: (0, 0)}
        """By staff; 0 stands for all."""
        self._ticks: dict[str | None, int] = {}
        self._pitches: dict[tuple[object, ...], tuple[int, Pitch]] = {}
        self._voices: dict[str | None, int] = {}
        self._key: tuple[int, str] | None = None
        self._slashes: set[int] = set()
        self._waiting: list[tuple[int, RawLabel]] = []
        self._place = ""
        self._bar = Measure(0, 0, 0, "")

    def ticks(self, element: Element | None) -> int:
        if element is None:
            return 0
        value = self._ticks.get(element.text)
        if value is None:
            value = self._ticks[element.text] = round(number(element) * self._scale)
        return value

    def read_measure(self, content: Element, measure: Measure) -> int:
        """Returns how many ticks the part fills."""
        self._place, self._bar = f"measure {measure.number}", measure
        tick = end = chord_start = measure.start
        grace = figure_delay = 0
        for child in content:
            tag = child.tag
            if tag == "note":
                fields: dict[object, Element] = {field.tag: field for field in child}
                duration = 0 if "grace" in fields else self._duration(child, fields)
                if "chord" not in fields:
                    chord_start = tick
                    grace = grace + 1 if "grace" in fields else 0
                    if self._waiting and duration:
                        self._spread_numerals(duration)
                    tick += duration
                    end = tick if tick > end else end
                    figure_delay = 0
                note = None
                if not ("rest" in fields or "cue" in fields or self.skips_notes) and (duration or grace):
                    note = self._note(child, fields, chord_start, duration, 0 if duration else grace)
                elif "notations" in fields and "rest" in fields:
                    self.notations.read_rest(child, chord_start)
                if "lyric" in fields:
                    staff, fifths = self._staff_and_fifths(fields.get("staff"))
                    self.marks.read_lyrics(child, note, chord_start, staff, fifths)
            elif tag == "backup":
                tick, grace = max(tick - self.ticks(child.find("duration")), measure.start), 0
            elif tag == "forward":
                tick = max(tick + self.ticks(child.find("duration")), measure.start)
                end = max(end, tick)
            elif tag in ("direction", "sound"):
                self._direction(child, tick)
            elif tag == "harmony":
                self._harmony(child, tick)
            elif tag == "attributes":
                self._attributes(child, tick)
            elif tag == "barline":
                self.marks.signs.append(Sign(measure, tick, child))
            elif tag == "figured-bass":
                if figures := read_figures(child):
                    self.labels.append(RawLabel(tick + figure_delay, "figures", figures, self.index))
                    self.label_staves.append(self.staves)
                figure_delay += max(self.ticks(child.find("duration")), 0)
        return end - measure.start

    def _direction(self, element: Element, tick: int) -> None:
        shown = played = tick
        for offset in element.iter("offset") if self.has_offsets else ():
            moved, is_sounds = max(tick + self.ticks(offset), 0), offset.getparent() is not element
            played = moved if is_sounds or element.tag == "sound" or offset.get("sound") == "yes" else played
            shown = shown if is_sounds else moved
        staff, fifths = self._staff_and_fifths(element.find("staff"))
        self.marks.read_direction(Sign(self._bar, played, element), shown, staff or 1, fifths)

    def _staff_and_fifths(self, element: Element | None) -> tuple[int, int]:
        """What a `<staff>` says, and that staff's fifths from written to concert pitch."""
        staff = 1 if element is None else integer(element, 0, _MOST_STAVES, 1)
        return staff, (self._transpositions.get(staff) or self._transpositions[0])[1]

    def _duration(self, note: Element, fields: dict[object, Element]) -> int:
        element = fields.get("duration")
        if element is None:
            quarters = NOTE_QUARTERS.get(text_of(fields.get("type")), 0)
            return round(float(quarters * dot_factor(len(note.findall("dot")))) * self.resolution)
        duration = self._ticks.get(element.text) or self.ticks(element)
        if duration < 0:
            raise wrong(element, "zero or more")
        return duration

    def _note(
        self, element: Element, fields: dict[object, Element], start: int, ticks: int, grace: int
    ) -> Note | None:
        staff = 1
        if (field := fields.get("staff")) is not None and field.text != "1":
            staff = 2 if field.text == "2" else max(integer(field, 0, _MOST_STAVES, 1), 1)
        head = fields.get("notehead")
        if (head is not None and text_of(head) in self.silent_heads) or (
            self._slashes and self._slashes & {0, staff}
        ):
            return None
        voice_name = fields["voice"].text if "voice" in fields else "1"
        voice = self._voices.get(voice_name) or self._voices.setdefault(voice_name, len(self._voices) + 1)
        attributes = element.keys()
        loudness = "dynamics" in attributes and element.get("dynamics")
        note = Note(start, ticks, 0, None, note_velocity(loudness) if loudness else 0, staff, voice, grace)
        if "tie" in fields:
            self.ties.read_sounds(element, note)
        if "time-only" in attributes:
            note.passes = ending_numbers(element.get("time-only", ""))
        if grace:
            self.graces.append((note, self._bar))
            note.grace_style = grace_style(fields.get("grace"), fields.get("type"))
        if (pitch := fields.get("pitch")) is not None:
            written = (staff, *[part.text for part in pitch])
            note.midi, note.pitch = self._pitches.get(written) or self._pitches.setdefault(
                written, self._concert_pitch(pitch, staff)
            )
            self.notes.append(note)
            if self.elements is not None:
                self.elements.append((note, element))
            if "instrument" in fields:
                self.marks.instruments.play(fields["instrument"].get("id"), start)
        elif "unpitched" in fields:
            named = fields["instrument"].get("id", "") if "instrument" in fields else ""
            note.midi = self.drum_keys.get(named) or next(iter(self.drum_keys.values()), _SNARE)
            self.drums.append(note)
        else:
            self.log.warn_once("note-without-pitch", "a note with no pitch is read as a rest", self._place)
        if "id" in attributes or XML_ID in attributes:
            note.id = element.get("id") or element.get(XML_ID) or ""
        if "notations" in fields:
            self.notations.read(
                element, note, (self._transpositions.get(staff) or self._transpositions[0])[1]
            )
        return note

    def _concert_pitch(self, element: Element, staff: int) -> tuple[int, Pitch]:
        pitch = pitch_of(element.find("step"), element.find("alter"))
        if pitch is None:
            raise InputError("<pitch> has no <step>", f"line {element.sourceline}")
        if number(element.find("alter")) != pitch.alter:
            self.log.warn_once("microtone", "microtones are rounded to semitones", self._place)
        semitones, fifths = self._transpositions.get(staff) or self._transpositions[0]
        midi = pitch.midi(integer(element.find("octave"), -2, 12, 4)) + semitones
        return playable(midi, self.log, self._place), pitch.transposed(fifths)

    def _harmony(self, element: Element, tick: int) -> None:
        offset = element.find("offset")
        if label := read_harmony(element, max(tick + self.ticks(offset), 0)):
            staff, label.transposition = self._staff_and_fifths(element.find("staff"))
            label.part = self.index
            self.labels.append(label)
            self.label_staves.append(staff)
            self.label_elements.append((label, element))
            if offset is None:
                self._waiting.append((staff, label))

    def _spread_numerals(self, duration: int) -> None:
        """MuseScore exports the numerals over one note without their offsets, so they share its time."""
        waiting, self._waiting = self._waiting, []
        if len(waiting) < 2:
            return
        staff, first = waiting[0]
        same_place = (label for at, label in waiting if (at, label.tick) == (staff, first.tick))
        numerals = [label for label in same_place if _names_a_degree(label)]
        if len({label.text for label in numerals}) < 2:
            return
        slots = 3 if (Fraction(duration, self.resolution).numerator % 3) == 0 else 2
        while slots < len(numerals):
            slots *= 2
        for slot, label in enumerate(numerals[1:], slots - len(numerals) + 1):
            label.tick += duration * slot // slots
        message = (
            f"{', '.join(repr(label.text) for label in numerals)} stand on one note and are spread over it"
        )
        self.log.warn("labels-spread", message, self._place)

    def _attributes(self, element: Element, tick: int) -> None:
        restated = False
        for child in element:
            staff = int(text) if re.fullmatch("[0-9]{1,2}", text := child.get("number", "")) else 0
            if child.tag == "divisions":
                self._scale = self.resolution / divisions_of(child)
                self._ticks.clear()
            elif child.tag == "key" and staff <= 1:
                self._key, restated = self._signature(child), True
            elif child.tag == "time":
                self.meter = meter_of(child) or self.meter
            elif child.tag == "staves":
                self.staves = max(self.staves, integer(child, 0, _MOST_STAVES, 1))
            elif child.tag == "clef":
                self.clefs[staff or 1] = text_of(child.find("sign"))
                self.marks.read_clef(child, tick, staff or 1)
            elif child.tag == "transpose":
                self._transpositions = {
                    **(self._transpositions if staff else {}),
                    staff: transposition_of(child),
                }
                self.transposes = self.transposes or bool(self._transpositions[staff][1])
                self._pitches.clear()
                if staff <= 1:
                    self.marks.marking.add(tick, "transposition", value=self._transpositions[staff][0])
                restated = True
            elif child.tag == "measure-style":
                self._measure_style(child, staff, tick)
        if restated and self._key:
            sharps = self._key[0] + (self._transpositions.get(1) or self._transpositions[0])[1]
            self.signatures = [sign for sign in self.signatures if sign.tick != tick]
            self.signatures.append(KeySignature(tick, sharps, self._key[1]))

    def _signature(self, element: Element) -> tuple[int, str]:
        if element.find("fifths") is None:
            message = "a key signature outside the circle of fifths is read as none"
            self.log.warn_once("unusual-key-signature", message, self._place)
            return 0, "none"
        mode = text_of(element.find("mode")).lower()
        return integer(element.find("fifths"), -21, 21), mode if mode in (*MODE_STEPS, "none") else ""

    def _measure_style(self, element: Element, staff: int, tick: int) -> None:
        for style in element:
            starts = style.get("type") == "start"
            if style.tag == "slash" and style.find("except-voice") is None:
                self._slashes = self._slashes | {staff} if starts else self._slashes - {staff}
            elif style.tag in ("measure-repeat", "beat-repeat"):
                self.styles.append(Style(self._bar, tick, staff, style))


def _names_a_degree(label: RawLabel) -> bool:
    """Not a second opinion, nor a key or cadence that stands beside its numeral."""
    if label.alternate or kind_of(label) != "numeral":
        return False
    return bool(label.realise or read_annotation(label.text, Context(), Key(Pitch(0))).numeral)
