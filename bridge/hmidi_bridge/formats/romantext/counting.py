"""How RomanText counts: the beats of a time signature, and the order of numbered measures."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from ...errors import InputError
from ...model import Meter
from ...storage.cells import cell_number

Name = tuple[int, str]
"""A measure's number, and the letter of its ending."""
GAP = "nc"
"""Time with no label. RomanText has only "no chord" for it, which we write in capitals where it is meant."""

_NAMED = {"c": "4/4", "common": "4/4", "c|": "2/2", "cut": "2/2", "allabreve": "2/2", "alla breve": "2/2"}
_GROUP = re.compile(r"\b((?:[1-9][0-9]{0,2} ?\+ ?){0,16}[1-9][0-9]{0,2}) ?/ ?([1-9][0-9]{0,2})\b")


class Signature(NamedTuple):
    meter: Meter
    beats: tuple[Fraction, ...]
    """The length of each in quarters."""
    is_open: bool = False
    """A compound meter that is called neither fast nor slow."""

    def slow(self) -> "Signature":
        return Signature(self.meter, (Fraction(4, self.meter.unit),) * self.meter.beats)

    def offset(self, beat: Fraction) -> Fraction:
        """Quarters from the downbeat to a beat, which counts from 1."""
        index = min(max(int(beat), 1), len(self.beats)) - 1
        return sum(self.beats[:index]) + max(beat - 1 - index, Fraction()) * self.beats[index]


def read_signature(text: str) -> Signature:
    """`6/8`, `slow 6/8`, `C`, `3+2/8` or `2/4+3/8`."""
    text = _NAMED.get(text.lower(), text.lower())
    found = _GROUP.findall(text)[: 16 if "+" in text else 1]
    groups = [Meter(int(beats), int(unit)) for counts, unit in found for beats in counts.split("+")]
    if not groups:
        raise InputError(f"{text[:40]!r} is not a time signature")
    unit = max(group.unit for group in groups)
    lengths = tuple(group.quarters for group in groups)
    meter = Meter(int(sum(lengths) * unit / 4), unit)
    if len(groups) > 1:
        return Signature(meter, lengths)
    is_fast = "fast" in text or ("slow" not in text and (meter.beats > 3 or unit >= 8))
    if meter.beats % 3 or not is_fast:
        return Signature(meter, ()).slow()
    return Signature(meter, (Fraction(12, unit),) * (meter.beats // 3), "fast" not in text)


def signature_text(meter: Meter) -> str:
    """The one whose beat is the meter's own: 3/8 would be counted in one."""
    text = f"{meter.beats}/{meter.unit}"
    return text if read_signature(text).beats[0] == meter.beat_quarters else f"slow {text}"


def read_beat(text: str, subdivision: str | None) -> Fraction:
    """`1.66.5` is half a step after `1.66`, a step being a third."""
    beat = cell_number(text) or Fraction()
    return beat + (cell_number(f"0.{subdivision or 0}") or 0) / Fraction(beat.denominator)


def beat_text(beat: Fraction) -> str:
    """music21 knows thirds and sixths by two places, and takes any other decimal at its word."""
    if beat.denominator in (3, 6):
        return f"{float(beat):.2f}"
    exact = f"{float(beat):.12f}".rstrip("0").rstrip(".")
    # We would take 1.88 for a rounded 1.875.
    return exact if cell_number(exact) == beat else exact.ljust(12, "0")


def in_score_order(names: Iterable[Name]) -> list[Name]:
    """With the measures between them. All of a first ending comes before the second: 8a, 9a, 8b, 9b."""
    known = set(names)
    letters = {
        n: {letter for _, letter in group} for n, group in groupby(sorted(known), lambda name: name[0])
    }
    for before, after in pairwise(sorted({0, *letters})):
        shared = letters.get(before, {""}) & letters[after] or {""}
        known.update((number, letter) for number in range(before + 1, after) for letter in shared)
    runs = groupby(sorted(known), lambda name: bool(name[1]))
    return [name for _, run in runs for name in sorted(run, key=lambda name: name[::-1])]
