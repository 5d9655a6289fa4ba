"""The score's instruments and staves."""

from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError
from ...model import Part
from ...model.pitch import interval_fifths, simplest_fifths
from ...storage import limits
from ...storage.xmlfile import Element
from .values import integer, is_on, plain_text, word


class Instrument(NamedTuple):
    fifths: int
    """From written to concert pitch."""
    drums: bool
    semitones: int = 0
    programs: tuple[tuple[str, int], ...] = ()
    """Of its channels, by name: first the usual one, then such as `pizzicato`."""

    @property
    def program(self) -> int:
        return self.programs[0][1] if self.programs else 0


@dataclass
class Staff:
    part: int
    """An index into the piece's parts."""
    number: int
    """From 1 within the part."""
    is_tablature: bool
    measures: list[Element]
    mirrors: bool = False
    """It is linked to another staff, and shows that staff's notes again."""
    clef: str = "G"
    """MuseScore's name for the one that it starts with."""


def read_instrument(element: Element | None) -> Instrument:
    if element is None:
        return Instrument(0, False)
    semitones = integer(element.find("transposeChromatic"), -127, 127)
    fifths = interval_fifths(integer(element.find("transposeDiatonic"), -127, 127), semitones)
    programs = tuple((channel.get("name", ""), _program(channel)) for channel in element.iterfind("Channel"))
    fifths = fifths if abs(fifths) <= 12 else simplest_fifths(semitones)
    return Instrument(fifths, is_on(element, "useDrumset"), semitones, programs)


def read_parts(score: Element) -> tuple[list[Part], list[Instrument], list[Staff]]:
    """The parts with no notes yet, the instrument that each starts with, and the staves from the top."""
    parts, instruments, staves, definitions = [], [], [], []
    contents = score.findall("Staff")
    limits.require_at_most(max(len(contents), len(score.findall("Part"))), limits.PARTS, "parts")
    for index, element in enumerate(score.iterfind("Part")):
        own = element.findall("Staff")
        instrument = read_instrument(element.find("Instrument"))
        name = plain_text(element.find("Instrument/longName")) or plain_text(element.find("trackName"))
        parts.append(Part(name, [], instrument.program, instrument.drums, len(own), f"P{index + 1}"))
        instruments.append(instrument)
        for number, definition in enumerate(own, 1):
            is_tablature = definition.find("StaffType[@group='tablature']") is not None
            clef = word(definition, "defaultTransposingClef") or word(definition, "defaultClef")
            usual = "TAB" if is_tablature else "PERC" if instrument.drums else "G"
            staves.append(Staff(index, number, is_tablature, [], clef=clef or usual))
            definitions.append(definition)
    if len(contents) != len(staves):
        cause = f"the number of staves in the parts is {len(staves)}, but {len(contents)} are written out"
        raise InputError(cause, f"line {score.sourceline}")
    for staff, content in zip(staves, contents, strict=True):
        # A multi-measure rest doubles measures that are there anyway.
        staff.measures = [m for m in content.iterfind("Measure") if m.find("multiMeasureRest") is None]
    _mark_mirrors(staves, definitions)
    return parts, instruments, staves


def _program(channel: Element) -> int:
    element = channel.find("program")
    value = "" if element is None else element.get("value", "").strip()
    return int(value) % 128 if value.isascii() and value.isdigit() and len(value) < 5 else 0


def _mark_mirrors(staves: list[Staff], definitions: list[Element]) -> None:
    """Of linked staves one sounds: the first that is no tablature, since an ottava may be on it alone."""
    by_eid = {word(definition, "eid"): index for index, definition in enumerate(definitions)}
    groups = [{index} for index in range(len(staves))]
    for index, definition in enumerate(definitions):
        for link in definition.iterfind("linkedTo"):
            name = (link.text or "").strip()
            # A number counts only backwards; a part that was saved alone still points into its old score.
            earlier = {str(other + 1): other for other in range(index)}
            other = earlier.get(name, by_eid.get(name) if name else None)
            if other is not None and groups[other] is not groups[index]:
                joined = groups[other] | groups[index]
                for member in joined:
                    groups[member] = joined
    for index, staff in enumerate(staves):
        staff.mirrors = index != min(groups[index], key=lambda member: (staves[member].is_tablature, member))
