""".lab files: lines of a start and an end in seconds and a Harte label, as audio chord tools have them."""

from ...errors import InputError, Log
from ...labels.harte import HARTE_NO_CHORD, HARTE_UNKNOWN, harte_label
from ...model import Piece
from ...model.clock import Clock
from ...model.timeline import unfolded
from ...options import Options
from ...playback.gradual import with_played_tempos
from ...storage.decoding import text_lines
from .grid import find_layout, read_grid
from .reader import piece_of


def read(data: bytes, options: Options, log: Log) -> Piece:
    lines = text_lines(data, log)
    layout = find_layout(lines)
    if layout is None:
        raise InputError(
            "a line of a .lab file has seconds and then a chord, as in '0.0 2.5 C:maj'", "line 1"
        )
    return piece_of(read_grid(lines, layout), options, log, is_lab=True)


def write(piece: Piece, options: Options, log: Log) -> bytes:
    """Without gaps from 0, as mir_eval wants it: X stands where the harmony is not known."""
    piece = piece if options.as_written else with_played_tempos(piece)
    piece = unfolded(piece) if options.repeats else piece
    stretches: list[tuple[int, int, str]] = []
    for section in piece.sections:
        covered = stretches[-1][1] if stretches else 0
        if covered < section.start:
            stretches.append((covered, section.start, HARTE_UNKNOWN))
        label = HARTE_NO_CHORD if section.no_chord else HARTE_UNKNOWN
        if section.chord:
            label = harte_label(section.chord)
        elif not section.no_chord and (text := section.symbol or section.numeral):
            log.warn_once(
                "label-text-lost", f"{text!r} is no chord, and is written as X", piece.place(section.start)
            )
        goes_on = section.carried and stretches and stretches[-1][2] == label
        stretches.append((stretches.pop()[0] if goes_on else section.start, section.end, label))
    clock = Clock(piece)
    lines = (
        f"{clock.seconds(start):.6f}\t{clock.seconds(end):.6f}\t{label}\n"
        for start, end, label in stretches or [(0, piece.end, HARTE_UNKNOWN)]
    )
    return "".join(lines).encode()
