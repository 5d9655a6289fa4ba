"""A freely played piece on a timeline whose beats are even, and the way back from there."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from statistics import median

from .attacks import attacks
from .clock import Clock
from .measure import Measure
from .note import Note
from .piece import Piece, Tempo
from .section import Section
from .timeline import nearest_tick, retimed
from .warp import Warp

RESOLUTION = 480
_GRID = RESOLUTION // 24
_TEMPO_CHANGE, _TEMPO_MEASURES = 1.35, 8


class Steady:
    """`piece` has the notes of the played one in the same order, on the given measures."""

    def __init__(self, played: Piece, measures: list[Measure], warp: Warp, places: Mapping[int, int]) -> None:
        """`places` has the new start of each note by its old one, since those of a chord differ."""
        end = measures[-1].end
        self._played, self._back = played, warp.inverse()

        def new(tick: int) -> int:
            return min(max(warp(tick), 0), end)

        starts = sorted({*places.values(), end})

        def moved(note: Note) -> Note:
            start = places[note.start] if note.start in places else min(new(note.start), end - _GRID)
            if not note.duration:
                return note.moved(start, 0)
            release = new(note.start + note.duration)
            near = nearest_tick(starts, release)
            if near <= start or abs(near - release) > RESOLUTION // 2:
                room = min(starts[bisect_right(starts, start)] - start, RESOLUTION // 2)
                near = min(start + max(round((release - start) / room), 1) * room, end)
            return note.moved(start, near - start)

        bare = retimed(replace(played, parts=[replace(p, notes=[]) for p in played.parts], sections=[]), new)
        self._edges = self._label_edges(warp, places, end)
        forth = {old: tick for tick, old in self._edges.items()}
        self.piece = replace(
            bare,
            resolution=RESOLUTION,
            measures=measures,
            parts=[
                replace(part, notes=list(map(moved, old.notes)))
                for part, old in zip(bare.parts, played.parts, strict=True)
            ],
            sections=[replace(s, start=forth[s.start], end=forth[s.end]) for s in played.sections],
            tempos=self._tempos(measures),
            addressing="played",
        )

    def _label_edges(self, warp: Warp, places: Mapping[int, int], end: int) -> dict[int, int]:
        """The old ticks by the new. No two fall together, so that no label is lost."""
        old = sorted({tick for section in self._played.sections for tick in (section.start, section.end)})
        edges, last = {}, -1
        for index, tick in enumerate(old):
            last = max(min(places.get(tick, warp(tick)), end - len(old) + index + 1), last + 1)
            edges[last] = tick
        return edges

    def _tempos(self, measures: list[Measure]) -> list[Tempo]:
        """A few that last, as a score has them."""
        clock = Clock(self._played)
        paces = [
            (clock.seconds(self._back(m.end)) - clock.seconds(self._back(m.start))) * RESOLUTION / m.length
            for m in measures
        ]
        firsts = [0]
        for index in range(_TEMPO_MEASURES // 2, len(paces) - _TEMPO_MEASURES // 2):
            usual = median(paces[max(firsts[-1], index - 4 * _TEMPO_MEASURES) : index])
            coming = paces[index : index + _TEMPO_MEASURES // 2]
            differs = min(coming) > usual * _TEMPO_CHANGE or max(coming) < usual / _TEMPO_CHANGE
            if differs and index - firsts[-1] >= _TEMPO_MEASURES // 2:
                firsts.append(index)
        speeds = (
            60 / max(median(paces[a:b]), 0.01) for a, b in zip(firsts, [*firsts[1:], None], strict=True)
        )
        return [
            Tempo(measures[first].start, round(6e7 / max(round(speed), 4)))
            for first, speed in zip(firsts, speeds, strict=True)
        ]

    def old_sections(self, sections: list[Section]) -> list[Section]:
        """Sections of `piece`, at the ticks of the played one."""
        moved = (replace(s, start=self._old_tick(s.start), end=self._old_tick(s.end)) for s in sections)
        return [section for section in moved if section.start < section.end]

    def _old_tick(self, tick: int) -> int:
        return self._edges[tick] if tick in self._edges else min(max(self._back(tick), 0), self._played.end)


def on_written_beats(played: Piece) -> Steady:
    """Of a performance whose measures know their pulse."""
    measures: list[Measure] = []
    knots = []
    tick = 0
    for measure in played.measures:
        length = max(round(measure.length * RESOLUTION / played.resolution), _GRID)
        knots_here = [(measure.start, tick), (measure.end, tick + length)]
        if pulse := measure.pulse:
            knots_here = [
                (measure.start + ticks, tick + round((quarters - pulse[0].quarters) * RESOLUTION))
                for ticks, quarters in pulse
            ]
            length = max(knots_here[-1][1] - tick, 1)
        knots += knots_here
        measures.append(replace(measure, start=tick, length=length, pulse=(), pulse_lead=Fraction()))
        tick += length
    warp = Warp(knots)
    places: dict[int, int] = {}
    for attack in attacks(played):
        place = warp(attack.tick)
        written = nearest_tick(warp.targets, place)
        place = written if abs(written - place) <= 2 * _GRID else round(place / 3 / _GRID) * 3 * _GRID
        places |= {note.start: max(min(place, tick - _GRID), 0) for note in attack.notes}
    return Steady(played, measures, warp, places)
