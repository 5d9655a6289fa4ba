"""A score's repeat signs and jumps, put on the measures that they mean."""

import re
from collections.abc import Iterable, Sequence

from ..errors import Log
from ..model import Measure, Piece
from ..model.splitting import split_measures
from ..storage.patterns import deferred
from .jumps import names_movement, read_jump_words, repeat_count, sign_in, speaks_of_jump

_STARTS_WITH_JUMP = deferred(r"\W*(?:d\.? ?[cs]\b|da capo|dal segno)(?!.*(?:only|tacet))", re.IGNORECASE)


class Roadmap:
    """Cuts the piece's measures at the `barlines` inside them. A `bar` is a measure as the file has it."""

    def __init__(self, piece: Piece, barlines: Iterable[int], log: Log) -> None:
        piece.measures = split_measures(piece.measures, barlines)
        self.piece, self.log = piece, log
        self._codas_on_barlines: set[int] = set()
        self._counts: list[tuple[Measure, int]] = []
        self._jumps: list[tuple[Measure, str]] = []
        self._named_jumps: list[tuple[Measure, str]] = []
        self._unread: list[tuple[Measure, str]] = []

    def closing(self, bar: Measure, tick: int) -> Measure:
        """The measure at whose end a sign at this tick acts."""
        return self.piece.measure_at(min(max(tick - 1, bar.start), bar.end - 1))

    def opening(self, bar: Measure, tick: int) -> Measure:
        """The measure at whose start a sign at this tick acts."""
        return self.piece.measure_at(min(max(tick, bar.start), bar.end - 1))

    def before(self, tick: int) -> Measure:
        """The measure that ends at a barline; at the very start, one that is not in the piece."""
        return self.piece.measure_at(tick - 1) if tick else Measure(0, 0, 0, "")

    def after(self, tick: int) -> Measure:
        return self.piece.measure_at(tick) if tick < self.piece.end else Measure(tick, 0, 0, "")

    def mark_barline(self, tick: int, sign: str, name: str = "") -> None:
        """A `segno` or `coda` that stands exactly on a barline."""
        measure = self.after(tick)
        setattr(measure, sign, name or getattr(measure, sign) or sign)
        if sign == "coda":
            self._codas_on_barlines.add(tick)

    def read_words(self, bar: Measure, tick: int, words: str) -> bool:
        """Whether they were a sign."""
        sign = sign_in(words)
        if sign == "da_capo" and names_movement(words):
            self._named_jumps.append((self.closing(bar, tick), words))
        elif sign in ("da_capo", "dal_segno"):
            self._jumps.append((self.closing(bar, tick), words))
        elif sign:
            read_jump_words((self.opening if sign in ("segno", "coda") else self.closing)(bar, tick), words)
        elif times := repeat_count(words):
            self._counts.append((self.closing(bar, tick), times))
        elif speaks_of_jump(words):
            self._unread.append((self.closing(bar, tick), words))
        return bool(sign)

    def settle(self) -> None:
        """Once all signs are read."""
        measures = self.piece.measures
        for measure, words in sorted(self._jumps, key=lambda jump: -jump[0].start):
            self._add_jump(measure, words)
        self._settle_codas(measures)
        self._count_repeats(measures)
        first_exit = next((m.start for m in measures if m.fine or m.to_coda), self.piece.end)
        for measure, words in sorted(self._named_jumps, key=lambda jump: -jump[0].start):
            if measure.da_capo or first_exit < measure.start:
                self._add_jump(measure, words)
            else:
                self._not_played(measure, f"{_shown(words)} is not played, since no Fine says where it ends")
        jumps = any(measure.jumps_back for measure in measures)
        for measure, words in self._unread:
            if not jumps or (not measure.jumps_back and _STARTS_WITH_JUMP.match(words)):
                self._not_played(measure, f"{_shown(words)} is not understood as a jump, and is not played")
        if not jumps and len(segnos := [measure for measure in measures if measure.segno]) > 1:
            self._not_played(segnos[-1], "no D.S. leads back from this segno, so no jump is played")

    def _add_jump(self, measure: Measure, words: str) -> None:
        """Long words often begin a measure before the jump that another staff or a sound gives."""
        following = self.after(measure.end)
        is_early = not (measure.jumps_back or following.coda) and getattr(following, sign_in(words))
        read_jump_words(following if is_early else measure, words)

    def _not_played(self, measure: Measure, message: str) -> None:
        self.log.warn_once("jump-not-played", message, f"measure {measure.number}")

    def _count_repeats(self, measures: Sequence[Measure]) -> None:
        """A "3x" stands at either end of its repeat."""
        counts = {measure.start: times for measure, times in self._counts}
        times = 0
        for measure in measures if counts else ():
            if measure.repeat_start or measure.repeat_times:
                times = counts.get(measure.start, 0 if measure.repeat_start else times)
            if measure.repeat_times == 2 and not measure.endings:
                measure.repeat_times = times or 2
            times = 0 if measure.repeat_times else times

    def _settle_codas(self, measures: Sequence[Measure]) -> None:
        """One sign means both "to coda" and "coda". It leaves if it comes before a jump that has no exit."""
        last_sign = max((measure.start for measure in measures if measure.coda), default=0)
        named = {measure.start for measure, _ in self._named_jumps}
        signs: list[Measure] = []
        has_exit = awaits_coda = False
        for measure in measures:
            jumps = measure.jumps_back or measure.start in named
            has_exit |= bool(measure.to_coda)
            if measure.coda and awaits_coda:
                awaits_coda = False
            elif measure.coda and measure.start < last_sign:
                if measure.to_coda or (jumps and (has_exit or signs)):
                    measure.coda = ""  # It only goes with the words "To Coda" or "D.S. al".
                else:
                    signs.append(measure)
            if jumps:
                if signs and not has_exit:
                    self._leave_at(signs[0])
                signs, has_exit, awaits_coda = [], False, has_exit or bool(signs)

    def _leave_at(self, sign: Measure) -> None:
        leaving = self.before(sign.start) if sign.start in self._codas_on_barlines else sign
        leaving.to_coda, sign.coda = sign.coda, ""


def _shown(words: str) -> str:
    return repr(" ".join(words.split())[:60])
