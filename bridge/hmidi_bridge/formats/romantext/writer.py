"""A piece as RomanText in which music21 finds the same chords at the same times."""

from dataclasses import dataclass, replace
from itertools import groupby

from ...errors import Log
from ...labels.annotations import nameable_key
from ...labels.naming import standard_numeral
from ...model import Key, Meter, Piece, Pitch, Section
from ...model.timeline import folded, printed_numbers
from ...options import Options
from .counting import GAP, Name, beat_text, in_score_order, signature_text
from .figures import shared_numeral

_LETTERS = ("", *"abcdefgh")


@dataclass
class _Bar:
    """What one line can hold: a measure, or both halves of a split one."""

    name: Name
    start: int
    end: int
    meter: Meter
    lead_in: int = 0


def write(piece: Piece, options: Options, log: Log) -> bytes:
    piece = folded(piece)
    credits = {"Composer": piece.composer, "Title": piece.title, "Analyst": piece.analyst}
    lines = [f"{name}: {' '.join(value.split())}" for name, value in credits.items() if value]
    labels = _labels(piece, log)[::-1]
    bars = _bars(piece, log)
    before: _Bar | None = None
    held = GAP
    for bar in bars:
        is_new_meter = not before or bar.meter != before.meter
        if is_new_meter:
            lines += ["", f"Time Signature: {signature_text(bar.meter)}"]
        own = []
        while labels and labels[-1][0] < bar.end:
            own.append(labels.pop())
        # music21 fills skipped measures by their numbers, and in the meter of the last chord.
        needs_line = is_new_meter or bar.name[1] or (before and before.name[1])
        if (needs_line and not own) or (bar.lead_in and own[0][0] > bar.start):
            own.insert(0, (bar.start, held))
        words = []
        for tick, text in own:
            beat = 1 + piece.quarters(tick - bar.start + bar.lead_in) / bar.meter.beat_quarters
            words += [f"b{beat_text(beat)}", text] if beat != 1 else [text]
            held = text.split()[-1]
        if words:
            lines.append(f"m{bar.name[0]}{bar.name[1]} {' '.join(words)}")
        before = bar
    return "\n".join([*lines, ""]).lstrip().encode("utf-8", "replace")


def _bars(piece: Piece, log: Log) -> list[_Bar]:
    bars: list[_Bar] = []
    for text, group in groupby(
        zip(printed_numbers(piece), piece.measures, strict=True), lambda pair: pair[0]
    ):
        measures = [measure for _, measure in group]
        letter = text.lstrip("0123456789")
        name = int(text.removesuffix(letter)), letter
        bars.append(_Bar(name, measures[0].start, measures[-1].end, measures[0].meter))
    names = [bar.name for bar in bars]
    first = names[0][0]
    # RomanText tells the time by counting, so a leap in the numbers would add measures.
    lowered = [(number - max(first - 1, 0), letter) for number, letter in names]
    if min(names)[0] < first or any(name[1] not in _LETTERS for name in names) or not _is_run(lowered):
        first = 0 if piece.lead_in(0) else 1
        changed = next(bar for n, bar in enumerate(bars, first) if bar.name != (n, ""))
        message = f"RomanText cannot follow the score's measure numbers, so they are counted from {first}"
        log.warn("measures-renumbered", message, piece.place(changed.start))
        for number, bar in enumerate(bars, first):
            bar.name = number, ""
    for bar in bars:
        missing = int(bar.meter.quarters * piece.resolution) - (bar.end - bar.start)
        if bar is bars[0] and bar.name[0] == 0 and missing > 0:
            bar.lead_in = missing
        elif missing < 0 or (missing and bar is not bars[-1]):
            wholes = piece.quarters(bar.end - bar.start) / 4
            beats = wholes * bar.meter.unit
            bar.meter = Meter(beats.numerator, bar.meter.unit * beats.denominator)
    return bars


def _is_run(names: list[Name]) -> bool:
    return max(names)[0] <= len(names) and in_score_order(names) == names


def _labels(piece: Piece, log: Log) -> list[tuple[int, str]]:
    labels = []
    key: Key | None = None
    end = 0
    for section in piece.sections:
        if section.start > end:
            labels.append((end, GAP))
        text, key = _label(section, key, piece.place(section.start), log)
        labels.append((section.start, text))
        end = section.end
    return labels + [(end, GAP)] * (end < piece.end)


def _label(section: Section, key_before: Key | None, place: str, log: Log) -> tuple[str, Key | None]:
    if section.chord is None:
        if (section.symbol or section.numeral) and not section.no_chord:
            log.warn_once("label-text-lost", "labels that name no chord are written as NC", place)
        return "NC" if section.no_chord or section.symbol or section.numeral else GAP, key_before
    stated = nameable_key(section.key or key_before or Key(Pitch(0)))
    key = Key(stated.tonic, "minor" if stated.is_minor else "major")
    if key != section.key:
        log.warn_once("simplified-key", f"RomanText needs a major or minor key, so {key} is written", place)
    standard = standard_numeral(replace(section, key=key))
    numeral, is_exact = shared_numeral(section.chord, key, section.numeral, standard)
    if not is_exact:
        message = f"RomanText has no numeral with this chord's bass and tones, so {numeral} is written"
        log.warn_once("simplified-chord", message, place)
    if section.cadence or section.cycle or section.figures:
        log.warn_once("cadences-lost", "RomanText has no place for cadences or figured bass", place)
    return (numeral if key == key_before else f"{key}: {numeral}"), key
