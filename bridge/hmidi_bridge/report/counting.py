"""What a corpus holds: how often and how long each chord type, numeral, key and progression occurs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ..errors import UsageError
from ..labels.chord_types import TYPE_NAMES, built_in_types
from ..labels.kinds import nearest_kind
from ..labels.naming import standard_numeral
from ..labels.numerals import NAMED_CHORDS, parse_numeral
from ..labels.symbols import parse_symbol, suffix_for
from ..model import Chord, Key, Piece, Pitch, Section
from ..model.chord import Tones
from ..model.timeline import folded

MODES = ("all", "major", "minor")
CATEGORIES = ("chord type", "numeral", "function", "key", "cadence", "two chords", "three chords")
ARROW = " → "
_SIXTHS = {"It": "Italian sixth", "Ger": "German sixth"}


@cache
def type_name(tones: Tones) -> str:
    if tones in built_in_types():
        name = TYPE_NAMES[built_in_types().index(tones)]
        return name.removesuffix(" triad").replace("diminished minor", "half-diminished")
    if sixth := next((name for short, name in _SIXTHS.items() if NAMED_CHORDS[short][1] == tones), None):
        return sixth
    kind, *changes = nearest_kind(tones)
    return suffix_for(tones) if any(changes) else kind.name.replace("-", " ")


def chord_changes(piece: Piece) -> list[Section]:
    """The written piece's sections, with a harmony that is only restated joined to the one before."""
    result: list[Section] = []
    for section in piece.sections:
        last = result[-1] if result else None
        if last and last.end == section.start and (last.chord, last.key) == (section.chord, section.key):
            result[-1] = replace(last, end=section.end, cadence=last.cadence or section.cadence)
        elif section.chord or section.no_chord:
            result.append(section)
    return result


class Share(NamedTuple):
    """`item` as a part of everything in its category. Shares are percentages, and `quarters` its duration."""

    item: str
    times: int
    count_share: float
    quarters: float
    duration_share: float


@dataclass
class Tally:
    """Keyed by mode, category and item."""

    files: int = 0
    counts: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    quarters: dict[tuple[str, str, str], Fraction] = field(default_factory=dict)

    def count(self, key: Key | None, category: str, item: str, quarters: Fraction) -> None:
        for mode in ("all", *(("minor" if key.is_minor else "major",) if key else ())) if item else ():
            self.counts[mode, category, item] += 1
            self.quarters[mode, category, item] = self.quarters.get((mode, category, item), 0) + quarters

    def merge(self, other: "Tally") -> None:
        self.files += other.files
        self.counts.update(other.counts)
        for entry, quarters in other.quarters.items():
            self.quarters[entry] = self.quarters.get(entry, 0) + quarters

    def shares(self, mode: str, category: str) -> list[Share]:
        """The commonest first."""
        entries = sorted(
            (e for e in self.counts if e[:2] == (mode, category)), key=lambda e: (-self.counts[e], e)
        )
        times, length = sum(self.counts[e] for e in entries), sum(float(self.quarters[e]) for e in entries)
        return [
            Share(
                e[2],
                self.counts[e],
                100 * self.counts[e] / times,
                float(self.quarters[e]),
                100 * self.quarters[e] / length,
            )
            for e in entries
        ]


def tally_of(piece: Piece) -> Tally:
    """Progressions are counted within one key, and a repeated passage once."""
    piece = folded(piece)
    tally = Tally(1)
    recent: list[tuple[str, Fraction]] = []
    before = Section(0, 0)
    for section in chord_changes(piece):
        key, quarters, numeral = (
            section.key,
            piece.quarters(section.end - section.start),
            standard_numeral(section),
        )
        cycle = section.cycle if section.cycle != before.cycle else ""
        for category, item in (
            ("chord type", type_name(section.chord.tones) if section.chord else ""),
            ("numeral", numeral),
            ("function", section.function),
            ("key", str(key or "")),
            ("cadence", section.cadence),
            ("cadence", cycle),
        ):
            tally.count(key, category, item, quarters)
        if key != before.key or not numeral:
            recent = []
        if numeral and (not recent or recent[-1][0] != numeral):
            recent = [*recent[-2:], (numeral, quarters)]
            for category, steps in (("two chords", recent[-2:]), ("three chords", recent))[: len(recent) - 1]:
                tally.count(
                    key,
                    category,
                    ARROW.join(name for name, _ in steps),
                    sum((q for _, q in steps), Fraction()),
                )
        before = section
    return tally


class Hit(NamedTuple):
    file: str
    measure: str
    beat: str
    key: str
    progression: str


def query_words(text: str) -> list[str]:
    words = [
        word for word in text.replace(",", " ").replace("→", " ").split() if word not in ("-", "–", ">", "->")
    ]
    for word in words or [""]:
        if _wanted(word, Key(Pitch(0))) is None:
            raise UsageError(
                f"--search takes Roman numerals or chord symbols with spaces between, and not {word!r}"
            )
    return words


def _wanted(word: str, key: Key | None) -> Chord | None:
    return (parse_numeral(word, key) if key else None) or parse_symbol(word)


def search(piece: Piece, words: Sequence[str]) -> Iterator[Hit]:
    """Chords are compared by their notes and bass, so `V6/5` finds `V65`. Numerals must stay in one key."""
    piece = folded(piece)
    changes = chord_changes(piece)
    sections = [
        s
        for s, last in zip(changes, [None, *changes], strict=False)
        if not last or (s.chord, s.key) != (last.chord, last.key)
    ]
    for index, first in enumerate(sections[: max(len(sections) - len(words) + 1, 0)]):
        run = sections[index : index + len(words)]
        if all(
            s.chord and s.chord == _wanted(w, s.key if s.key == first.key else None)
            for s, w in zip(run, words, strict=True)
        ):
            beat = f"{round(float(piece.beat(first.start)), 2):g}"
            text = " ".join(
                section.numeral or section.symbol or word for section, word in zip(run, words, strict=True)
            )
            yield Hit(piece.source, piece.measure_at(first.start).number, beat, str(first.key or ""), text)
