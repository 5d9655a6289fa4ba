"""The first tune of an ABC file: its fields, its voices, and the order of its parts."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ...errors import Log, counted
from ...model import Meter
from ...notation.sheet import Sheet, Sign, Text
from ...storage import limits
from .decorations import SHORTHANDS
from .fields import (
    Setting,
    meter_of,
    part_order,
    plain_text,
    unit_of,
    whole_number,
    with_key,
    with_properties,
)
from .music import MusicReader, is_music
from .tempo import quarters_a_minute
from .voice import Voice

_FIELD = re.compile(r"([A-Za-z]):(.*)")
_COMMENT = re.compile(r'("[^"]{0,200}"|\\%)|%.*')
_WORDS = re.compile(r'"([^"]*)"')


class Tune:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.music = MusicReader(self._voice, self._field, log)
        self.music.shorthands = {sign: f"!{name}!" for sign, name in SHORTHANDS.items()}
        self._tunes = 0
        self._in_body = self._in_text = self._has_ended = False
        self._credits: dict[str, str] = {}
        self._setting, self._carry = Setting(), "pitch"
        self._meter: Meter | None = None
        self._unit: Fraction | None = None
        self._voices: dict[str, Voice] = {}
        self._current = ""
        self._header: list[tuple[str, str, str]] = []
        """Fields that wait for the header's end, with their places."""
        self._order = self._order_place = ""
        self._parts: list[tuple[Fraction, str]] = []

    def read(self, line: str, place: str) -> None:
        self.music.place = place
        self._has_ended |= self._in_body and not line
        line = _COMMENT.sub(
            lambda found: found[1] or "", f"I:{line[2:]}" if line[:2] == "%%" else line
        ).strip()
        field = _FIELD.fullmatch(line)
        if field and self._in_body and field[1] in "ABCDEFGabcdefg" and field[2][:1] in ("|", ":"):
            field = None
        if line.startswith(("I:begin", "I:end")):
            self._in_text = line.startswith("I:begin")
        elif field and field[1] == "X":
            self._tunes += 1
        elif self._tunes > 1 or self._in_text or not line:
            return
        elif field:
            self._field(field[1], field[2].strip())
        elif (self._in_body and not self._has_ended) or (self._tunes and is_music(line)):
            self._start_body()
            self.music.read(line)
        elif self._tunes and "|" in line:
            self._unread(f"{line[:40]!r} stands outside the tune, and is not read as music")

    def _unread(self, message: str) -> None:
        self.log.warn("unread-line", message, self.music.place)

    def _start_body(self) -> None:
        if self._in_body:
            return
        self._in_body, place = True, self.music.place
        self._unit = self._unit or Fraction(1, 4 if self._meter and self._meter.quarters < 3 else 2)
        self._current = next(
            (value.split()[0] for name, value, _ in self._header if name == "V" and value), ""
        )
        for name, value, own_place in self._header:
            self.music.place = own_place
            self._field(name, value)
        self._current, self.music.place = next(iter(self._voices), ""), place

    def _voice(self) -> Voice:
        if self._current not in self._voices:
            limits.require_at_most(len(self._voices) + 1, limits.PARTS, "voices")
            self._voices[self._current] = Voice(self._setting, self._meter, self._unit or Fraction(1, 2))
            self._voices[self._current].carry = self._carry
        return self._voices[self._current]

    def _field(self, name: str, value: str) -> None:
        if name in "TC":
            self._credits.setdefault(name, plain_text(value))
        elif name in "KML":
            self._measure_field(name, value)
        elif name == "U" and (found := re.fullmatch(r'([~H-Wh-w]) ?= ?([!+"].+[!+"])', value)):
            self.music.shorthands[found[1]] = found[2]
        elif name == "m":
            self._unread("macros are not expanded")
        elif name == "P" and not self._in_body:
            self._order, self._order_place = part_order(value), self.music.place
        elif not self._in_body:
            self._header += [(name, value, self.music.place)] * (name in "VQI")
        elif name == "V" and value:
            self._start_voice(value)
        elif name == "Q":
            self._tempo(value)
        elif name == "P" and value:
            self._part(value)
        elif name == "I":
            self._instruction(value.replace("=", " ").split())
        elif name in "ws":
            (self.music.read_words if name == "w" else self.music.read_symbols)(value)

    def _measure_field(self, name: str, value: str) -> None:
        """Before the first note or voice, a field is for all voices."""
        voice = self._voices.get(self._current)
        is_shared = not any(self._voices) and not (voice and voice.staff.events)
        if name == "K":
            setting, rest = with_key(voice.setting if voice else self._setting, value)
            if rest:
                self._unread(f"{rest[:40]!r} in this key is not understood")
            self._setting = setting if is_shared else self._setting
            if voice:
                voice.set(setting)
            self._start_body()
        elif name == "M":
            meter = meter_of(value)
            if not meter and value.lower() not in ("", "none", "free"):
                self._unread(f"{value[:40]!r} is not a meter such as 6/8")
            self._meter = meter if is_shared else self._meter
            if voice:
                voice.set_meter(meter)
        else:
            self._unit = unit_of(value) if is_shared else self._unit
            if voice:
                voice.unit = unit_of(value)

    def _start_voice(self, value: str) -> None:
        name, _, properties = " ".join(value.split()).partition(" ")
        if "" in self._voices and (name == "1" or not self._voices[""].staff.events):
            self._voices = {name: self._voices.pop(""), **self._voices}
        self._current = name
        setting, rest = with_properties(self._voice().setting, properties)
        if "=" in rest:
            self._unread(f"{rest[:40]!r} in this voice is not understood")
        if setting != self._voice().setting:
            self._voice().set(setting)

    def _tempo(self, value: str) -> None:
        voice = self._voice()
        voice.staff.signs += (
            Sign(voice.now, Text("words", plain_text(t))) for t in _WORDS.findall(value)[:1]
        )
        if tempo := _WORDS.sub("", value).strip():
            if speed := quarters_a_minute(tempo, float(voice.unit)):
                voice.staff.signs.append(Sign(voice.now, Text("tempo", f"{round(speed, 3):.12g}")))
            else:
                self._unread("this tempo is not understood; write it as Q:1/4=120")

    def _part(self, value: str) -> None:
        voice = self._voice()
        first = next(iter(self._voices.values()))
        first.staff.signs.append(Sign(voice.now, Text("rehearsal", plain_text(value))))
        if self._order and re.match(r"[A-Z]\b", value):
            self._parts.append((voice.now, value[0]))
            for other in self._voices.values():
                if other.now == voice.now:
                    other.barlines.start_part(other.now)

    def _instruction(self, words: list[str]) -> None:
        match words:
            case ["propagate-accidentals", "not" | "octave" | "pitch" as carry]:
                self._carry = carry
                for voice in self._voices.values():
                    voice.carry = carry
            case ["MIDI", "nobarlines"]:
                self._instruction(["propagate-accidentals", "not"])
            case ["MIDI", "program", *_, number] if re.fullmatch("[0-9]{1,3}", number):
                self._voice().staff.program = min(int(number), 127)
            case ["MIDI", "transpose", number]:
                self._voice().set(replace(self._voice().setting, semitones=whole_number(number, 48)))
            case ["transpose", number] if number != "0":
                self._unread("%%transpose is not applied; the tune is read as it is typed")

    def sheet(self) -> Sheet:
        if self._tunes > 1:
            self.log.warn(
                "several-tunes", f"only the first of the file's {counted(self._tunes, 'tune')} is read"
            )
        voices = [voice for voice in self._voices.values() if voice.staff.events]
        sheet = Sheet(title=self._credits.get("T", ""), composer=self._credits.get("C", ""))
        sheet.staves = [voice.finished() for voice in voices]
        barrings = [voice.barlines.finished(voice.now) for voice in voices]
        sheet.bars = max(barrings, key=lambda bars: bars[-1].end if bars else 0, default=[])
        for name, bars in zip((n for n, v in self._voices.items() if v.staff.events), barrings, strict=True):
            for number, (own, shared) in enumerate(zip(bars[:-1], sheet.bars, strict=False), 1):
                if own.end != shared.end:
                    message = f"voice {name or 1} has a measure of another length than the other voices have"
                    self.log.warn_once("uneven-voices", message, f"measure {number}")
                    break
                shared.signs.repeat_start |= own.signs.repeat_start
                shared.signs.repeat_times = shared.signs.repeat_times or own.signs.repeat_times
                shared.signs.endings = shared.signs.endings or own.signs.endings
        if guessed := next((voice.barlines.guessed for voice in voices if voice.barlines.guessed), None):
            message = "a repeat with no start sign goes back to the double bar; add |: to say where it starts"
            self.log.warn(
                "repeat-without-start", message, f"after {counted(sheet.bar_index(guessed.start), 'measure')}"
            )
        return self._in_order(sheet) if self._order and sheet.bars else sheet

    def _in_order(self, sheet: Sheet) -> Sheet:
        """The header's P: gives the order of the parts, which no repeat sign can say."""
        parts = sorted(set(self._parts))
        times = [*(time for time, _ in parts), sheet.bars[-1].end]
        spans = {name: span for (_, name), span in zip(parts, pairwise(times), strict=True)}
        # A lone letter in the header only names the first part.
        if self._order == "".join(name for _, name in parts) or (
            len(self._order) == 1 and self._order not in spans
        ):
            return sheet
        if len(spans) < len(parts) or not set(self._order) <= set(spans):
            message = "the order of parts does not match the P: lines of the tune, which is read as it stands"
            self.log.warn("unread-line", message, self._order_place)
            return sheet
        if unplayed := sorted(set(spans) - set(self._order)):
            message = f"the order of parts leaves out {', '.join(unplayed)}"
            self.log.warn("unplayed-measures", message, self._order_place)
        # A part may follow any other, so its first repeat needs a sign to go back to.
        for start, end in spans.values():
            own = [bar.signs for bar in sheet.bars if start <= bar.start < end]
            first = next((signs for signs in own if signs.repeat_start or signs.repeat_times), None)
            if first and not first.repeat_start:
                own[0].repeat_start = True
        return sheet.written_out([(Fraction(), times[0]), *(spans[name] for name in self._order)])
