"""The events of MEI layers, with their times in quarters."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from ...errors import InputError, Log
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .definitions import Definitions, read_signature
from .events import Event, is_cue, read_note
from .markup import Markup, at, duration, integer, number, reference

CONTROLS = {"harm", "dir", "dynam", "tempo", "repeatMark", "cpMark", "anchoredText"}
"""What can stand in a staff or layer as well as in the measure."""
_CONTAINERS = {"beam", "bTrem", "fTrem", "tuplet", "graceGrp", "ligature"}
_ONE = Fraction(1)


class Repetition(NamedTuple):
    """A staff plays again what it played earlier. Places are a measure's index and quarters into it."""

    staff: str
    start: tuple[int, Fraction]
    source: tuple[int, Fraction]
    length: Fraction


@dataclass(slots=True)
class _Cursor:
    measure: int
    staff: str
    layer: str
    offset: Fraction = Fraction()
    grace: int = 0
    repeats: int = 0
    """How many measures a sign in this layer repeats."""
    is_empty: bool = True


@dataclass(slots=True, frozen=True)
class _Within:
    """What the elements around an event say about it."""

    scale: Fraction = _ONE
    grace: bool = False
    copy: bool = False
    cue: bool = False
    depth: int = 0


@dataclass
class _Repeating:
    sign: Element
    back: int
    left: int
    layers: set[str] = field(default_factory=set)
    """Empty for the whole staff."""


def measures_repeated(sign: Element) -> int:
    if sign.tag == "multiRpt":
        return integer(sign, "num", 1, 99, 2)
    return {"mRpt": 1, "mRpt2": 2}.get(str(sign.tag), 0)


