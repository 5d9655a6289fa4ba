"""Measures that fit the rows of a table, and each row's ticks."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import groupby, pairwise
from operator import attrgetter

from ...errors import Log
from ...model import Measure, Meter
from ...model.outline import Outline, Unit, beat_doubt, beat_length, empty_piece, guess_meter, on_beats
from ...storage import limits
from .headers import CHORDS
from .positions import parse_meter
from .row import Row

_USUAL_MEASURE = 4
_SAYING = (*CHORDS, "key")


def laid_out(rows: list[Row], names: list[str], unit: Unit, log: Log) -> Outline:
    """`names` are the printed numbers of all measures, or empty where the rows count written ones."""
    meters = {row.mc: parse_meter(text, row.place) for row in rows if (text := row.cells.get("meter"))}
    is_timed = bool(rows) and all(row.onset is not None for row in rows)
    if is_timed or (unit == "quarters" and not meters and any(row.duration for row in rows)):
        piece = _outline(rows, [])
        _by_times(piece, rows, is_timed)
        guess_meter(piece)
        meter = meters[min(meters)] if meters else None
        for measure in piece.measures:
            meter = meters.get(measure.mc, meter)
            measure.meter = meter or measure.meter
    else:
        piece = _by_meters(rows, names, unit, meters, log)
    piece.addressing = "printed" if names else "written"
    _number(piece, names, {row.mc: text for row in reversed(rows) if (text := row.cells.get("measure"))})
    return piece


def _number(piece: Outline, names: list[str], printed: dict[int, str]) -> None:
    """Measures that no row names count on from the one before."""
    printed = dict(enumerate(names, 1)) or printed
    first = min(printed, default=1)
    before = str(int(printed[first]) - first) if printed.get(first, "").isdecimal() else "0"
    for measure in piece.measures:
        following = str(max(int(before) + 1, 0)) if before.removeprefix("-").isdecimal() else str(measure.mc)
        measure.number = before = printed.get(measure.mc, following)


def _outline(rows: list[Row], meters: list[Meter]) -> Outline:
    times = {time for row in rows for time in (row.offset, row.onset, row.duration) if time}
    return Outline(empty_piece((*times, *(meter.quarters for meter in meters))).resolution)


def _by_meters(rows: list[Row], names: list[str], unit: Unit, stated: dict[int, Meter], log: Log) -> Outline:
    count = max((len(names), 1, *(row.mc + int(Fraction(row.cells.get("span", 1))) - 1 for row in rows)))
    limits.require_at_most(count, limits.MEASURES, "measures")
    meters = [stated[min(stated)] if stated else _likely_meter(rows, unit)]
    for mc in range(2, count + 1):
        meters.append(stated.get(mc, meters[-1]))
    uneven = _to_quarters(rows, unit, meters, bool(stated), log)
    piece = _outline(rows, list(set(meters)))
    piece.unit = "quarters" if stated else unit
    lengths = [meter.quarters for meter in meters]
    for row in rows:
        if row.offset >= lengths[row.mc - 1]:
            if names:
                log.warn(
                    "label-outside", "this stands after the end that the meter gives its measure", row.place
                )
            lengths[row.mc - 1] = row.offset // 1 + Fraction(1)
    for row in rows:
        # DCML's tables tell what a pickup or the second half of a measure lacks.
        if (lead := Fraction(row.cells.get("lead", 0))) and row.offset + lead < meters[row.mc - 1].quarters:
            lengths[row.mc - 1] = meters[row.mc - 1].quarters - lead
    if names[:1] == ["0"] and rows and rows[0].mc == 1 and count > 1:
        piece.cut = int(rows[0].offset * piece.resolution)
    for mc, (meter, length) in enumerate(zip(meters, lengths, strict=True), 1):
        ticks = int(length * piece.resolution) - (piece.cut if mc == 1 else 0)
        piece.measures.append(Measure(piece.end, max(ticks, 1), mc, str(mc), meter))
    for row in rows:
        row.start = piece.measures[row.mc - 1].start + int(row.offset * piece.resolution)
        row.start -= piece.cut if row.mc == 1 else 0
    reach = rows[-1].start + int((rows[-1].duration or 0) * piece.resolution) if rows else 0
    while piece.end < reach:
        mc = len(piece.measures) + 1
        limits.require_at_most(mc, limits.MEASURES, "measures")
        piece.measures.append(
            Measure(piece.end, int(meters[-1].quarters * piece.resolution), mc, str(mc), meters[-1])
        )
    limits.require_at_most(piece.end // piece.resolution, limits.QUARTERS, "quarter notes")
    if uneven:
        message = "the chords of this measure do not share it evenly; a beat column places them"
        if stated:
            log.warn("labels-spread", message, uneven)
        else:
            piece.assume(log, lambda: log.warn("labels-spread", message, uneven))
    return piece


def _likely_meter(rows: list[Row], unit: Unit) -> Meter:
    """4/4, unless the durations or the highest beat say otherwise."""
    if unit == "shares" or not rows:
        return Meter()
    least = max(row.offset for row in rows) // 1 + 1
    spans = (
        (a.offset + a.duration - b.offset) / (b.mc - a.mc)
        for a, b in pairwise(rows)
        if a.duration and b.mc > a.mc
    )
    lengths = Counter(int(span) for span in spans if span.denominator == 1 and max(least, 2) <= span <= 16)
    return Meter(min(lengths.most_common(1)[0][0] if lengths else max(least, _USUAL_MEASURE), 64), 4)


def _to_quarters(rows: list[Row], unit: Unit, meters: list[Meter], is_stated: bool, log: Log) -> str:
    """Turn beats and shares into quarters. Returns the place of the first shares that miss the beats."""
    uneven = ""
    if unit == "shares":
        for mc, found in groupby(rows, attrgetter("mc")):
            group, meter = list(found), meters[mc - 1]
            shares = [row.offset for row in group]
            played = on_beats(shares, meter)
            uneven = uneven or (group[0].place if played != shares else "")
            for row, share in zip(group, played if is_stated else shares, strict=True):
                row.offset = share * meter.quarters
    elif unit == "beats" and is_stated:
        by_meter: defaultdict[Meter, list[Row]] = defaultdict(list)
        for row in rows:
            by_meter[meters[row.mc - 1]].append(row)
        for meter, group in by_meter.items():
            length, is_sure = beat_length(meter, [row.offset for row in group])
            if not is_sure:
                log.warn("guessed-beats", beat_doubt(meter, length), group[0].place)
            for row in group:
                row.offset, row.duration = row.offset * length, row.duration and row.duration * length
    return uneven


def _by_times(piece: Outline, rows: list[Row], is_timed: bool) -> None:
    """Measures from the rows' onsets, or else from how far their durations reach."""
    usual = _USUAL_MEASURE * piece.resolution
    anchors: list[tuple[Row, int]] = []  # The first row of each measure, and where that measure starts.
    latest: list[int] = []  # Where the last row of each starts.
    reach = 0
    for row in rows:
        offset = int(row.offset * piece.resolution)
        last_mc, origin = (anchors[-1][0].mc, anchors[-1][1]) if anchors else (0, 0)
        stated = int((row.onset or 0) * piece.resolution) - offset
        if row.mc != last_mc or (is_timed and stated > latest[-1]):
            earliest = (latest[-1] if latest else -1) + max(row.mc - last_mc, 1)
            if is_timed and stated >= earliest:
                origin = stated
            elif row.mc == 1 and not anchors:
                origin = 0
            elif anchors and reach - offset >= earliest:
                origin = reach - offset
            else:
                origin = max(origin + max(row.mc - last_mc - (not anchors), 1) * usual, earliest, reach)
            anchors.append((row, origin))
            latest.append(origin)
        row.start = latest[-1] = max(origin + offset, latest[-1])
        reach = row.start + int((row.duration or 0) * piece.resolution)
    if reach == latest[-1]:
        reach = max(anchors[-1][1] + usual, reach + piece.resolution)
    stretches = [(row.mc, start, last) for (row, start), last in zip(anchors, latest, strict=True)]
    if stretches[0][1]:
        stretches.insert(0, (1, 0, 0))
    for (mc, start, last), (next_mc, stop, _) in pairwise([*stretches, (0, reach, 0)]):
        count = max(next_mc - mc, 1)
        limits.require_at_most(len(piece.measures) + count, limits.MEASURES, "measures")
        # Measures that no row names share their time equally, but a row has to stay in its own.
        second = start + (stop - start) // count
        if second <= last:
            second = min(last + piece.resolution - (last - start) % piece.resolution, stop - count + 1)
        edges = [start, *(second + (stop - second) * step // max(count - 1, 1) for step in range(count))]
        for step in range(count):
            piece.measures.append(Measure(edges[step], edges[step + 1] - edges[step], mc + step, ""))


def with_ends(piece: Outline, rows: list[Row], log: Log) -> list[Row]:
    """The rows that have time of their own: until the next, or for their duration if that is less."""
    kept = []
    for row, following in zip(rows, [*rows[1:], None], strict=False):
        row.end = following.start if following else piece.end
        if row.duration:
            row.end = min(row.start + max(round(row.duration * piece.resolution), 1), row.end)
        if row.start < row.end:
            kept.append(row)
        elif following:
            # One row may name the key or the numeral, and the next the chord.
            own = {role: text for role, text in row.cells.items() if text}
            if any(following.cells.get(role) not in (None, "", own[role]) for role in own if role in _SAYING):
                log.warn("conflicting-labels", "two rows start at one place; the later is used", row.place)
                own = {"key": own.get("key", "")}
            following.cells = own | {role: text for role, text in following.cells.items() if text}
    return kept
