"""A sheet as a MusicXML file."""

from collections import defaultdict
from fractions import Fraction
from math import lcm

from lxml import etree

from ...errors import Log
from ...model import Measure, Meter
from ...options import Options
from ...storage import limits
from ...storage.xmlfile import Element, add_child
from .content import Bar, Clef, Sheet, Sign, Signature, Staff, Text, Transposition
from .measures import finished_bars, lead_in
from .notes import NoteWriter
from .texts import add_text, put_in_english

_ATTRIBUTES = (Signature, Meter, Clef, Transposition)
"""In the schema's order."""


def musicxml_of(sheet: Sheet, options: Options, log: Log) -> bytes:
    sheet.sort()
    bars = sheet.bars = finished_bars(sheet)
    put_in_english(sheet, options, log)
    _drop_doubled_tempos(sheet)
    limits.require_at_most(len(sheet.staves), limits.PARTS, "parts")
    limits.require_at_most(len(bars) * len(sheet.staves), limits.NOTES, "measures in all staves")
    root = etree.Element("score-partwise", version="4.0")
    if sheet.title:
        add_child(root, "movement-title", sheet.title)
    if sheet.composer:
        add_child(add_child(root, "identification"), "creator", sheet.composer, type="composer")
    listing = add_child(root, "part-list")
    divisions = _divisions(sheet, bars)
    for number, staff in enumerate(sheet.staves, 1):
        entry = add_child(listing, "score-part", id=f"P{number}")
        add_child(entry, "part-name", staff.name)
        if staff.program is not None:
            add_child(add_child(entry, "score-instrument", id=f"I{number}"), "instrument-name", staff.name)
            add_child(add_child(entry, "midi-instrument", id=f"I{number}"), "midi-program", staff.program + 1)
        _PartWriter(staff, bars, divisions).fill(add_child(root, "part", id=f"P{number}"))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _drop_doubled_tempos(sheet: Sheet) -> None:
    seen: set[Sign] = set()
    for staff in sheet.staves:
        staff.signs = [sign for sign in staff.signs if sign not in seen]
        seen.update(
            sign for sign in staff.signs if isinstance(sign.value, Text) and sign.value.kind == "tempo"
        )


def _divisions(sheet: Sheet, bars: list[Bar]) -> int:
    found = {bar.end.denominator for bar in bars}
    for staff in sheet.staves:
        found.update(time.denominator for event in staff.events for time in (event.start, event.duration))
        found.update(sign.start.denominator for sign in staff.signs)
    divisions = 1
    for denominator in found:
        divisions = lcm(divisions, denominator)
        limits.require_at_most(divisions, limits.RESOLUTION, "divisions of a quarter note")
    return divisions


