"""What stands over the top staff for all parts: tempos, and the words of repeats and jumps."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...model import Mark, Measure, Piece
from ...model.piece import USUAL_MICROSECONDS
from ...model.signs import STRAIGHT


class TempoSign(NamedTuple):
    tick: int
    words: str
    speed: float
    """Quarters a minute; 0 where there are only words."""
    beat: tuple[int, int] | None = None
    """The level and dots of a metronome mark's note, if one is shown."""

    @property
    def number(self) -> int:
        """The metronome's number."""
        level, dots = self.beat or (2, 0)
        return max(round(self.speed * 2**level / 4 / (1.5 if dots else 1)), 1)


class Jump(NamedTuple):
    field: str
    """Of the measure: `segno`, `da_capo`, `repeat_times`."""
    words: str
    """Empty where the sign says it all."""

    @property
    def opens(self) -> bool:
        return self.field in ("segno", "coda")


def tempo_signs(piece: Piece) -> list[TempoSign]:
    """Every tempo is played, but a performance has one for each breath, and those are not shown."""
    words: defaultdict[int, list[str]] = defaultdict(list)
    for mark in (mark for mark in piece.marks if mark.kind == "tempo"):
        words[mark.start].append(mark.text)
    gradual = [mark for mark in piece.marks if mark.kind == "gradual-tempo"]
    is_played = not any(part.notated for part in piece.parts)
    tempos = [tempo for tempo in piece.tempos if tempo.tick < piece.end]
    signs, shown = [], 0.0
    for (tick, microseconds), until in zip(tempos, [*(t.tick for t in tempos[1:]), piece.end], strict=False):
        speed, measure = 60e6 / microseconds, piece.measure_at(tick)
        lasts = until - tick >= measure.length and not any(m.start < tick <= m.end for m in gradual)
        is_new = abs(speed - shown) > (0.15 if is_played else 0.02) * shown and (lasts or not shown)
        is_default = not tick and microseconds == USUAL_MICROSECONDS and len(tempos) == 1
        beat = None
        if is_new and not is_default:
            beats, unit = measure.meter
            is_dotted = beats % 3 == 0 and (beats > 3 or unit >= 8) and unit in (4, 8, 16)
            beat, shown = (unit.bit_length() - 2, 1) if is_dotted else (1 if unit == 2 else 2, 0), speed
        signs.append(TempoSign(tick, words[tick].pop(0) if words[tick] else "", round(speed, 4), beat))
    signs += (TempoSign(tick, text, 0) for tick, texts in words.items() for text in texts)
    return sorted(signs, key=lambda sign: sign.tick)


def swing_words(mark: Mark) -> str:
    return "Straight" if mark.value <= STRAIGHT else "Swing 16ths" if mark.text == "16" else "Swing"


def jumps_of(measure: Measure) -> Iterator[Jump]:
    for field, words in (("segno", "Segno"), ("coda", "Coda"), ("to_coda", "To Coda")):
        if name := getattr(measure, field):
            yield Jump(field, words + _number(name) if _number(name) or field == "to_coda" else "")
    if measure.fine:
        yield Jump("fine", "Fine")
    if measure.jumps_back:
        words = "D.C." if measure.da_capo else "D.S." + _number(measure.dal_segno)
        words += {"fine": " al Fine", "coda": " al Coda" + _number(measure.jump_leaves_at)}.get(
            measure.jump_until, ""
        )
        yield Jump(
            "da_capo" if measure.da_capo else "dal_segno", words + " with repeats" * measure.jump_repeats
        )
    if measure.repeat_times > 2 and not measure.endings:
        yield Jump("repeat_times", f"{measure.repeat_times}x")


def _number(name: str) -> str:
    return f" {name[-1]}" if name[-1:] in ("2", "3", "4") else ""


def bracket_edges(piece: Piece, index: int) -> tuple[bool, bool]:
    """Whether a volta bracket opens with this measure, and whether one closes with it."""
    measures, own = piece.measures, piece.measures[index]
    if not own.endings:
        return False, False
    before = measures[index - 1] if index and not own.movement_start else None
    after = (
        measures[index + 1] if index + 1 < len(measures) and not measures[index + 1].movement_start else None
    )
    opens = not before or before.endings != own.endings or before.repeat_times > 0
    closes = not after or after.endings != own.endings or own.repeat_times > 0
    return opens, closes


def barline_styles(piece: Piece) -> dict[int, str]:
    """`double` or `final`, by tick."""
    styles = {signature.tick: "double" for signature in piece.signatures[1:]}
    styles |= {mark.start: mark.text for mark in piece.marks if mark.kind == "barline"}
    return styles | dict.fromkeys(
        [piece.end, *(m.start for m in piece.measures if m.movement_start)], "final"
    )