class LayerReader:
    def __init__(self, markup: Markup, definitions: Definitions, root: Element, log: Log) -> None:
        self.markup, self.definitions, self.log = markup, definitions, log
        self.measures: list[list[Event]] = []
        self.lengths: list[Fraction] = []
        """Of each measure's longest layer."""
        self.repetitions: list[Repetition] = []
        self.barlines: list[tuple[int, Fraction, str]] = []
        """Those inside layers: the measure's index, the offset and the form."""
        self.controls: list[Element] = []
        """Those inside the staves of the latest measure."""
        self.homes: dict[Element, tuple[str, Fraction]] = {}
        """The staff and offset at which each such control event stands."""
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
        self._repeating: dict[str, _Repeating] = {}
        self._signs: dict[str, Element] = {}
        self._spreads_rests = False

    def read_measure(self, staves: dict[Element, str], spreads_rests: bool) -> None:
        """`staves` have their names. With `spreads_rests`, a rest of many measures fills only this one."""
        self.measures.append([])
        self.controls, self._signs, self._spreads_rests = [], {}, spreads_rests
        cursors: defaultdict[str, list[_Cursor]] = defaultdict(list)
        for staff, name in staves.items():
            cursors[name] += self._staff(staff, name)
        ends = [cursor.offset for layers in cursors.values() for cursor in layers]
        ends += [
            self._repeat(name, cursors[name]) for name in dict.fromkeys([*self._repeating, *self._signs])
        ]
        self.lengths.append(max(ends, default=Fraction()))
        self._count += len(self.measures[-1])
        limits.require_at_most(self._count, 2 * limits.NOTES, "notes and rests")

    def _staff(self, staff: Element, name: str) -> list[_Cursor]:
        cursors: list[_Cursor] = []
        source = self.markup.original(staff)
        for child in self.markup.children(source):
            if child.tag == "staffDef":
                self.definitions.read(child)
            elif child.tag == "layer":
                cursors.append(_Cursor(len(self.measures) - 1, name, child.get("n") or str(len(cursors) + 1)))
                original = self.markup.original(child)
                copy = source is not staff or original is not child
                self._read(original, cursors[-1], _Within(copy=copy, cue=is_cue(child)))
            elif child.tag in CONTROLS:
                self._control(child, name, Fraction())
        return cursors

    def _control(self, element: Element, staff: str, offset: Fraction) -> None:
        self.definitions.staff(staff)
        self.controls.append(element)
        self.homes[element] = staff, offset

    def _read(self, parent: Element, cursor: _Cursor, within: _Within) -> None:
        if within.depth > limits.NESTING:
            raise InputError("copyof goes round in a circle", at(parent))
        for child in self.markup.children(parent):
            source = self.markup.original(child)
            tag = source.tag
            if tag in ("note", "chord", "rest", "space", "tabGrp"):
                self._event(child, source, cursor, within)
            elif tag in _CONTAINERS:
                ratio = _ratio(source) if tag == "tuplet" else Fraction(1, 2) if tag == "fTrem" else _ONE
                inner = _Within(
                    within.scale * ratio,
                    within.grace or tag == "graceGrp",
                    within.copy or source is not child,
                    within.cue or is_cue(source),
                    within.depth + 1,
                )
                self._read(source, cursor, inner)
            elif tag == "keySig":
                read_signature(source, self.definitions.staff(cursor.staff))
            elif tag in ("meterSig", "meterSigGrp"):
                self.definitions.read_meter(source)
            elif tag == "barLine":
                self.barlines.append((cursor.measure, cursor.offset, source.get("form", "")))
            elif tag in CONTROLS or tag == "clef":
                self._control(child, cursor.staff, cursor.offset)
            elif tag in ("syllable", "neume", "uneume", "ineume"):
                raise InputError("this is neume notation; only common notation can be read", at(source))
            else:
                self._long_sign(source, cursor)

    def _long_sign(self, element: Element, cursor: _Cursor) -> None:
        meter = self.definitions.meter
        if element.tag in ("mRest", "mSpace"):
            self.measures[-1].append(
                Event(element, cursor.measure, cursor.offset, meter.quarters, cursor.staff, cursor.layer)
            )
        elif element.tag == "multiRest" and not self._spreads_rests:
            cursor.offset += meter.quarters * integer(element, "num", 1, limits.MEASURES, 1)
        elif element.tag == "beatRpt":
            units = number(element.get("beatdef") or element.get("beatDef"))
            self._repeat_beats(units * 4 / meter.unit if units and units > 0 else meter.beat_quarters, cursor)
        elif element.tag == "halfmRpt":
            self._repeat_beats(duration(element) or meter.quarters / 2, cursor)
        elif back := measures_repeated(element):
            cursor.repeats, self._signs[cursor.staff] = back, element

    def _repeat_beats(self, length: Fraction, cursor: _Cursor) -> None:
        source = cursor.measure, cursor.offset - length
        if source[1] < 0 and cursor.measure:
            source = cursor.measure - 1, source[1] + (self.lengths[-1] or self.definitions.meter.quarters)
        self._copy(Repetition(cursor.staff, (cursor.measure, cursor.offset), source, length), {cursor.layer})
        cursor.offset, cursor.is_empty = cursor.offset + length, False

    def _repeat(self, staff: str, layers: list[_Cursor]) -> Fraction:
        """Play a measure again if a sign here or before says so, and return its length."""
        index = len(self.measures) - 1
        written = {cursor.layer for cursor in layers if not cursor.is_empty}
        signed = [cursor for cursor in layers if cursor.repeats]
        state = self._repeating.pop(staff, None)
        if signed:
            chosen = {cursor.layer for cursor in signed} if written else set()
            state = _Repeating(self._signs[staff], signed[0].repeats, signed[0].repeats, chosen)
        elif state is None:
            return Fraction()
        if state.back > index or (written and (not state.layers or state.layers <= written)):
            message = (
                f"<{state.sign.tag!s}> has too few measures before it or empty ones after it to be played"
            )
            self.log.warn_once("simile-not-played", message, at(state.sign))
            return Fraction()
        source = index - state.back
        length = self.lengths[source]
        whole = length or self.definitions.meter.quarters
        self._copy(
            Repetition(staff, (index, Fraction()), (source, Fraction()), whole),
            state.layers - written,
            whole=True,
        )
        if state.left > 1:
            self._repeating[staff] = replace(state, left=state.left - 1)
        return length

    def _copy(self, repetition: Repetition, layers: set[str], whole: bool = False) -> None:
        staff, (measure, offset), (source, start), length = repetition
        self.measures[-1] += [
            replace(event, measure=measure, offset=event.offset - start + offset, is_copy=True, follows=event)
            for event in self.measures[source]
            if event.staff == staff and (not layers or event.layer in layers)
            if whole or start <= event.offset < start + length
        ]
        if start >= 0 and not (whole and layers):
            self.repetitions.append(repetition)
        limits.require_at_most(len(self.measures[-1]), limits.NOTES, "notes")

    def _event(self, element: Element, source: Element, cursor: _Cursor, within: _Within) -> None:
        staff = self.definitions.staff(cursor.staff)
        is_note = source.tag == "note"
        notes = [] if is_note else [child for child in self.markup.children(source) if child.tag == "note"]
        scale = self._scale(source, notes, cursor, within.scale)
        grace = within.grace or any(item.get("grace") for item in (source, *notes))
        cursor.grace = cursor.grace + 1 if grace else 0
        written = duration(element) or duration(source) or next(filter(None, map(duration, notes)), None)
        if staff.ppq and source.get("dur.ppq") and (written is None or scale != 1):
            # Converters nest tuplets wrongly, but carry the true length over.
            stated = integer(source, "dur.ppq", 0, 10**9) / staff.ppq
            if written is None or written / 4 < stated < written:
                written, scale = stated, _ONE
        if written is None:
            written = duration(source, "dur.ges", "dots.ges") or staff.default_duration
        if written is None and not grace and source.tag != "space":
            self.log.warn_once(
                "note-without-value", "a note or rest with no @dur is read as a quarter", at(source)
            )
        length = Fraction() if grace else (_ONE if written is None else written) * scale
        base = Event(element, cursor.measure, cursor.offset, length, cursor.staff, cursor.layer, cursor.grace)
        base.is_copy, base.silent = within.copy, within.cue
        self.measures[-1].append(base)
        if is_note:
            read_note(base, source, staff, self.markup, self.log)
        for note in notes:
            own = duration(note) if source.get("dur") is None and not grace else None
            event = replace(base, element=note, length=own * scale if own else length)
            event.is_copy = within.copy or source is not element
            read_note(event, source, staff, self.markup, self.log)
            self.measures[-1].append(event)
        cursor.offset += length
        cursor.is_empty &= source.tag == "space"

    def _scale(self, source: Element, notes: list[Element], cursor: _Cursor, scale: Fraction) -> Fraction:
        """With the tuplets that are not elements around the event."""
        names = [item.get(XML_ID, "") for item in (source, *notes)]
        spans = self._open_spans[cursor.staff, cursor.layer]
        spans += (span for name in names if name in self._span_starts for span in self._span_starts[name])
        if scale == 1:
            # A span beside a <tuplet> says the same thing again.
            for _, ratio in spans:
                scale *= ratio
            scale = Fraction(2, 3) if scale == 1 and source.get("tuplet") else scale
        spans[:] = [span for span in spans if span[0] not in names]
        return scale


def _ratio(tuplet: Element) -> Fraction:
    """With no @numbase, a tuplet takes the time of the next lower power of two; a duplet that of three."""
    count = integer(tuplet, "num", 1, 9999, 3)
    usual = 3 * count // 2 if count in (2, 4) else 1 << count.bit_length() - 1
    return Fraction(integer(tuplet, "numbase", 1, 9999, usual), count)
