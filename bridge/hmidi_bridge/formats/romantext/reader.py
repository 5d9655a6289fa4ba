"""RomanText as a piece. We read its lines ourselves, as music21 gives up on a file at one bad label."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from ...errors import InputError, Log, counted
from ...labels.annotations import Context, read_annotation
from ...labels.resolve import RawLabel, resolve_labels
from ...model import Key, Measure, Part, Piece, Pitch
from ...model.outline import empty_piece
from ...options import Options
from ...storage import limits
from ...storage.decoding import text_lines
from ...storage.lines import read_lines
from .counting import GAP, Signature, in_score_order
from .lines import Bar, Entry, Lines
from .minor_degrees import MinorDegrees


def read(data: bytes, options: Options, log: Log) -> Piece:
    lines = _lines(data, options, log)
    bars = lines.bars
    limits.require_at_most(max(bars)[0], limits.MEASURES, "measures")
    _settle_beats(list(bars.values()), log)
    timed = {name: _timed(bar, log) for name, bar in bars.items()}
    lengths = {bar.signature.meter.quarters for bar in bars.values()}
    piece = empty_piece([*lengths, *(at for entries in timed.values() for at, _ in entries)])
    piece.addressing = "printed"
    for credit, value in lines.credits.items():
        setattr(piece, credit, value)
    placed: list[tuple[int, Entry]] = []
    meter = bars[min(bars)].signature.meter
    for name in in_score_order(bars):
        meter = bars[name].signature.meter if name in bars else meter
        entries = timed.get(name, [])
        skipped = entries[0][0] if name[0] == 0 and entries else 0
        placed += [(piece.end + int((at - skipped) * piece.resolution), entry) for at, entry in entries]
        length = int((meter.quarters - skipped) * piece.resolution)
        piece.measures.append(
            Measure(piece.end, length, len(piece.measures) + 1, f"{name[0]}{name[1]}", meter)
        )
    labels = _labels(placed, log)
    own = replace(options, part=None, dialect="roman" if options.dialect == "auto" else options.dialect)
    piece.sections = resolve_labels(replace(piece, parts=[Part()]), labels, log, own)
    return piece


def _lines(data: bytes, options: Options, log: Log) -> Lines:
    lines = Lines(options.movement or 1, log)
    read_lines(enumerate(text_lines(data, log), 1), lines.read)
    if lines.wanted > lines.movements:
        raise InputError(f"there is no movement {lines.wanted}; the file has {lines.movements}")
    if not lines.bars:
        raise InputError("there is no measure line such as 'm1 C: I'")
    if lines.movements > 1 and not options.movement:
        message = f"only the first of {counted(lines.movements, 'movement')} is read; --movement chooses"
        log.warn("several-movements", message)
    return lines


def _settle_beats(bars: list[Bar], log: Log) -> None:
    """Under a plain 3/8 or 6/8, analysts count dotted beats (`b1.33`) or eighths (`b3`). The labels vote."""
    groups: defaultdict[Signature, list[Bar]] = defaultdict(list)
    for bar in bars:
        if bar.signature.is_open:
            groups[bar.signature].append(bar)
    for signature, group in groups.items():
        meter, count = signature.meter, len(signature.beats)
        entries = [entry for bar in group for entry in bar.entries if entry.beat != 1]
        late = [entry for entry in entries if count + 1 <= entry.beat < meter.beats + 1]
        thirds = sum(entry.beat < count + 1 and entry.beat.denominator % 3 == 0 for entry in entries)
        is_slow = len(late) > thirds and (count == 1 or 4 * len(late) >= len(entries))
        for bar in group if is_slow else ():
            bar.signature = signature.slow()
        if is_slow if count > 1 else entries and not late and not thirds:
            name = f"{meter.beats}/{meter.unit}"
            message = f"{name} is counted in {meter.beats if is_slow else 1}"
            advice = f"write 'slow {name}' or 'fast {name}' to say which is meant"
            log.warn("guessed-beats", f"{message}; {advice}", (late or entries)[0].place)


def _timed(bar: Bar, log: Log) -> list[tuple[Fraction, Entry]]:
    """By quarters from the downbeat."""
    timed = []
    for entry in sorted(bar.entries, key=lambda entry: entry.beat):
        if (offset := bar.signature.offset(entry.beat)) < bar.signature.meter.quarters:
            timed.append((offset, entry))
        else:
            log.warn("label-outside", f"{entry.text!r} stands after its measure ends", entry.place)
    return timed


def _labels(placed: list[tuple[int, Entry]], log: Log) -> list[RawLabel]:
    labels = []
    context = Context()
    follows_keys = any(entry.degrees != MinorDegrees() for _, entry in placed)
    for tick, entry in placed:
        text = entry.text
        if text == GAP:
            labels.append(RawLabel(tick, "blank"))
            continue
        if (follows_keys or not context.key) and len(text) <= limits.LABEL_LENGTH:
            reading = read_annotation(text, context, Key(Pitch(0)))
            context = reading.context
            if reading.chord and not context.key:
                message = f"{text!r} comes before any key, so C or a is assumed; name one, as in 'G: {text}'"
                log.warn_once("assumed-key", message, entry.place)
            before, found, after = text.rpartition(reading.numeral or text)
            if reading.chord and found:
                text = before + entry.degrees.restated(found, reading.key) + after
        labels.append(RawLabel(tick, "numeral", text))
    return labels
