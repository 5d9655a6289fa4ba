"""What `<scoreDef>` and `<staffDef>` say: parts, meters, key signatures and transpositions."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...errors import InputError
from ...model import Key, KeySignature, Mark, Meter, Part, Pitch
from ...model.key import MODE_STEPS
from ...model.pitch import LETTERS, interval_fifths, signature_alters, simplest_fifths
from ...notation.durations import summed_meter
from ...storage import limits
from ...storage.xmlfile import Element
from .markup import ACCIDENTALS, Markup, at, duration, integer, number

_STEPS = {letter.lower(): step for step, letter in enumerate(LETTERS)}
OCTAVES = {"8": 1, "15": 2, "22": 3}
_CLEF_ATTRIBUTES = ("shape", "line", "dis", "dis.place")
_CLEF_LINES = {"G": "2", "GG": "2", "F": "4", "C": "3"}
_SYMBOL_METERS = {"common": Meter(4, 4), "cut": Meter(2, 2)}


@dataclass
class Staff:
    part: int
    number: int
    """From 1 within the part."""
    sharps: int | None = None
    mode: str = ""
    tonic: Pitch | None = None
    accidentals: dict[int, int] = field(default_factory=dict)
    """Of the key signature, by letter."""
    semitones: int = 0
    fifths: int = 0
    ppq: Fraction | None = None
    default_duration: Fraction | None = None
    default_octave: int = 4
    tuning: str = ""
    is_tablature: bool = False
    scope: str = ""
    """What comes before @n in its name: each separate `<part>` may have a staff 1."""
    is_percussion: bool = False


class Definitions:
    def __init__(self, markup: Markup) -> None:
        self.markup = markup
        self.parts: list[Part] = []
        self.staves: dict[str, Staff] = {}
        """By @n, from the top down."""
        self.meter = Meter()
        self.marks: list[tuple[int, Mark]] = []
        """The clefs, transpositions and instruments defined since the last measure, each with its part."""
        self._programs: dict[int, int] = {}
        self._for_all: dict[str, Staff] = {}
        self._scopes: dict[Element, str] = {}

    def start_movement(self, parts: list[Element]) -> None:
        """One that defines its staves anew takes no key or transposition from the one before."""
        self._scopes |= {part: f"{n}:" for n, part in enumerate(parts, 1) if n > 1}
        if any(part.find("scoreDef//staffDef") is not None for part in parts):
            for staff in (*self._for_all.values(), *self.staves.values()):
                staff.sharps, staff.accidentals = None if staff.sharps is None else 0, {}
                staff.mode, staff.tonic, staff.semitones, staff.fifths = "", None, 0, 0
            self.marks += ((part, Mark(0, 0, "transposition")) for part in range(len(self.parts)))

    def scope_of(self, element: Element) -> str:
        owners = (element, *element.iterancestors("part")) if self._scopes else ()
        return next((self._scopes[owner] for owner in owners if owner in self._scopes), "")

    def _defaults(self, scope: str) -> Staff:
        return self._for_all.setdefault(scope, Staff(0, 0, scope=scope))

    def signature(self) -> KeySignature | None:
        """That of the top staff at concert pitch, or else of a transposing one."""
        keyed = (
            s for s in self.staves.values() if s.sharps is not None and not self.parts[s.part].percussion
        )
        lead = min(keyed, key=lambda staff: bool(staff.fifths), default=None)
        if lead is None:
            return None
        signature = KeySignature(0, (lead.sharps or 0) + lead.fifths, lead.mode)
        if lead.tonic is None:
            return signature
        third = lead.tonic.transposed(-3)
        mode = lead.mode or ("minor" if lead.accidentals.get(third.step, 0) == third.alter else "major")
        key = Key(lead.tonic.transposed(lead.fifths), mode)
        return signature._replace(mode=mode, tonic=None if key.signature == signature.sharps else key.tonic)

    def staff(self, name: str, part: int | None = None) -> Staff:
        if name not in self.staves:
            limits.require_at_most(len(self.staves) + 1, limits.PARTS, "staves")
            if part is None:
                part = len(self.parts)
                self.parts.append(Part(id=name, staves=0))
            self.parts[part].staves += 1
            scope = "".join(name.rpartition(":")[:2])
            self.staves[name] = replace(self._defaults(scope), part=part, number=self.parts[part].staves)
        return self.staves[name]

    def read(self, element: Element) -> None:
        """A scoreDef, staffGrp or staffDef."""
        kind = element.get("notationtype", "").partition(".")[0]
        if kind in ("mensural", "neume"):
            raise InputError(f"this is {kind} notation; only common notation can be read", at(element))
        scope = self.scope_of(element)
        if element.tag == "staffDef":
            staff = self.staff(scope + element.get("n", "1"))
            self._apply(element, [staff])
            self._describe(staff.part, element)
            if clef := clef_of(element if (sign := element.find("clef")) is None else sign):
                self.marks.append((staff.part, Mark(0, 0, "clef", *clef, staff.number)))
                staff.is_percussion = clef[0] == "percussion"
                self.parts[staff.part].percussion |= staff.is_percussion
            if staff.number == 1:
                self.marks.append((staff.part, Mark(0, 0, "transposition", "", staff.semitones)))
            return
        children = list(self.markup.children(element))
        if element.tag == "scoreDef":
            self._apply(element, [self._defaults(scope), *self._staves_in(scope)])
        elif self._is_one_instrument(element, children):
            names = [scope + child.get("n", "1") for child in children if child.tag == "staffDef"]
            part = self.staff(names[0]).part
            for name in names[1:]:
                self.staff(name, part)
            self._describe(part, element)
        for child in children:
            if child.tag in ("staffGrp", "staffDef"):
                self.read(child)
        # The score may name the key, and each staff only repeat its signature.
        for staff in self._staves_in(scope) if element.tag == "scoreDef" else ():
            if not (staff.mode or staff.tonic or staff.fifths):
                _read_key(element if (signature := element.find("keySig")) is None else signature, staff)

    def _staves_in(self, scope: str) -> list[Staff]:
        return [staff for staff in self.staves.values() if staff.scope == scope]

    def _is_one_instrument(self, group: Element, children: list[Element]) -> bool:
        staves = [child for child in children if child.tag == "staffDef"]
        braced = group.get("symbol") == "brace" or any(child.get("symbol") == "brace" for child in children)
        named = bool(self._name(group)) or group.find("instrDef") is not None
        return 1 < len(staves) <= 4 and (braced or named) and not any(map(self._name, staves))

    def _name(self, element: Element) -> str:
        label = element.find("label")
        return element.get("label", "") if label is None else self.markup.text(label)

    def _describe(self, index: int, element: Element) -> None:
        part = self.parts[index]
        part.name = part.name or self._name(element)
        instrument = element.find("instrDef")
        if instrument is not None and "midi.instrnum" in instrument.attrib:
            program = integer(instrument, "midi.instrnum", 0, 128) % 128
            if index not in self._programs:
                part.program = program
            elif program != self._programs[index]:
                name = instrument.get("label") or self._name(element)
                self.marks.append((index, Mark(0, 0, "instrument", name, program)))
            self._programs[index] = program

    def finish_measure(self) -> list[tuple[int, Mark]]:
        """Its marks, at tick 0. An instrument that is named from now on is a change."""
        if len(self._programs) < len(self.parts):
            self._programs = dict.fromkeys(range(len(self.parts)), 0) | self._programs
        marks, self.marks = self.marks, []
        return marks

    def _apply(self, element: Element, staves: list[Staff]) -> None:
        self.read_meter(next(element.iterchildren("meterSig", "meterSigGrp"), element))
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
                    staff.fifths = simplest_fifths(staff.semitones)

    def read_meter(self, element: Element) -> None:
        if element.tag == "meterSigGrp":
            meters = []
            for signature in element.iter("meterSig"):
                self.read_meter(signature)
                meters.append(self.meter)
            # Of meters that take turns, the first gives the beat; each measure is as long as its notes.
            self.meter = summed_meter(meters if element.get("func") == "mixed" else meters[:1]) or self.meter
            return
        prefix = "" if element.tag == "meterSig" else "meter."
        count = element.get(f"{prefix}count")
        if count is None:
            self.meter = _SYMBOL_METERS.get(element.get(f"{prefix}sym", ""), self.meter)
            return
        beats = sum(map(int, re.findall("[0-9]{1,4}", count[:100])))
        if not beats:
            raise InputError(f"the meter's count is {count[:20]!r}, but must be above zero", at(element))
        self.meter = Meter(beats, integer(element, f"{prefix}unit", 1, 1024, self.meter.unit))


def clef_of(element: Element) -> tuple[str, int] | None:
    """The text and value of the mark for a `<clef>`, or for the attributes of a `<staffDef>`."""
    prefix = "" if element.tag == "clef" else "clef."
    shape, line, distance, side = (element.get(prefix + name, "") for name in _CLEF_ATTRIBUTES)
    if shape not in _CLEF_LINES:
        return ("percussion", 0) if shape == "perc" else None
    octaves = OCTAVES.get(distance, 0) * (-1 if side == "below" else 1) - (shape == "GG")
    return shape[0] + (line if line in ("1", "2", "3", "4", "5") else _CLEF_LINES[shape]), octaves


def read_signature(element: Element, staff: Staff) -> None:
    text = element.get("sig") if element.tag == "keySig" else element.get("keysig") or element.get("key.sig")
    mixed = re.findall("([a-g])[0-9]([a-z]+)", element.get("sig.mixed") or element.get("key.sig.mixed", ""))
    mixed += [(sign.get("pname", ""), sign.get("accid", "")) for sign in element.iterfind("keyAccid")]
    if match := re.fullmatch("([0-9]{1,2})([sf]?)", text or ""):
        staff.sharps = int(match[1]) * (-1 if match[2] == "f" else 1)
        staff.accidentals = dict(signature_alters(staff.sharps))
        staff.mode, staff.tonic = "", None
    elif signs := {_STEPS[letter]: ACCIDENTALS.get(sign, 0) for letter, sign in mixed if letter in _STEPS}:
        staff.accidentals, staff.sharps, staff.tonic = signs, sum(signs.values()), None
    _read_key(element, staff)


def _read_key(element: Element, staff: Staff) -> None:
    prefix = "" if element.tag == "keySig" else "key."
    letter, sign, mode = (element.get(prefix + name, "") for name in ("pname", "accid", "mode"))
    if mode in MODE_STEPS:
        staff.mode, staff.tonic = mode, None
    if (step := _STEPS.get(letter.lower())) is not None:
        staff.tonic = Pitch(step, ACCIDENTALS.get(sign, staff.accidentals.get(step, 0)))
    if staff.sharps is None and (staff.mode or staff.tonic):
        staff.sharps = 0
