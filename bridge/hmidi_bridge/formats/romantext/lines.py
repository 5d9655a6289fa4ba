"""The lines of a RomanText file, gathered into measures whose labels are still text."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ...errors import Log
from ...labels.numerals import parse_numeral
from ...model import Key, Pitch
from ...storage import limits
from ...storage.signs import plain_signs
from .counting import Name, Signature, read_beat, read_signature
from .minor_degrees import MinorDegrees

_NUMBER = r"([0-9]{1,6})([a-z]?)"
_COPY = re.compile(rf"m{_NUMBER}(?: ?- ?m?{_NUMBER})? ?= ?m?{_NUMBER}(?: ?- ?m?{_NUMBER})?", re.IGNORECASE)
_MEASURE = re.compile(rf"[mM]\.? ?{_NUMBER}:?(?:(?: |(?=[IV]))(.*))?")
_VARIANT = re.compile(r"m[0-9]+[a-z]?(?:-[0-9]+[a-z]?)? ?var")
_HEADER = re.compile(r"\|*([A-Za-z][A-Za-z ]*):(.*)")
_BEAT = re.compile(r"b([0-9]{1,4}(?:[.,][0-9]{1,12})?)(?:\.([0-9]{1,6}))?")
_ASIDES = re.compile(r":?\|\|:?|\|\*|\*\||\?\([A-Ga-g][#b-]*:|\?\)\S*|(?<!\S)(?:[()]|KS-?[0-7])(?!\S)")
"""Barlines, phrase marks, the ends of a possible key, brackets around doubtful chords, key signatures."""
_LONGEST_HOLD = 64
_CREDITS = {"title": "title", "piece": "title", "composer": "composer", "analyst": "analyst"}


class Entry(NamedTuple):
    beat: Fraction
    text: str
    degrees: MinorDegrees
    place: str


@dataclass
class Bar:
    signature: Signature
    entries: list[Entry] = field(default_factory=list)


class Lines:
    """Of one movement."""

    def __init__(self, movement: int, log: Log) -> None:
        self.log, self.wanted = log, movement
        self.movements = 1
        self.bars: dict[Name, Bar] = {}
        self.credits: dict[str, str] = {}
        self._signature = read_signature("4/4")
        self._degrees = MinorDegrees()
        self._has_measures = False
        self._count = 0

    def read(self, line: str, place: str) -> None:
        limits.require_at_most(len(line), 20 * limits.LABEL_LENGTH, "characters in a line")
        line = " ".join(line.split())
        plain = plain_signs(line)
        measure = _COPY.fullmatch(plain) or _MEASURE.fullmatch(plain)
        header = None if measure else _HEADER.fullmatch(line)
        name = header[1].replace(" ", "").lower() if header else ""
        if name == "movement" and self._has_measures:
            self.movements, self._has_measures = self.movements + 1, False
        self._has_measures |= bool(measure)
        if header and self.movements <= self.wanted:
            self._header(name, header[2].strip(), place)
        elif self.movements != self.wanted or not line:
            return
        elif _VARIANT.match(line):
            self.log.warn_once("variant-reading", "variant readings are left out", place)
        elif measure and measure.re is _COPY:
            self._copy(measure.groups(""), place)
        elif measure:
            self._measure((int(measure[1]), measure[2]), measure[3] or "", place)
        else:
            self.log.warn("unread-line", f"{line[:40]!r} is neither a measure nor a header", place)

    def _header(self, name: str, value: str, place: str) -> None:
        if name in _CREDITS:
            self.credits[_CREDITS[name]] = value[: limits.LABEL_LENGTH]
        elif name in ("timesignature", "timesig", "time", "meter", "metre"):
            self._signature = read_signature(plain_signs(value))
        elif name in ("sixthminor", "seventhminor"):
            self._degrees = self._degrees.with_header(name == "sixthminor", value)
        elif name == "pedal" and self.movements == self.wanted:
            self.log.warn_once(
                "pedal-point", "pedal points are left out; the chords over them are read", place
            )

    def _measure(self, name: Name, text: str, place: str) -> None:
        if name in self.bars and name != next(reversed(self.bars)):
            message = f"measure {name[0]}{name[1]} has had a line before; the two are read as one"
            self.log.warn_once("measure-twice", message, place)
        bar = self.bars.setdefault(name, Bar(self._signature))
        beat = Fraction(1)
        words: list[str] = []
        for word in (*_ASIDES.sub(" ", text).replace(";:", ":").split(), "b1"):
            if found := _BEAT.fullmatch(word):
                if words:
                    self._add(bar, Entry(beat, " ".join(words), self._degrees, place))
                beat, words = max(read_beat(found[1], found[2]), Fraction(1)), []
            else:
                words.append(word)

    def _add(self, bar: Bar, entry: Entry) -> None:
        words = entry.text.split()
        if bar.entries and bar.entries[-1].beat == entry.beat:
            words = bar.entries.pop().text.split() + words
        while len(words) > 1 and all(parse_numeral(word, Key(Pitch(0))) for word in words[-2:]):
            if (earlier := words.pop(-2)) != words[-1]:
                message = f"{earlier!r} has no beat of its own and is left out"
                self.log.warn("conflicting-labels", message, entry.place)
        bar.entries.append(entry._replace(text=" ".join(words)))
        self._counted()

    def _counted(self) -> None:
        self._count += 1
        limits.require_at_most(self._count, limits.SECTIONS, "labels")

    def _copy(self, groups: tuple[str, ...], place: str) -> None:
        first, letter, last, _, source, source_letter, source_last, _ = groups
        limits.require_at_most(int(last or first), limits.MEASURES, "measures")
        steps = int(last or first) - int(first)
        if steps < 0 or (int(source), source_letter) >= (int(first), letter):
            self.log.warn("unread-line", "only earlier measures can be copied", place)
            return
        if int(source_last or source) - int(source) != steps:
            message = (
                f"the two ranges differ in length; as many as the first has are copied from m{source} on"
            )
            self.log.warn("unequal-copy", message, place)
        held = self._held((int(source), source_letter))
        is_held_here = held and (here := self._held((int(first), letter))) and here.text == held.text
        for step in range(steps + 1):
            self._counted()
            names = [(int(source) + step, ending) for ending in (source_letter, "", "a")]
            original = next((self.bars[name] for name in names if name in self.bars), None)
            entries = list(original.entries) if original else []
            if not step and held and not is_held_here and not (entries and entries[0].beat == 1):
                entries.insert(0, held._replace(beat=Fraction(1)))
            if entries:
                bar = Bar(original.signature if original else self._signature)
                self.bars[int(first) + step, letter] = bar
                for entry in entries:
                    self._add(bar, entry._replace(place=place))
        self.bars.setdefault((int(first) + steps, letter), Bar(self._signature))

    def _held(self, name: Name) -> Entry | None:
        """The numeral, without its key, that is in force when a measure starts."""
        for number in range(name[0] - 1, max(name[0] - _LONGEST_HOLD, -1), -1):
            for letter in (name[1], "", "b", "a"):
                if (bar := self.bars.get((number, letter))) and bar.entries:
                    numeral = bar.entries[-1].text.rpartition(":")[2].strip()
                    return bar.entries[-1]._replace(text=numeral) if numeral else None
        return None
