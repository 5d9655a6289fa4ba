"""The measures, with their numbers, repeats, endings and jumps. The top staff holds all but the endings."""

from collections.abc import Iterable
from fractions import Fraction

from ...errors import InputError
from ...model import Measure, Meter, Piece
from ...playback.jumps import ending_numbers, read_jump_words
from ...storage import limits
from ...storage.xmlfile import Element
from .staff_reader import Line, stretch_of
from .values import Clock, integer, is_on, plain_text, quarters, word, wrong

# By their labels. MuseScore's `coda` is the sign To Coda, and `codab` the coda itself.
_MARKERS = {
    "segno": "segno",
    "varsegno": "segno",
    "fine": "fine",
    "coda": "to_coda",
    "codab": "coda",
    "varcoda": "coda",
    "codetta": "coda",
}


class _Numbering:
    """As in MuseScore's own export: a pickup is 0, and any later measure that is not counted X1, X2..."""

    def __init__(self) -> None:
        self.counted = self.uncounted = 0
        self.is_first = True

    def next(self, measure: Element) -> str:
        is_first, self.is_first = self.is_first, False
        self.counted += integer(measure.find("noOffset"), -(10**6), 10**6)
        if not is_on(measure, "irregular"):
            self.counted += 1
            return str(self.counted)
        if is_first and not self.counted:
            return "0"
        self.uncounted += 1
        return f"X{self.uncounted}"


def read_measures(top_staff: Element, clock: Clock) -> list[Measure]:
    measures: list[Measure] = []
    elements: list[Element] = []
    numbering, meter, tick, after_break = _Numbering(), Meter(), 0, False
    for element in top_staff:
        if element.tag == "Measure" and element.find("multiMeasureRest") is not None:
            continue
        if element.tag == "Measure":
            measure = Measure(tick, 0, len(measures) + 1, numbering.next(element))
            try:
                measure.meter, meter = _meters(element, meter)
                measure.length = clock.ticks(_length(element, measure.meter)) or 1
                measure.repeat_start = element.find("startRepeat") is not None
                if (repeat := element.find("endRepeat")) is not None:
                    measure.repeat_times = max(integer(repeat, 0, 10**6, 2), 1)
                tick = measure.end
                limits.require_at_most(tick // clock.resolution, limits.QUARTERS, "quarter notes")
                limits.require_at_most(measure.mc, limits.MEASURES, "measures")
            except InputError as error:
                error.place = ", ".join(filter(None, (f"measure {measure.number}", error.place)))
                raise
            measure.movement_start, after_break = after_break and bool(measures), False
            measures.append(measure)
            elements.append(element)
        # A frame can end a section too.
        for layout in element.iterchildren("LayoutBreak"):
            if word(layout, "subtype") == "section":
                after_break = True
                numbering = _Numbering() if is_on(layout, "startWithMeasureOne", True) else numbering
    if not measures:
        raise InputError("the score has no measures")
    _read_jumps(list(zip(measures, elements, strict=True)))
    return measures


def _meters(measure: Element, meter: Meter) -> tuple[Meter, Meter]:
    """This measure's meter and the next one's: a signature after the notes is for what follows."""
    following = None
    for signature in measure.iter("TimeSig"):
        if not is_on(signature, "isCourtesy"):
            earlier = signature.itersiblings(
                "Chord", "Rest", "MeasureRepeat", "RepeatMeasure", preceding=True
            )
            if next(earlier, None) is None:
                meter = _meter(signature)
            else:
                following = _meter(signature)
    return meter, following or meter


def _meter(signature: Element) -> Meter:
    beats, unit = (integer(signature.find(tag), 1, 1024, 4) for tag in ("sigN", "sigD"))
    if (stretch := stretch_of(signature)) == 1:
        return Meter(beats, unit)
    # This staff has a meter of its own, and the stretch leads to the score's.
    whole_notes = Fraction(beats, unit) / stretch
    unit = 4 if (whole_notes * 4).denominator == 1 else whole_notes.denominator
    return Meter(int(whole_notes * unit), unit)


def _length(measure: Element, meter: Meter) -> Fraction:
    if not (stated := measure.get("len")):
        return meter.quarters
    if (length := quarters(measure, stated)) <= 0:
        raise wrong(measure, "longer than nothing", stated)
    return length


def _read_jumps(measures: list[tuple[Measure, Element]]) -> None:
    """A jump names the markers that it goes to, plays until and continues at; their texts are for show."""
    roles: dict[str, set[str]] = {}
    for measure, element in measures:
        for jump in element.iterchildren("Jump"):
            target, until, onward = (word(jump, tag) for tag in ("jumpTo", "playUntil", "continueAt"))
            measure.da_capo, measure.dal_segno = target == "start", "" if target == "start" else target
            measure.jump_repeats = is_on(jump, "playRepeats")
            roles.setdefault(target, set()).add("segno")
            if until in ("", "end"):
                # A score that came from MusicXML can have "D.S. al Coda" with no more than its target.
                worded = Measure(0, 0, 0, "")
                read_jump_words(worded, plain_text(jump.find("text")))
                measure.jump_until = worded.jump_until or "end"
            elif onward:
                measure.jump_until, measure.jump_leaves_at, measure.jump_continues_at = "coda", until, onward
                roles.setdefault(until, set()).add("to_coda")
                roles.setdefault(onward, set()).add("coda")
            else:
                measure.jump_until = "fine"
                roles.setdefault(until, set()).add("fine")
    for measure, element in measures:
        for marker in element.iterchildren("Marker"):
            label = word(marker, "label")
            for role in roles.get(label) or filter(None, [_MARKERS.get(label)]) if label else ():
                setattr(measure, role, True if role == "fine" else label)


def mark_endings(piece: Piece, voltas: Iterable[Line]) -> None:
    for start, end, element in voltas:
        passes = ending_numbers(word(element, "endings")) or ending_numbers(
            plain_text(element.find("beginText"))
        )
        if start < piece.end and is_on(element, "play", True):
            for measure in piece.measures[
                piece.measure_index(start) : piece.measure_index(max(end - 1, start)) + 1
            ]:
                measure.endings = passes
