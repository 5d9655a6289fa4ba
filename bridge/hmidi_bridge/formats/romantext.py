"""RomanText: `m5 G: I b3 V7`. We read its lines ourselves, as music21 gives up on a file at one bad label."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby

from ..errors import InputError, Log
from ..labels.annotations import nameable_key
from ..labels.naming import standard_numeral
from ..labels.numerals import parse_numeral
from ..labels.resolve import RawLabel, resolve_labels
from ..model import Key, Measure, Meter, Part, Piece, Pitch, Section
from ..model.outline import empty_piece
from ..model.timeline import folded, printed_numbers
from ..options import Options
from ..storage import limits
from ..storage.cells import cell_number
from ..storage.decoding import text_lines
from ..storage.signs import plain_signs

_NUMBER = r"([0-9]{1,6})([a-z]?)"
_COPY = re.compile(rf"m{_NUMBER}(?:\s*-\s*m?{_NUMBER})?\s*=\s*m?{_NUMBER}(?:\s*-\s*m?{_NUMBER})?")
_MEASURE = re.compile(rf"m ?{_NUMBER}:?(?:(?:\s+|(?=[IV]))(.*))?")
_VARIANT = re.compile(r"m[0-9]+[a-z]?\s*var")
_HEADER = re.compile(r"\|*([A-Za-z][A-Za-z ]*):(.*)")
_BEAT = re.compile(r"b([0-9]{1,4}(?:[.,][0-9]{1,12})?)(?:\.([0-9]{1,6}))?")
_ASIDES = re.compile(r":?\|\|:?|\?\)\S*|(?<!\S)[()](?!\S)")
"""Barlines, the end of a possible key, and brackets around doubtful chords."""
_CREDITS = {"title": "title", "piece": "title", "composer": "composer", "analyst": "analyst"}
_NAMED_METERS = {"c": "4/4", "c|": "2/2", "cut": "2/2"}


@dataclass
class _Bar:
    meter: Meter
    labels: list[tuple[Fraction, str]] = field(default_factory=list)
    """By quarters from the downbeat."""


class _Lines:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.bars: dict[tuple[int, str], _Bar] = {}
        self.credits: dict[str, str] = {}
        self.meter = Meter()
        self.beat = Fraction(1)
        self.count = 0

    def read(self, line: str, place: str) -> None:
        if _VARIANT.match(line):
            self.log.warn_once("variant-reading", "variant readings are left out", place)
        elif copy := _COPY.fullmatch(line):
            self._copy(*copy.groups(""))
        elif measure := _MEASURE.fullmatch(line):
            self._measure((int(measure[1]), measure[2]), measure[3] or "", place)
        elif header := _HEADER.fullmatch(line):
            self._header(header[1].strip().lower(), header[2].strip())
        elif line:
            self.log.warn("unread-line", f"{line[:40]!r} is neither a measure nor a header", place)

    def _header(self, name: str, value: str) -> None:
        if name in _CREDITS:
            self.credits[_CREDITS[name]] = value[: limits.LABEL_LENGTH]
        elif name == "time signature":
            match = re.search(r"\b([1-9][0-9]?) ?/ ?([1-9][0-9]?)\b", _NAMED_METERS.get(value.lower(), value))
            if not match:
                raise InputError(f"{value[:40]!r} is not a time signature")
            self.meter = Meter(int(match[1]), int(match[2]))
            units = {"fast": 3, "slow": 1}.get(value.lower()[:4])
            self.beat = Fraction(4 * units, self.meter.unit) if units else self.meter.beat_quarters

    def _measure(self, number: tuple[int, str], text: str, place: str) -> None:
        bar = self.bars.setdefault(number, _Bar(self.meter))
        offset = Fraction()
        words: list[str] = []
        for word in (*plain_signs(_ASIDES.sub(" ", text)).split(), "b1"):
            if beat := _BEAT.fullmatch(word):
                if words and offset >= bar.meter.quarters:
                    self.log.warn(
                        "label-outside", f"{' '.join(words)!r} stands after its measure ends", place
                    )
                elif words:
                    self._add(bar, offset, " ".join(words), place)
                offset, words = max(_beat(beat[1], beat[2]) - 1, Fraction()) * self.beat, []
            else:
                words.append(word)

    def _add(self, bar: _Bar, offset: Fraction, label: str, place: str = "") -> None:
        if bar.labels and bar.labels[-1][0] == offset:
            label = f"{bar.labels.pop()[1]} {label}"
        words = label.split()
        while len(words) > 1 and all(parse_numeral(word, Key(Pitch(0))) for word in words[-2:]):
            if (earlier := words.pop(-2)) != words[-1]:
                self.log.warn(
                    "conflicting-labels", f"{earlier!r} has no beat of its own and is left out", place
                )
        label = " ".join(words)
        bar.labels.append((offset, label))
        self.count += 1
        limits.require_at_most(self.count, limits.SECTIONS, "labels")

    def _copy(
        self, first: str, letter: str, last: str, _: str, source: str, source_letter: str, *__: str
    ) -> None:
        limits.require_at_most(int(last or first), limits.MEASURES, "measures")
        for step in range(int(last or first) - int(first) + 1):
            self.count += 1
            limits.require_at_most(self.count, limits.SECTIONS, "labels")
            names = [(int(source) + step, ending) for ending in (source_letter, "", "a")]
            if original := next((self.bars[name] for name in names if name in self.bars), None):
                bar = self.bars[int(first) + step, letter] = _Bar(self.meter)
                for offset, label in original.labels:
                    self._add(bar, offset, label)


def _beat(text: str, subdivision: str | None) -> Fraction:
    """`1.66.5` is half a step after `1.66`, a step being a third."""
    beat = cell_number(text) or Fraction()
    return beat + (cell_number(f"0.{subdivision or 0}") or 0) / Fraction(beat.denominator)


def read(data: bytes, options: Options, log: Log) -> Piece:
    lines = _Lines(log)
    for number, line in enumerate(text_lines(data, log), 1):
        try:
            limits.require_at_most(len(line), 20 * limits.LABEL_LENGTH, "characters in a line")
            lines.read(line.strip(), f"line {number}")
        except InputError as error:
            error.place = f"line {number}"
            raise
    if not lines.bars:
        raise InputError("there is no measure line such as 'm1 C: I'")
    bars = lines.bars
    numbers = {number for number, _ in bars}
    limits.require_at_most(max(numbers), limits.MEASURES, "measures")
    times = [time for bar in bars.values() for time in (bar.meter.quarters, *(at for at, _ in bar.labels))]
    piece = replace(empty_piece(times), addressing="printed")
    for credit, value in lines.credits.items():
        setattr(piece, credit, value)
    labels = []
    bar = bars[min(bars)]
    for name in _in_score_order([*bars, *((n, "") for n in range(1, max(numbers)) if n not in numbers)]):
        bar = bars.get(name, _Bar(bar.meter))
        skipped = bar.labels[0][0] if name[0] == 0 and bar.labels else 0
        labels += [
            RawLabel(piece.end + int((at - skipped) * piece.resolution), "numeral", text)
            for at, text in bar.labels
        ]
        length = int((bar.meter.quarters - skipped) * piece.resolution)
        piece.measures.append(
            Measure(piece.end, length, len(piece.measures) + 1, f"{name[0]}{name[1]}", bar.meter)
        )
    piece.sections = resolve_labels(replace(piece, parts=[Part()]), labels, log, replace(options, part=None))
    return piece


def _in_score_order(names: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """All of a first ending comes before the second: 8a, 9a, 8b, 9b."""
    runs = groupby(sorted(names), lambda name: bool(name[1]))
    return [name for _, run in runs for name in sorted(run, key=lambda name: name[::-1])]


def write(piece: Piece, options: Options, log: Log) -> bytes:
    piece = folded(piece)
    credits = {"Composer": piece.composer, "Title": piece.title, "Analyst": piece.analyst}
    lines = [f"{name}: {' '.join(value.split())}" for name, value in credits.items() if value]
    names = printed_numbers(piece)
    key: Key | None = None
    meter: Meter | None = None
    last_name = ""
    starts = {section.start for section in piece.sections}
    gaps = [
        Section(s.end, s.end, no_chord=True)
        for s in piece.sections
        if s.end not in starts and s.end < piece.end
    ]
    entries = sorted(piece.sections + gaps, key=lambda section: section.start, reverse=True)
    for index, (measure, name) in enumerate(zip(piece.measures, names, strict=True)):
        if measure.meter != meter:
            meter = measure.meter
            lines += ["", f"Time Signature: {meter.beats}/{meter.unit}"]
        while entries and entries[-1].start < measure.end:
            section = entries.pop()
            words, key = _words(section, key, piece.place(section.start), log)
            if words:
                lines += [f"m{name}"] * (name != last_name or not lines[-1].startswith("m"))
                last_name = name
                beat = (
                    1
                    + piece.quarters(section.start - measure.start + piece.lead_in(index))
                    / meter.beat_quarters
                )
                lines[-1] += (f" b{_beat_text(beat)}" if beat != 1 else "") + f" {words}"
    return "\n".join([*lines, ""]).lstrip().encode("utf-8", "replace")


def _beat_text(beat: Fraction) -> str:
    return next(
        (text for places in range(11) if cell_number(text := f"{float(beat):.{places}f}") == beat),
        f"{float(beat):.10f}",
    )


def _words(section: Section, key_before: Key | None, place: str, log: Log) -> tuple[str, Key | None]:
    if section.chord is None:
        if section.symbol or section.numeral:
            log.warn_once("label-text-lost", "labels that name no chord are written as NC", place)
        return "NC" if key_before else "", key_before
    stated = nameable_key(section.key or key_before or Key(Pitch(0)))
    key = Key(stated.tonic, "minor" if stated.is_minor else "major")
    if key != section.key:
        log.warn_once("simplified-key", f"RomanText needs a major or minor key, so {key} is written", place)
    numeral = section.numeral
    # Only what every RomanText reader knows is kept as it was typed.
    if parse_numeral(numeral, key) != section.chord or re.search(r"[(% ^0|]", numeral):
        numeral = standard_numeral(replace(section, key=key))
    if parse_numeral(numeral, key) != section.chord:
        log.warn_once("simplified-chord", "RomanText cannot show a bass outside the chord", place)
    if section.cadence or section.cycle or section.figures:
        log.warn_once("cadences-lost", "RomanText has no place for cadences or figured bass", place)
    return (numeral if key == key_before else f"{key}: {numeral}"), key
