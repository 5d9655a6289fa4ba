"""MIDI's own tempo, time signature and key signature events, read and written."""

from fractions import Fraction
from functools import lru_cache

from ...model import KeySignature, Measure, Meter, Piece, Tempo
from ...model.piece import USUAL_MICROSECONDS
from ...playback.changes import settled
from ...storage import limits
from .codec import signed
from .smf import METER, SIGNATURE, TEMPO, Event, Smf, meta


def _payloads(smf: Smf, kind: int, size: int) -> list[tuple[int, bytes]]:
    """At one tick, the last in the earliest track counts."""
    found: dict[int, bytes] = {}
    for track in reversed(smf.sequence):
        events = (event for event in track.metas if event.data[1] == kind)
        found |= {event.tick: event.payload for event in events if len(event.payload) >= size}
    return sorted(found.items())


def read_tempos(smf: Smf) -> list[Tempo]:
    return settled(Tempo(tick, int.from_bytes(data[:3]) or 1) for tick, data in _payloads(smf, TEMPO, 3))


def read_signatures(smf: Smf) -> list[KeySignature]:
    # Many programs write "major" for every key, so only "minor" is believed.
    return settled(
        KeySignature(tick, signed(data[0]), "minor" if data[1] == 1 else "")
        for tick, data in _payloads(smf, SIGNATURE, 2)
        if abs(signed(data[0])) <= 7
    )


def read_measures(smf: Smf, end: int) -> list[Measure]:
    """By the time signatures. One that comes in mid-measure starts a new measure."""
    changes = [
        (t, Meter(data[0], 2 ** data[1])) for t, data in _payloads(smf, METER, 2) if data[0] and data[1] < 9
    ]
    changes.reverse()
    measures: list[Measure] = []
    meter, tick = Meter(), 0
    while tick < end or not measures:
        while changes and changes[-1][0] <= tick:
            meter = changes.pop()[1]
        length = max(round(meter.quarters * smf.division), 1)
        length = min(length, changes[-1][0] - tick) if changes else length
        measures.append(Measure(tick, length, len(measures) + 1, str(len(measures) + 1), meter))
        limits.require_at_most(len(measures), limits.MEASURES, "measures")
        tick += length
    if len(measures) > 1 and measures[0].length < measures[1].length:
        measures[0].meter = measures[1].meter
        for measure in measures:
            measure.number = str(measure.mc - 1)
    return measures


def conductor_events(piece: Piece) -> list[Event]:
    events = []
    last = b""
    # A performance's ticks count no beats, so no time signature fits them.
    for measure in () if piece.has_pulse else piece.measures:
        if (data := _time_signature(measure.meter, measure.length, piece.resolution)) != last:
            events.append(Event(measure.start, data))
            last = data
    for signature in piece.signatures:
        sharps = signature.sharps if abs(signature.sharps) <= 7 else (signature.sharps + 6) % 12 - 6
        minor = signature.mode in ("minor", "aeolian")
        events.append(Event(signature.tick, meta(SIGNATURE, bytes((sharps & 0xFF, minor)))))
    tempos = (
        piece.tempos
        if piece.tempos and not piece.tempos[0].tick
        else [Tempo(0, USUAL_MICROSECONDS), *piece.tempos]
    )
    return events + [Event(tempo.tick, meta(TEMPO, tempo.microseconds.to_bytes(3))) for tempo in tempos]


@lru_cache(maxsize=64)
def _time_signature(meter: Meter, length: int, resolution: int) -> bytes:
    """A pickup or any other irregular measure gets the signature of its real length."""
    wholes = Fraction(length, 4 * resolution)
    usual = min(meter.unit.bit_length() - 1, 7)
    powers = [power for power in (*range(usual, 8), *range(usual, -1, -1)) if wholes * 2**power <= 255] or [0]
    power = next((power for power in powers if (wholes * 2**power).denominator == 1), max(powers))
    beats = min(max(round(wholes * 2**power), 1), 255)
    return meta(METER, bytes((beats, power, min(max(int(24 * meter.beat_quarters), 1), 255), 8)))
