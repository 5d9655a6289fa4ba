"""What scores of every format say about playing: dynamics, tempo marks, and jumps in words."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import attrgetter, itemgetter
from typing import TypeVar

from ..errors import Log
from ..model import KeySignature, Measure, Meter, Note, Part, Tempo

Change = TypeVar("Change", Tempo, KeySignature)
LEVELS = {"pppp": 10, "ppp": 20, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 124}
_ACCENTS = {"sf", "sfz", "fz", "sffz", "rf", "rfz", "sff", "fp", "sfp", "sfpp", "sfzp", "pf"}
_ACCENT_VELOCITY = 108
_SLOWEST_MICROSECONDS = 0xFFFFFF
_JUMPS = {
    "da_capo": re.compile(r"(?:\w+ )?(?:d\.? ?c\b\.?|da capo)(?: al \w+.*| senza .*|\.)?"),
    "dal_segno": re.compile(r"(?:d\.? ?s\b\.?|dal segno)(?: al \w+.*|\.)?"),
    "to_coda": re.compile(r"(?:to|al|alla) coda\W*"),
    "fine": re.compile(r"\(?fine\W*"),
    "coda": re.compile(r"\W*coda\W*"),
}


class Dynamics:
    """The dynamic marks of one part."""

    def __init__(self) -> None:
        self.levels: list[tuple[int, int]] = []
        self.accents: set[int] = set()

    def mark(self, tick: int, name: str, velocity: int | None = None) -> None:
        if name in _ACCENTS:
            self.accents.add(tick)
            name, velocity = name[len(name.rstrip("p")) :], None
        velocity = velocity or LEVELS.get(name[:4] if name[:1] == "p" else name[:3])
        if velocity:
            self.levels.append((tick, min(max(velocity, 1), 127)))

    def apply(self, notes: Iterable[Note]) -> None:
        """Give a velocity to each note that has 0."""
        levels = sorted(self.levels, key=itemgetter(0))
        ticks = [tick for tick, _ in levels]
        velocities = [LEVELS["mf"], *(velocity for _, velocity in levels)]
        for note in notes:
            if not note.velocity:
                level = velocities[bisect_right(ticks, note.start)]
                note.velocity = max(level, _ACCENT_VELOCITY) if note.start in self.accents else level


def dot_factor(dots: int) -> Fraction:
    return 2 - Fraction(1, 1 << min(dots, 8))


def tempo_at(tick: int, quarters_a_minute: float) -> list[Tempo]:
    """One tempo, or none for a value that is no speed."""
    if not 0 < quarters_a_minute < 1e6:
        return []
    return [Tempo(tick, round(min(60e6 / quarters_a_minute, _SLOWEST_MICROSECONDS)))]


def settled(changes: Iterable[Change]) -> list[Change]:
    """In order, with the first at each tick, and without those that change nothing."""
    result: list[Change] = []
    last_tick = None
    for change in sorted(changes, key=attrgetter("tick")):
        if change.tick != last_tick and not (result and result[-1][1:] == change[1:]):
            result.append(change)
        last_tick = change.tick
    return result


def read_jump_words(measure: Measure, words: str) -> None:
    """Mark a measure that has text such as "D.S. al Coda"."""
    words = " ".join(words.lower().split())
    for name, pattern in _JUMPS.items():
        if pattern.fullmatch(words):
            if not getattr(measure, name):
                setattr(measure, name, True if name in ("da_capo", "fine") else name.rpartition("_")[2])
            return


def settle_codas(measures: Sequence[Measure]) -> None:
    """One sign means both "to coda" and "coda": of two, the first is the one that jumps."""
    for measure in measures:
        if measure.to_coda and measure.coda == "coda":
            measure.coda = ""
    signs = [measure for measure in measures if measure.coda]
    if len(signs) > 1 and not any(measure.to_coda for measure in measures):
        signs[0].to_coda, signs[0].coda = signs[0].coda, ""


def ending_numbers(text: str) -> tuple[int, ...]:
    """The passes of a volta bracket: `1, 2`, `1.-3.`."""
    numbers: list[int] = []
    for first, last in re.findall(r"([0-9]{1,3})\.?(?:\s*[-–]\s*([0-9]{1,3}))?", text[:200]):
        numbers += range(int(first), int(last or first) + 1)
    return tuple(sorted({number for number in numbers if number}))


def playable(midi: int, log: Log, place: str) -> int:
    """The note in the nearest octave that MIDI has."""
    if 0 <= midi <= 127:
        return midi
    log.warn_once("note-out-of-range", "a note outside MIDI's range is moved by octaves into it", place)
    return midi % 12 if midi < 0 else 127 - (127 - midi) % 12


def silence_tablature_doubles(parts: Sequence[Part], tablature: set[tuple[int, int]]) -> None:
    """Remove the notes of a TAB staff that repeats another. `tablature` has (part index, staff) pairs."""
    for index, staff in sorted(tablature):
        notated = {
            (note.start, note.midi % 12)
            for near in range(max(index - 1, 0), min(index + 2, len(parts)))
            for note in parts[near].notes
            if (near, note.staff) not in tablature
        }
        own = [(note.start, note.midi % 12) in notated for note in parts[index].notes if note.staff == staff]
        if sum(own) >= 0.8 * len(own):
            parts[index].notes = [
                note
                for note in parts[index].notes
                if note.staff != staff or (note.start, note.midi % 12) not in notated
            ]


def measure_length(filled: int, meter: Meter, resolution: int) -> int:
    """A measure is as long as its content, unless it is empty or off only by a tuplet's rounding."""
    nominal = max(round(meter.quarters * resolution), 1)
    return nominal if not filled or abs(filled - nominal) * 50 < resolution else filled
