"""What `<scoreDef>` and `<staffDef>` say: parts, meters, key signatures and transpositions."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...errors import InputError
from ...model import Meter, Part, Pitch
from ...model.key import MODE_STEPS
from ...model.pitch import LETTERS, interval_fifths
from ...storage import limits
from ...storage.xmlfile import Element
from .markup import ACCIDENTALS, Markup, at, duration, integer, number

_SYMBOL_METERS = {"common": Meter(4, 4), "cut": Meter(2, 2)}


@dataclass
class Staff:
    part: int
    number: int
    """From 1 within the part."""
    sharps: int | None = None
    mode: str = ""
    accidentals: dict[int, int] = field(default_factory=dict)
    """Of the key signature, by letter."""
    semitones: int = 0
    fifths: int = 0
    ppq: Fraction | None = None
    default_duration: Fraction | None = None
    default_octave: int = 4
    tuning: str = ""
    is_tablature: bool = False


class Definitions:
    def __init__(self, markup: Markup) -> None:
        self.markup = markup
        self.parts: list[Part] = []
        self.staves: dict[str, Staff] = {}
        """By @n, from the top down."""
        self.meter = Meter()
        self._for_all = Staff(0, 0)

    def staff(self, name: str, part: int | None = None) -> Staff:
        if name not in self.staves:
            limits.require_at_most(len(self.staves) + 1, limits.PARTS, "staves")
            if part is None:
                part = len(self.parts)
                self.parts.append(Part(id=name, staves=0))
            self.parts[part].staves += 1
            self.staves[name] = replace(self._for_all, part=part, number=self.parts[part].staves)
        return self.staves[name]

    def read(self, element: Element) -> None:
        """A scoreDef, staffGrp or staffDef."""
        kind = element.get("notationtype", "").partition(".")[0]
        if kind in ("mensural", "neume"):
            raise InputError(f"this is {kind} notation; only common notation can be read", at(element))
        if element.tag == "staffDef":
            staff = self.staff(element.get("n", "1"))
            self._apply(element, [staff])
            self._describe(self.parts[staff.part], element)
            return
        children = list(self.markup.children(element))
        if element.tag == "scoreDef":
            self._apply(element, [self._for_all, *self.staves.values()])
        elif self._is_one_instrument(element, children):
            names = [child.get("n", "1") for child in children if child.tag == "staffDef"]
            part = self.staff(names[0]).part
            for name in names[1:]:
                self.staff(name, part)
            self._describe(self.parts[part], element)
        for child in children:
            if child.tag in ("staffGrp", "staffDef"):
                self.read(child)

    def _is_one_instrument(self, group: Element, children: list[Element]) -> bool:
        staves = [child for child in children if child.tag == "staffDef"]
        braced = group.get("symbol") == "brace" or any(child.get("symbol") == "brace" for child in children)
        named = bool(self._name(group)) or group.find("instrDef") is not None
        return 1 < len(staves) <= 4 and (braced or named) and not any(map(self._name, staves))

    def _name(self, element: Element) -> str:
        label = element.find("label")
        return element.get("label", "") if label is None else self.markup.text(label)

    def _describe(self, part: Part, element: Element) -> None:
        part.name = part.name or self._name(element)
        if (instrument := element.find("instrDef")) is not None:
            part.program = integer(instrument, "midi.instrnum", 0, 128, part.program) % 128
        clef = element.find("clef")
        part.percussion |= (element.get("clef.shape") if clef is None else clef.get("shape")) == "perc"

    def _apply(self, element: Element, staves: list[Staff]) -> None:
        meter = element.find(".//meterSig" if element.tag == "staffDef" else "meterSig")
        self.read_meter(element if meter is None else meter)
        signature = element.find("keySig")
        for staff in staves:
            read_signature(element if signature is None else signature, staff)
            staff.ppq = number(element.get("ppq")) or staff.ppq
            staff.default_duration = duration(element, "dur.default") or staff.default_duration
            for name in ("oct.default", "octave.default"):
                staff.default_octave = integer(element, name, 0, 9, staff.default_octave)
            staff.tuning = element.get("tab.strings", staff.tuning)
            staff.is_tablature |= element.get("notationtype", "").startswith("tab")
            if element.get("trans.semi") is not None:
                staff.semitones = integer(element, "trans.semi", -96, 96)
                staff.fifths = interval_fifths(integer(element, "trans.diat", -56, 56), staff.semitones)
                if element.get("trans.diat") is None or abs(staff.fifths) > 12:
                    staff.fifths = (7 * staff.semitones + 6) % 12 - 6

    def read_meter(self, element: Element) -> None:
        prefix = "" if element.tag == "meterSig" else "meter."
        count = element.get(f"{prefix}count")
        if count is None:
            self.meter = _SYMBOL_METERS.get(element.get(f"{prefix}sym", ""), self.meter)
            return
        beats = sum(map(int, re.findall("[0-9]{1,4}", count[:100])))
        if not beats:
            raise InputError(f"the meter's count is {count[:20]!r}, but must be above zero", at(element))
        self.meter = Meter(beats, integer(element, f"{prefix}unit", 1, 1024, self.meter.unit))


def read_signature(element: Element, staff: Staff) -> None:
    own = element.tag == "keySig"
    text = element.get("sig") if own else element.get("keysig") or element.get("key.sig")
    mode = element.get("mode" if own else "key.mode", "")
    if match := re.fullmatch("([0-9]{1,2})([sf]?)", text or ""):
        staff.sharps = int(match[1]) * (-1 if match[2] == "f" else 1)
        staff.accidentals = dict(Pitch.from_fifths(f) for f in range(staff.sharps - 1, staff.sharps + 6))
        staff.mode = ""
    elif signs := [sign for sign in element.iterfind("keyAccid") if sign.get("pname", "?") in "cdefgab"]:
        staff.accidentals = {
            LETTERS.index(sign.get("pname", "").upper()): ACCIDENTALS.get(sign.get("accid", ""), 0)
            for sign in signs
        }
        staff.sharps = sum(staff.accidentals.values())
    staff.mode = mode if mode in MODE_STEPS else staff.mode
