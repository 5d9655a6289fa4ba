"""Placing an analysis that has times and no measures, through the target's tempos and playing order."""

from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

from ..model import Measure, Piece, Section
from ..model.clock import Clock
from ..model.outline import Outline
from ..model.timeline import Span, rearranged
from ..playback.gradual import with_played_tempos
from .by_notes import composed, path_of

_EXACT, _UNHEARD, _NOTICED = 0.0011, 0.07, 0.15
"""In seconds: what rounding to milliseconds does, what nobody hears, and what is worth a warning."""


class Performance:
    """The target with its measures in one order."""

    def __init__(self, target: Piece, order: list[int]) -> None:
        self.piece = rearranged(with_played_tempos(target), order)
        self.path = path_of(target, order)
        self.clock = Clock(self.piece)
        parts = [part for part in self.piece.parts if not part.percussion]
        self.onsets = sorted({note.start for part in parts for note in part.notes})

    def time(self, analysis: Outline, tick: int) -> float:
        """A tick of the performance in the analysis's unit."""
        return self.clock.seconds(tick) if analysis.unit == "seconds" else tick / self.piece.resolution

    def delay(self, analysis: Outline, offset: int) -> float:
        """The time of so many measures at the start."""
        measures = self.piece.measures
        if 0 <= offset < len(measures):
            return self.time(analysis, measures[offset].start)
        return offset * self.time(analysis, int(measures[0].meter.quarters * self.piece.resolution))

    def laid_out(self, analysis: Outline, delay: float) -> tuple[Piece, list[Span], str]:
        """The analysis in our measures, its spans to the target, and in words any doubt about its times."""
        ticks: dict[int, int] = {}
        moved = 0
        edges = {tick for section in analysis.sections for tick in (section.start, section.end)}
        for tick in edges:
            time = own_time(analysis, tick) + delay
            if analysis.unit != "seconds":
                ticks[tick] = round(time * self.piece.resolution)
                continue
            ticks[tick] = self._settled(time)
            is_open = analysis.open_end and tick == analysis.end
            moved += not is_open and abs(self.clock.seconds(ticks[tick]) - time) > _NOTICED
        if analysis.open_end and analysis.sections and analysis.sections[-1].end == analysis.end:
            last_start = ticks[analysis.sections[-1].start]
            ticks[analysis.end] = max(self.piece.end, last_start + 1)
        # Measures before and after ours hold what has no place, so that it can be reported.
        early = -min([0, *ticks.values()])
        sections: list[Section] = []
        for section in analysis.sections:
            start = max(ticks[section.start] + early, sections[-1].end if sections else 0)
            if start < ticks[section.end] + early:
                sections.append(replace(section, start=start, end=ticks[section.end] + early))
        measures = [replace(measure, start=measure.start + early) for measure in self.piece.measures]
        last = measures[-1]
        if sections and sections[-1].end > last.end:
            measures.append(Measure(last.end, sections[-1].end - last.end, 0, f"after {last.number}"))
        if early:
            measures.insert(0, Measure(0, early, 0, f"before {measures[0].number}"))
        lost = sum(bool(s.chord) for s in analysis.sections) - sum(bool(s.chord) for s in sections)
        doubts = [f"{moved} of its times moved by more than {_NOTICED} s to a note or beat"] * bool(moved)
        doubts += [f"chords too short for a place of their own are left out ({lost})"] * bool(lost)
        piece = Piece(self.piece.resolution, measures, sections=sections, addressing="played")
        return piece, composed([(early, early + self.piece.end, 0)], self.path, 0), "; ".join(doubts)

    def _settled(self, seconds: float) -> int:
        """The tick of a time. Times from audio are a little off, and a score has places only on its grid."""
        piece, tick = self.piece, self.clock.tick(seconds)
        if not -piece.resolution // 4 <= tick <= piece.end + piece.resolution // 4:
            return tick
        index = piece.measure_index(tick)
        measure = piece.measures[index]
        downbeat = measure.start - piece.lead_in(index)

        def on_grid(step: float) -> int:
            return min(max(downbeat + round(round((tick - downbeat) / step) * step), 0), measure.end)

        def distance(other: int) -> float:
            return abs(self.clock.seconds(other) - seconds)

        after = bisect_left(self.onsets, tick)
        notes = self.onsets[max(after - 1, 0) : after + 1]
        beat = float(measure.meter.beat_quarters * piece.resolution)
        is_score = piece.addressing != "played"
        choices = (
            ([*notes, on_grid(piece.resolution / 8), on_grid(piece.resolution / 6), measure.end], _EXACT),
            ([on_grid(beat)], _NOTICED if is_score else _UNHEARD),
            (notes, _UNHEARD),
            ([*notes, on_grid(piece.resolution / 2)] if is_score else [], float("inf")),
        )
        for places, reach in choices:
            if places and distance(nearest := min(places, key=distance)) <= reach:
                return nearest
        return tick


def own_time(analysis: Outline, tick: int) -> float:
    """A tick of the analysis as its file gave it."""
    return tick / analysis.resolution / (2 if analysis.unit == "seconds" else 1)


def performances(analysis: Outline, target: Piece) -> list[Performance]:
    """With and without repeats; the one nearer to the analysis in length is first."""
    listed = list(range(len(target.measures)))
    orders = [target.order or listed]
    if target.order:
        last_passes = sorted(set(target.order) - _first_endings(target))
        for order in (listed, last_passes):
            orders += [order] if order and order not in orders else []
    end = own_time(analysis, analysis.sections[-1].end if analysis.sections else 0)
    found = [Performance(target, order) for order in orders]
    if analysis.open_end and analysis.sections:
        # The last chord may well last two measures.
        start, whole = own_time(analysis, analysis.sections[-1].start), found[0].piece
        least, most = (found[0].time(analysis, tick) for tick in (whole.measures[-2:][0].start, whole.end))
        end = most if least <= start < most else end
    return sorted(found, key=lambda played: abs(played.time(analysis, played.piece.end) - end))


def _first_endings(target: Piece) -> set[int]:
    """The measures under a bracket that the last pass jumps over."""
    return {
        index
        for origin, landing in pairwise(target.order)
        for index in range(origin + 1, min(landing, origin + 33))
        if target.measures[index].endings
    }
