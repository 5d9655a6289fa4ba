"""One voice of an ABC tune, which takes its notes and signs in the order in which they are typed."""

import re
from fractions import Fraction

from ...errors import InputError
from ...model import Meter, Pitch
from ...model.pitch import LETTERS
from ...notation.sheet import Event, Head, Mark, Sign, Staff, Text, Transposition
from ...storage import limits
from .barlines import Barlines
from .fields import ALTERS, Setting

_LENGTH = re.compile(r"([0-9]*)(/*)([0-9]*)")
_TIME_OF_TUPLET = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}


def length_of(text: str) -> Fraction:
    """`3/2`, `/` or `//`, in unit lengths."""
    found = _LENGTH.match(text)
    assert found
    top, slashes, bottom = found.groups()
    divisor = int(bottom) * 2 ** max(len(slashes) - 1, 0) if bottom else 2 ** len(slashes)
    if not divisor:
        raise InputError(f"{text!r} is not a note length")
    return Fraction(int(top or 1), divisor)


class Voice:
    def __init__(self, setting: Setting, meter: Meter | None, unit: Fraction) -> None:
        self.staff = Staff()
        self.barlines = Barlines()
        self.now = Fraction()
        self.unit, self.meter = unit, meter
        self.setting = Setting()
        self.in_grace = False
        self.carry = "pitch"
        """How far an accidental reaches in its measure: `pitch` (all octaves), `octave` or `not`."""
        self.waiting: list[Mark | Text] = []
        self.sung: list[Event] = []
        """The notes that the next line of words or symbols stands under."""
        self.verse = 0
        self._last: Event | None = None
        self._layer = 1
        self._end = Fraction()
        self._accidentals: dict[tuple[int, int], int] = {}
        self._tuplet: list[Fraction] = []
        self._broken = Fraction(1)
        self.set(setting)
        self.set_meter(meter)

    def set(self, setting: Setting) -> None:
        self.setting, self.staff.name = setting, setting.name
        values = (setting.signature, setting.clef, Transposition(setting.semitones))
        self.staff.signs += (Sign(self.now, value) for value in values if value)

    def set_meter(self, meter: Meter | None) -> None:
        self.meter = meter
        self.staff.signs += [Sign(self.now, meter)] if meter else []

    def head(self, sign: str, letter: str, octave_marks: str, tied: bool) -> Head:
        step = LETTERS.index(letter.upper())
        octave = 4 + letter.islower() + octave_marks.count("'") - octave_marks.count(",")
        octave += self.setting.octaves + self.setting.clef_octaves
        if not 0 <= octave <= 9:
            raise InputError(f"{letter}{octave_marks} lies outside the octaves that a score can hold")
        place = step, octave if self.carry != "pitch" else 0
        alter = self._accidentals.get(place, self.setting.alters.get(step, 0))
        if sign:
            alter = ALTERS[sign]
            if self.carry != "not":
                self._accidentals[place] = alter
        elif self._last:
            held = (h for h in self._last.heads if h.tied and (h.pitch.step, h.octave) == (step, octave))
            alter = next((head.pitch.alter for head in held), alter)
        return Head(Pitch(step, alter), octave, tied)

    def add(self, heads: list[Head], length: Fraction, hidden: bool = False) -> None:
        duration = Fraction() if self.in_grace else length * self.unit * self._broken
        if not duration:
            self.staff.events += [Event(self.now, duration, heads, self._layer)] if heads else []
            return
        duration *= self._tuplet.pop() if self._tuplet else 1
        event = Event(self.now, duration, heads, self._layer, hidden=hidden)
        event.marks = [mark for mark in self.waiting if isinstance(mark, Mark)]
        self.staff.signs += (
            Sign(self.now, text._replace(closing=False)) for text in self.waiting if isinstance(text, Text)
        )
        self.waiting, self._broken = [], Fraction(1)
        self._drop_false_ties(heads)
        if heads:
            if self.verse:
                self.sung, self.verse = [], 0
            self.sung.append(event)
        self.staff.events.append(event)
        self._last, self.now = event, self.now + duration
        limits.require_at_most(len(self.staff.events), limits.NOTES, "notes")
        limits.require_at_most(self.now.denominator, limits.RESOLUTION, "divisions of a quarter note")

    def _drop_false_ties(self, heads: list[Head]) -> None:
        """Some people type a tie for a slur. One into a repeat sign may lead elsewhere."""
        last = self._last
        ends_repeat = self.now == self.barlines.next.start and any(
            b.signs.repeat_times for b in self.barlines.bars[-1:]
        )
        if last and not ends_repeat and any(head.tied for head in last.heads):
            keys = {head.midi for head in heads}
            last.heads = [head._replace(tied=head.tied and head.midi in keys) for head in last.heads]

    def rest_measures(self, count: int, hidden: bool) -> None:
        for index in range(count):
            if index:
                self.barline("|")
            self.add([], (self.meter or Meter()).quarters / self.unit, hidden)

    def tie(self) -> None:
        if self._last and not self.in_grace:
            self._last.heads = [head._replace(tied=True) for head in self._last.heads]

    def end_slur(self) -> None:
        if self._last:
            self._last.marks.append(Mark("", "slur", "stop"))

    def break_rhythm(self, signs: str) -> None:
        """`A>B` dots the first note and halves the second."""
        if self._last and not self.in_grace and self._last.start + self._last.duration == self.now:
            short = Fraction(1, 2 ** len(signs))
            first, self._broken = (2 - short, short) if signs[0] == ">" else (short, 2 - short)
            self._last.duration *= first
            old, self.now = self.now, self._last.start + self._last.duration
            for event in reversed(self.staff.events):
                if event.duration or event.start != old:
                    break
                event.start = self.now

    def tuplet(self, notes: int, time: int, count: int) -> None:
        is_compound = self.meter is not None and self.meter.beats > 3 and self.meter.beats % 3 == 0
        time = time or _TIME_OF_TUPLET.get(notes, 3 if is_compound else 2)
        self._tuplet = [Fraction(time, notes)] * (count or notes)

    def overlay(self) -> None:
        """`&` goes back to the barline for another layer."""
        self._end, self.now = max(self._end, self.now), self.barlines.next.start
        self._layer, self._last = self._layer + 1, None

    def barline(self, sign: str) -> None:
        self.finish_measure()
        self.barlines.barline(sign, self.now)

    def finish_measure(self) -> None:
        if self._layer > 1:
            self._last = next((event for event in reversed(self.staff.events) if event.voice == 1), None)
        self.now, self._layer, self.in_grace = max(self._end, self.now), 1, False
        self._accidentals.clear()
        closing = [item for item in self.waiting if isinstance(item, Text) and item.closing]
        self.staff.signs += (Sign(self.now, text) for text in closing)
        self.waiting = [item for item in self.waiting if not (isinstance(item, Text) and item.closing)]
        if self._last and (fermata := Mark("", "fermata")) in self.waiting:
            self._last.marks.append(fermata)
            self.waiting.remove(fermata)

    def finished(self) -> Staff:
        self.finish_measure()
        self.staff.signs += (Sign(self.now, text) for text in self.waiting if isinstance(text, Text))
        texts = [(i, sign.value) for i, sign in enumerate(self.staff.signs) if isinstance(sign.value, Text)]
        codas = [(index, text) for index, text in texts if text.kind == "coda"]
        # The first of two coda signs is where the player leaves. In a tune with no chords, "f" is loud.
        changes = [(index, text._replace(closing=True)) for index, text in codas[:-1][:1]]
        symbols = [(index, text) for index, text in texts if text.kind == "symbol"]
        if {text.text for _, text in symbols} <= {"f", "a"}:
            changes += [(index, text._replace(kind="words")) for index, text in symbols]
        for index, text in changes:
            self.staff.signs[index] = self.staff.signs[index]._replace(value=text)
        return self.staff
