"""Where a new movement starts. MusicXML has no sign for it, so this is a guess."""

from collections.abc import Sequence

from ...errors import Log
from ...model import Measure, Piece
from ...model.jump_signs import JumpSigns
from ...storage.xmlfile import text_of
from .container import PartMeasure

_FIRST_NUMBERS = ("0", "1")


def mark_movements(piece: Piece, bars: Sequence[Measure], contents: Sequence[PartMeasure], log: Log) -> None:
    """After a final barline, the numbering starts again or there is a new time signature."""
    for index, bar in enumerate(bars[1:], 1):
        if bar.number in _FIRST_NUMBERS or contents[index].content.find("attributes/time") is not None:
            before, measure = piece.measure_at(bar.start - 1), piece.measure_at(bar.start)
            styles = map(text_of, contents[index - 1].content.iterfind("barline/bar-style"))
            goes_on = before.fine or before.repeat_times or measure.coda or measure.endings
            measure.movement_start = "light-heavy" in styles and before.number != "0" and not goes_on
    if any(measure.movement_start for measure in piece.measures):
        _join_under_repeats(piece.measures)
        _join_under_jumps(piece.measures, log)


def _join_under_repeats(measures: Sequence[Measure]) -> None:
    inside: list[Measure] | None = None
    for measure in measures:
        if measure.repeat_start:
            inside = []
        elif inside is not None:
            inside.append(measure)
        if measure.repeat_times:
            if all(m.number not in _FIRST_NUMBERS for m in inside or () if m.movement_start):
                for repeated in inside or ():
                    repeated.movement_start = False
            inside = None


def _join_under_jumps(measures: Sequence[Measure], log: Log) -> None:
    """A D.C. leads across a mere change of meter, unless it has its Fine there, in one of many movements."""
    signs = JumpSigns(measures)
    starts = [index for index, measure in enumerate(measures) if measure.movement_start]
    passed: list[int] = []
    for index, jump in enumerate(measures):
        passed += [index] * jump.movement_start
        while jump.da_capo and passed:
            first = measures[passed[-1]]
            has_exit = any(signs.first(s, passed[-1], index + 1) is not None for s in ("fine", "to_coda"))
            is_renumbered = first.number in _FIRST_NUMBERS
            stays = is_renumbered or (has_exit and len(starts) > 1)
            if has_exit != is_renumbered and (not stays or signs.target(index) == passed[-1]):
                message = (
                    f"a new movement {'is' if stays else 'is not'} taken to start at measure {first.number}, "
                    f"so this D.C. goes {'back to there' if stays else 'further back'}"
                )
                message += "; a segno and a D.S. would settle it"
                log.warn_once("guessed-movement", message, f"measure {jump.number}")
            if stays:
                break
            first.movement_start = False
            passed.pop()