class _PartWriter:
    def __init__(self, staff: Staff, bars: list[Bar], divisions: int) -> None:
        self.bars, self.divisions = bars, divisions
        self.notes = NoteWriter(staff, divisions)
        signs = [Sign(Fraction(), _likely_clef(staff)), *staff.signs]
        self.signs = sorted(signs, key=lambda sign: (sign.start, not _is_closing(sign)))[::-1]
        self.in_force: dict[type, object] = {Transposition: Transposition(0)}
        self.now = Fraction()

    def fill(self, part: Element) -> None:
        for index, bar in enumerate(self.bars):
            missing = lead_in(self.bars, index)
            measure = add_child(part, "measure", number=bar.signs.number, implicit="yes" if missing else None)
            before, after = (
                self.bars[i].signs if 0 <= i < len(self.bars) else None for i in (index - 1, index + 1)
            )
            if not index:
                add_child(add_child(measure, "attributes"), "divisions", self.divisions)
            _add_opening(measure, bar.signs, before)
            self._add_content(measure, bar, missing, after is None)
            _add_closing(measure, bar, after)

    def _add_content(self, measure: Element, bar: Bar, missing: Fraction, is_last: bool) -> None:
        self.now = end = bar.start
        signs: defaultdict[Fraction, list[Sign]] = defaultdict(list)
        while self.signs and (
            is_last or (self.signs[-1].start, not _is_closing(self.signs[-1])) <= (bar.end, False)
        ):
            sign = self.signs.pop()
            signs[min(sign.start, bar.end)].append(sign)
        moments = sorted(signs, reverse=True)
        for voice in self.notes.voices(bar, bar.signs.meter, bar.start - missing, is_last):
            for written in voice:
                while moments and moments[-1] < written.start + written.value.duration:
                    self._add_signs(measure, signs[moments[-1]], written.start, moments.pop())
                self._move(measure, written.start)
                self.notes.add(measure, written)
                self.now += written.value.duration
                end = max(end, self.now)
        for moment in reversed(moments):
            self._add_signs(measure, signs[moment], moment, moment)
        if end < bar.end:
            self._move(measure, bar.end)

    def _move(self, measure: Element, time: Fraction) -> None:
        if time != self.now:
            step = add_child(measure, "forward" if time > self.now else "backup")
            add_child(step, "duration", int(abs(time - self.now) * self.divisions))
            self.now = time

    def _add_signs(self, measure: Element, signs: list[Sign], anchor: Fraction, time: Fraction) -> None:
        """`anchor` is the start of the note that sounds at this time."""
        self._move(measure, min(anchor, time))
        settings = {type(value): value for _, value in signs}
        changed = [settings[k] for k in _ATTRIBUTES if k in settings and settings[k] != self.in_force.get(k)]
        self.in_force |= settings
        if changed:
            has_divisions = (
                len(measure) and measure[0].tag == "attributes" and len(measure[0]) == 1 and not time
            )
            attributes = measure[0] if has_divisions else add_child(measure, "attributes")
            for value in changed:
                self._add_attribute(attributes, value)
        for text in dict.fromkeys(value for _, value in signs if isinstance(value, Text)):
            add_text(measure, text, int((time - self.now) * self.divisions))

    def _add_attribute(self, attributes: Element, value: object) -> None:
        fields: dict[str, object]
        match value:
            case Signature(sharps, mode):
                tag, fields, self.notes.sharps = "key", {"fifths": sharps, "mode": mode or None}, sharps
            case Meter(beats, unit):
                tag, fields = "time", {"beats": beats, "beat-type": unit}
            case Clef(sign, line, octaves):
                tag, fields = "clef", {"sign": sign, "line": line, "clef-octave-change": octaves or None}
                self.notes.is_unpitched = sign == "percussion"
            case Transposition(semitones):
                tag, fields = "transpose", {"diatonic": round(semitones * 7 / 12), "chromatic": semitones}
        element = add_child(attributes, tag)
        for name, content in fields.items():
            if content is not None:
                add_child(element, name, content)


def _is_closing(sign: Sign) -> bool:
    return isinstance(sign.value, Text) and sign.value.closing


def _likely_clef(staff: Staff) -> Clef:
    keys = [head.midi for event in staff.events[:64] for head in event.heads]
    return Clef("F", 4) if keys and sum(keys) < 57 * len(keys) else Clef("G", 2)


def _add_ending(barline: Element, endings: tuple[int, ...], kind: str) -> None:
    add_child(barline, "ending", number=", ".join(map(str, endings)), type=kind)


def _add_opening(measure: Element, signs: Measure, before: Measure | None) -> None:
    opens = signs.endings and (not before or before.endings != signs.endings or before.repeat_times)
    if opens or signs.repeat_start:
        barline = add_child(measure, "barline", location="left")
        if opens:
            _add_ending(barline, signs.endings, "start")
        if signs.repeat_start:
            add_child(barline, "repeat", direction="forward")


def _add_closing(measure: Element, bar: Bar, after: Measure | None) -> None:
    signs = bar.signs
    closes = signs.endings and (not after or after.endings != signs.endings or signs.repeat_times)
    if closes or signs.repeat_times or bar.style:
        barline = add_child(measure, "barline", location="right")
        if bar.style or signs.repeat_times:
            add_child(barline, "bar-style", "light-heavy" if signs.repeat_times else bar.style)
        if closes:
            _add_ending(barline, signs.endings, "stop" if signs.repeat_times else "discontinue")
        if times := signs.repeat_times:
            add_child(barline, "repeat", direction="backward", times=None if times == 2 else times)
