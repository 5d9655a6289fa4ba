"""The events of MEI layers, with their times in quarters and their pitches."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction

from ...errors import InputError, Log
from ...model import Pitch
from ...model.pitch import LETTERS
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .definitions import Definitions, Staff, read_signature
from .markup import ACCIDENTALS, Markup, at, duration, integer, reference

_CONTAINERS = {"beam", "bTrem", "fTrem", "tuplet", "graceGrp", "ligature"}
_REPEATED_MEASURES = {"mRpt": 1, "mRpt2": 2}
_ONE = Fraction(1)


@dataclass(slots=True)
class Event:
    """A note, or with no `step`, a chord or rest that something may point at."""

    element: Element
    measure: int
    offset: Fraction
    length: Fraction
    staff: str
    layer: str
    grace: int = 0
    step: int | None = None
    octave: int = 4
    written: int | None = None
    gestural: int | None = None
    implied: int = 0
    """The accidental that the key signature and the measure so far give."""
    shifted: bool = False
    """Its sounding octave is stated, so an octave line does not move it."""
    semitones: int = 0
    fifths: int = 0
    tied: bool = False
    silent: bool = False
    is_copy: bool = False

    def concert(self, trust_gestural: bool) -> tuple[int, Pitch]:
        assert self.step is not None
        stated = self.written if self.gestural is None else self.gestural
        pitch = Pitch(self.step, (0 if trust_gestural else self.implied) if stated is None else stated)
        return pitch.midi(self.octave) + self.semitones, pitch.transposed(self.fifths)


@dataclass(slots=True)
class _Cursor:
    measure: int
    staff: str
    layer: str
    offset: Fraction
    grace: int = 0


class LayerReader:
    def __init__(self, markup: Markup, definitions: Definitions, root: Element, log: Log) -> None:
        self.markup, self.definitions, self.log = markup, definitions, log
        self.measures: list[list[Event]] = []
        self._count = 0
        self._span_starts = defaultdict(list)
        for span in root.iter("tupletSpan"):
            members = span.get("plist", "").split()
            first, last = (
                span.get("startid") or "".join(members[:1]),
                span.get("endid") or "".join(members[-1:]),
            )
            if first and last:
                self._span_starts[reference(first)].append((reference(last), _ratio(span)))
        self._open_spans: defaultdict[tuple[str, str], list[tuple[str, Fraction]]] = defaultdict(list)
        self._tie_starts = {reference(tie.get("startid")) for tie in root.iter("tie")}
        self._held: dict[tuple[str, int | None, int], int] = {}
        self._repeating: dict[tuple[str, str], tuple[int, int]] = {}

    def read_measure(self, staves: list[Element]) -> Fraction:
        """Returns the length of the longest layer."""
        self.measures.append([])
        longest = Fraction()
        for position, staff in enumerate(staves, 1):
            name = staff.get("n") or self.markup.original(staff).get("n") or str(position)
            first = len(self.measures[-1])
            source = self.markup.original(staff)
            for order, layer in enumerate(self.markup.children(source), 1):
                if layer.tag == "staffDef":
                    self.definitions.read(layer)
                elif layer.tag == "layer":
                    cursor = _Cursor(len(self.measures) - 1, name, layer.get("n") or str(order), Fraction())
                    original = self.markup.original(layer)
                    self._read(original, cursor, _ONE, False, source is not staff or original is not layer, 0)
                    self._go_on_repeating(cursor)
                    longest = max(longest, cursor.offset)
            self._carry_accidentals(self.measures[-1][first:])
        self._count += len(self.measures[-1])
        limits.require_at_most(self._count, 2 * limits.NOTES, "notes and rests")
        return longest

    def _read(
        self, parent: Element, cursor: _Cursor, scale: Fraction, grace: bool, copy: bool, depth: int
    ) -> None:
        if depth > limits.NESTING:
            raise InputError("copyof goes round in a circle", at(parent))
        for child in self.markup.children(parent):
            source = self.markup.original(child)
            tag = source.tag
            if tag in ("note", "chord", "rest", "space", "tabGrp"):
                self._event(child, source, cursor, scale, grace, copy)
            elif tag in _CONTAINERS:
                inner = _ratio(source) if tag == "tuplet" else Fraction(1, 2) if tag == "fTrem" else _ONE
                self._read(
                    source,
                    cursor,
                    scale * inner,
                    grace or tag == "graceGrp",
                    copy or source is not child,
                    depth + 1,
                )
            elif tag == "keySig":
                read_signature(source, self.definitions.staff(cursor.staff))
            elif tag == "meterSig":
                self.definitions.read_meter(source)
            elif tag in ("syllable", "neume", "uneume", "ineume"):
                raise InputError("this is neume notation; only common notation can be read", at(source))
            else:
                self._whole_measure_sign(source, cursor)

    def _whole_measure_sign(self, element: Element, cursor: _Cursor) -> None:
        meter = self.definitions.meter
        if element.tag in ("mRest", "mSpace"):
            self.measures[-1].append(
                Event(element, cursor.measure, cursor.offset, meter.quarters, cursor.staff, cursor.layer)
            )
        elif element.tag == "multiRest":
            cursor.offset += meter.quarters * integer(element, "num", 1, limits.MEASURES, 1)
        elif element.tag in ("mRpt", "mRpt2", "multiRpt"):
            back = _REPEATED_MEASURES.get(str(element.tag)) or integer(element, "num", 1, 99, 2)
            self._repeating[cursor.staff, cursor.layer] = (back, back)
        elif element.tag in ("beatRpt", "halfmRpt"):
            half = duration(element) or meter.quarters / 2
            length = half if element.tag == "halfmRpt" else meter.beat_quarters
            start = cursor.offset - length
            self._copy(
                cursor.measure if start >= 0 else cursor.measure - 1, start % meter.quarters, length, cursor
            )
            cursor.offset += length

    def _go_on_repeating(self, cursor: _Cursor) -> None:
        back, left = self._repeating.pop((cursor.staff, cursor.layer), (0, 0))
        if left and not cursor.offset:
            cursor.offset = self._copy(cursor.measure - back, Fraction(), Fraction(limits.QUARTERS), cursor)
            self._repeating[cursor.staff, cursor.layer] = (back, left - 1)

    def _copy(self, measure: int, start: Fraction, length: Fraction, cursor: _Cursor) -> Fraction:
        """Repeat a stretch of this layer here, and return where the copy ends."""
        copies = [
            replace(event, measure=cursor.measure, offset=event.offset - start + cursor.offset, is_copy=True)
            for event in (self.measures[measure] if measure >= 0 else ())
            if (event.staff, event.layer) == (cursor.staff, cursor.layer)
            and start <= event.offset < start + length
        ]
        for event in copies:
            event.gestural = next(
                (a for a in (event.gestural, event.written, event.implied or None) if a is not None), None
            )
        self.measures[-1] += copies
        limits.require_at_most(len(self.measures[-1]), limits.NOTES, "notes")
        return max((event.offset + event.length for event in copies), default=cursor.offset)

    def _event(
        self, element: Element, source: Element, cursor: _Cursor, scale: Fraction, grace: bool, copy: bool
    ) -> None:
        staff = self.definitions.staff(cursor.staff)
        notes = (
            [child for child in self.markup.children(source) if child.tag == "note"]
            if source.tag != "note"
            else []
        )
        names = [item.get(XML_ID, "") for item in (source, *notes)]
        spans = self._open_spans[cursor.staff, cursor.layer]
        spans += (span for name in names if name in self._span_starts for span in self._span_starts[name])
        if scale == 1:
            # A span beside a <tuplet> says the same thing again.
            for _, ratio in spans:
                scale *= ratio
            scale = Fraction(2, 3) if scale == 1 and source.get("tuplet") else scale
        spans[:] = [span for span in spans if span[0] not in names]
        grace = grace or any(item.get("grace") for item in (source, *notes))
        cursor.grace = cursor.grace + 1 if grace else 0
        written = duration(element) or duration(source) or next(filter(None, map(duration, notes)), None)
        if staff.ppq and source.get("dur.ppq") and (written is None or scale != 1):
            # Converters nest tuplets wrongly, but carry the true length over.
            stated = integer(source, "dur.ppq", 0, 10**9) / staff.ppq
            if written is None or written / 4 < stated < written:
                written, scale = stated, _ONE
        if written is None:
            written = staff.default_duration or _ONE
        length = Fraction() if grace else written * scale
        base = Event(
            element,
            cursor.measure,
            cursor.offset,
            length,
            cursor.staff,
            cursor.layer,
            cursor.grace,
            is_copy=copy,
        )
        if source.tag != "note":
            self.measures[-1].append(base)
        for note in notes if source.tag != "note" else [element]:
            own = duration(note) if note is not element and source.get("dur") is None and not grace else None
            event = replace(base, element=note, length=own * scale if own else length)
            event.is_copy = copy or (source is not element and note is not element)
            self._note(event, self.markup.original(note), source, staff)
        cursor.offset += length

    def _note(self, event: Event, note: Element, chord: Element, staff: Staff) -> None:
        def value(name: str) -> str | None:
            return event.element.get(name) or note.get(name)

        # One small note in a chord is played.
        is_cue = _is_cue(chord) or all(map(_is_cue, chord.iter("note")))
        event.silent = is_cue or "slash" in (value("head.shape") or "")
        letter = (value("pname.ges") or value("pname") or "").upper()
        if len(letter) != 1 or letter not in LETTERS:
            if staff.is_tablature:
                self.log.warn_once("tablature", "tablature is not played", at(note))
            elif not event.silent:
                self.log.warn_once("note-without-pitch", "a note with no pitch is read as a rest", at(note))
            self.measures[-1].append(event)
            return
        event.step, event.shifted = LETTERS.index(letter), value("oct.ges") is not None
        owner = event.element if event.element.get("oct") else note
        event.octave = integer(owner, "oct.ges", 0, 9, integer(owner, "oct", 0, 9, staff.default_octave))
        signs = [
            event.element,
            note,
            *(child for child in self.markup.children(note) if child.tag == "accid"),
        ]
        event.written, event.gestural = (self._accidental(signs, name) for name in ("accid", "accid.ges"))
        if value("pname") is None and event.gestural is None:
            event.gestural = 0
        event.implied = staff.accidentals.get(event.step, 0)
        event.semitones, event.fifths = staff.semitones, staff.fifths
        ties = f"{value('tie') or ''} {chord.get('tie', '')}".split()
        named = {event.element.get(XML_ID), chord.get(XML_ID)}
        event.tied = "i" in ties or "m" in ties or not self._tie_starts.isdisjoint(named)
        self.measures[-1].append(event)

    def _accidental(self, elements: list[Element], name: str) -> int | None:
        sign = next((sign for element in elements if (sign := element.get(name))), None)
        if sign is not None and sign not in ACCIDENTALS:
            self.log.warn_once("microtone", "microtones are rounded to semitones", at(elements[0]))
            return ACCIDENTALS.get(sign[0], 0)
        return ACCIDENTALS[sign] if sign else None

    def _carry_accidentals(self, events: list[Event]) -> None:
        """A written accidental holds for its line through the measure, and along a tie."""
        in_force: dict[tuple[str, int | None, int], int] = {}
        for event in sorted(
            (event for event in events if event.step is not None), key=lambda event: event.offset
        ):
            line = (event.staff, event.step, event.octave)
            if event.written is not None:
                in_force[line] = event.written
            event.implied = self._held.pop(line, in_force.get(line, event.implied))
            if event.tied:
                self._held[line] = next(
                    a for a in (event.gestural, event.written, event.implied) if a is not None
                )


def _is_cue(element: Element) -> bool:
    """MEI 3 has only the size."""
    return element.get("cue") == "true" or element.get("size") == "cue"


def _ratio(tuplet: Element) -> Fraction:
    """With no @numbase, a tuplet takes the time of the next lower power of two; a duplet that of three."""
    count = integer(tuplet, "num", 1, 9999, 3)
    usual = 3 * count // 2 if count in (2, 4) else 1 << count.bit_length() - 1
    return Fraction(integer(tuplet, "numbase", 1, 9999, usual), count)
