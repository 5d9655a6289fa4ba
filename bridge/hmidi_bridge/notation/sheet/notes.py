"""The notes of one staff as MusicXML, a measure at a time."""

from collections import defaultdict
from fractions import Fraction

from ...model import Key, Meter
from ...model.pitch import LETTERS
from ...storage.xmlfile import Element, add_child
from .content import Bar, Event, Head, Staff
from .values import Written, add_beams_and_brackets, values_of

_ACCIDENTALS = {-2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
_SYLLABIC = {(False, False): "single", (False, True): "begin", (True, True): "middle", (True, False): "end"}


class NoteWriter:
    def __init__(self, staff: Staff, divisions: int) -> None:
        self.divisions = divisions
        self.sharps = 0
        self.is_unpitched = False
        self._waiting = staff.events[::-1]
        self._held: list[Event] = []
        self._tie_ends = {(h.midi, e.start + e.duration) for e in staff.events for h in e.heads if h.tied}
        self._shown: dict[tuple[int, int], int] = {}

    def voices(self, bar: Bar, meter: Meter, downbeat: Fraction, is_last: bool) -> list[list[Written]]:
        """An event that outlasts its measure goes on in the next."""
        events = self._held
        while self._waiting and (self._waiting[-1].start < bar.end or is_last):
            events.append(self._waiting.pop())
        self._held = [event for event in events if event.start + event.duration > bar.end]
        voices: defaultdict[int, list[Written]] = defaultdict(list)
        for event in events:
            start = max(event.start, bar.start)
            for value in values_of(min(event.start + event.duration, bar.end) - start):
                voices[event.voice].append(Written(event, start, value))
                start += value.duration
        for notes in voices.values():
            add_beams_and_brackets(notes, meter, downbeat)
        self._shown.clear()
        return [voices[voice] for voice in sorted(voices)]

    def add(self, measure: Element, written: Written) -> None:
        event, value = written.event, written.value
        is_first = written.start == event.start
        goes_on = written.start + value.duration < event.start + event.duration
        heads: list[Head | None] = [*event.heads] or [None]
        for index, head in enumerate(heads):
            note = add_child(measure, "note", print_object="no" if event.hidden else None)
            if not value.duration:
                add_child(note, "grace", slash="yes")
            if index:
                add_child(note, "chord")
            self._add_pitch(note, head)
            ties = []
            if value.duration:
                add_child(note, "duration", int(value.duration * self.divisions))
            if head and value.duration:
                ties += ["stop"] * (not is_first or (head.midi, event.start) in self._tie_ends)
                ties += ["start"] * (goes_on or head.tied)
            for tie in ties:
                add_child(note, "tie", type=tie)
            add_child(note, "voice", event.voice)
            self._add_looks(note, written, None if "stop" in ties else head)
            if written.beam and not index:
                add_child(note, "beam", written.beam, number=1)
            _add_notations(note, written, ties, is_first and not index, not index)
            for verse, text in sorted(event.syllables.items()) if is_first and not index else ():
                lyric = add_child(note, "lyric", number=verse)
                add_child(lyric, "syllabic", _SYLLABIC[text.startswith("-"), text.endswith("-")])
                add_child(lyric, "text", text.strip("-"))

    def _add_pitch(self, note: Element, head: Head | None) -> None:
        if head is None:
            add_child(note, "rest")
            return
        pitch = add_child(note, "unpitched" if self.is_unpitched else "pitch")
        prefix = "display-" * self.is_unpitched
        add_child(pitch, f"{prefix}step", LETTERS[head.pitch.step])
        if head.pitch.alter and not self.is_unpitched:
            add_child(pitch, "alter", head.pitch.alter)
        add_child(pitch, f"{prefix}octave", head.octave)

    def _add_looks(self, note: Element, written: Written, struck: Head | None) -> None:
        value = written.value
        if value.name:
            add_child(note, "type", value.name)
        for _ in range(value.dots):
            add_child(note, "dot")
        if struck and not self.is_unpitched:
            pitch, place = struck.pitch, (struck.pitch.step, struck.octave)
            key = Key.from_signature(self.sharps)
            usual = self._shown.get(place, key.pitch(key.degree_of(pitch)).alter)
            if pitch.alter != usual and pitch.alter in _ACCIDENTALS:
                add_child(note, "accidental", _ACCIDENTALS[pitch.alter])
            self._shown[place] = pitch.alter
        if value.ratio != 1:
            modification = add_child(note, "time-modification")
            add_child(modification, "actual-notes", value.ratio.numerator)
            add_child(modification, "normal-notes", value.ratio.denominator)


def _add_notations(note: Element, written: Written, ties: list[str], has_marks: bool, leads: bool) -> None:
    marks = written.event.marks if has_marks else []
    bracket = written.bracket if leads else ""
    if not (ties or marks or bracket):
        return
    notations = add_child(note, "notations")
    for tie in ties:
        add_child(notations, "tied", type=tie)
    if bracket:
        add_child(notations, "tuplet", type=bracket)
    for group, name, kind, step in marks:
        add_child(add_child(notations, group) if group else notations, name, type=kind, trill_step=step)
