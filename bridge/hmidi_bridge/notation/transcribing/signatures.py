"""Key and time signatures as a score shows them, where a MIDI file leaves them out or bends them."""

from dataclasses import replace
from itertools import accumulate
from math import lcm

from ...errors import Log
from ...model import KeySignature, Measure, Piece
from ...model.timeline import rescaled, retimed
from .paths import cheapest_path

_SHARPS = sorted(range(-6, 6), key=abs)
_NOTES_FOR_A_CHANGE = 40
_FEWEST_NOTES = 24


def with_key_signatures(piece: Piece) -> Piece:
    """Many programs write C major into every MIDI file, so that is believed only if the notes bear it out."""
    is_default = piece.addressing == "played" and piece.signatures == [KeySignature(0, 0)]
    if piece.signatures and not is_default:
        return piece
    home = next((section.key for section in piece.sections if section.key), None)
    if home and not is_default:
        mode = home.mode if home.mode in ("major", "minor") else ""
        return replace(piece, signatures=[KeySignature(0, home.signature, mode)])
    notes = [n for part in piece.parts if not (part.percussion or part.notated) for n in part.notes]
    if len(notes) < _FEWEST_NOTES or all(note.pitch for note in notes):
        return piece
    costs = [[0.0] * len(_SHARPS) for _ in piece.measures]
    strangers = [[not -1 <= (key * 7 - sharps + 1) % 12 - 1 <= 5 for sharps in _SHARPS] for key in range(12)]
    for note in notes:
        row = costs[piece.measure_index(note.start)]
        row[:] = [
            cost + is_stranger for cost, is_stranger in zip(row, strangers[note.midi % 12], strict=True)
        ]
    path = cheapest_path(costs, max(_NOTES_FOR_A_CHANGE, 4 * len(notes) / len(costs)))
    if is_default and sum(row[choice] for row, choice in zip(costs, path, strict=True)) > 0.6 * sum(
        row[0] for row in costs
    ):
        return piece
    changes = [index for index, choice in enumerate(path) if not index or choice != path[index - 1]]
    return replace(
        piece, signatures=[KeySignature(piece.measures[i].start, _SHARPS[path[i]]) for i in changes]
    )


def with_short_measures(piece: Piece) -> Piece:
    """MIDI gives a time signature of their own to the halves of a split measure, and to a short last one."""
    measures = list(piece.measures)
    for index in range(1, len(measures)):
        meter, own = measures[index - 1].meter, measures[index]
        other = measures[index + 1] if index + 1 < len(measures) else measures[0]
        if own.meter != meter and piece.quarters(own.length + other.length) == meter.quarters:
            measures[index] = replace(own, meter=meter)
            if other is not measures[0]:
                measures[index + 1] = replace(other, meter=meter)
    return replace(piece, measures=measures)


def with_writable_measures(piece: Piece, log: Log) -> Piece:
    """A time signature at an odd tick of a MIDI file leaves a measure that no notes can fill."""
    quarter = piece.resolution
    odd = [m for m in piece.measures if all(m.length * grid % quarter for grid in (96, 5, 7))]
    if not odd:
        return piece
    message = "a measure of an odd length is rounded to whole sixteenths"
    log.warn("rounded-time", message, f"measure {odd[0].number}")
    piece = rescaled(piece, lcm(quarter, 4))
    step, starts = piece.resolution // 4, {measure.start * piece.resolution // quarter for measure in odd}
    lengths = [
        max(round(m.length / step), 1) * step if m.start in starts else m.length for m in piece.measures
    ]
    edges = list(accumulate(lengths, initial=0))

    def moved(tick: int) -> int:
        index = piece.measure_index(tick)
        offset, old = tick - piece.measures[index].start, piece.measures[index].length
        if offset >= old:
            return edges[-1]
        # A pickup is counted back from its end.
        offset += (lengths[index] - old) * (offset > 0 and piece.lead_in(index) > 0)
        return edges[index] + min(max(offset, 0), lengths[index])

    return retimed(piece, moved)


def renumbered(piece: Piece) -> list[Measure]:
    """For repeats that are written out. The second half of a split measure has the number of the first."""
    number, result = 0, []
    for index, measure in enumerate(piece.measures):
        number += not piece.lead_in(index)
        result.append(replace(measure, mc=index + 1, number=str(number)))
    return result
