"""Choosing among the places that an analysis could have, by how its chords fit the target's notes."""

from collections.abc import Iterator
from typing import NamedTuple

from ..errors import counted
from ..model import Piece, Section
from ..model.outline import Outline
from ..model.timeline import Span, moved_sections
from .beats import in_meter_of
from .by_measures import pairings, placed
from .by_time import own_time, performances
from .fit import Fit, Sound
from .heard_repeats import with_repeats_counted

# What each departure from the plain reading must gain, in the units of Fit.evidence.
_COUNT_IN, _PICKUP, _OTHER_SHIFT, _OFF_THE_BARLINE, _OTHER_KEY = 1.0, 3.0, 8.0, 10.0, 12.0
_SAME_ENDS = 3.0
"""What it is worth that the chords start and end with the notes."""
_FARTHEST = 16
"""Measures of an introduction that only one of the two has."""
_FULL_LIFT, _CLEAR_LIFT, _LEAST_LIFT = 0.8, 0.6, 0.35


class Placement(NamedTuple):
    analysis: Piece
    """On the timeline that the spans start from."""
    sections: list[Section]
    spans: list[Span]
    fit: Fit = Fit()
    offset: int = 0
    """Measures by which the analysis was moved."""
    nudge: str = ""
    """In words, a move that is not by whole measures."""
    semitones: int = 0
    """How much higher the chords have to be; `sections` are not yet."""
    doubt: str = ""
    rival: int | None = None
    """An offset that may be better, but not clearly."""
    same_ends: bool = False


class Search:
    def __init__(self, analysis: Piece, target: Piece) -> None:
        self.analysis, self.target = analysis, target
        self.sound = Sound(target)
        self.timed = (
            analysis if isinstance(analysis, Outline) and analysis.unit in ("seconds", "onsets") else None
        )
        self.performances = performances(self.timed, target) if self.timed else []
        is_written_out = target.addressing == "played" != analysis.addressing and not analysis.order
        self.repeating = with_repeats_counted(target, len(analysis.measures)) if is_written_out else None
        pickups = [piece.measures[0].number == "0" for piece in (analysis, target)]
        self.same_numbers = pickups[1] - pickups[0] if analysis.parts else 0
        """The offset in written measures at which equal numbers meet. Users count from there."""

    def at(self, offset: int) -> Placement:
        """The best way to count measures, with the analysis this many later."""
        best, *others = (self.judged(choice)._replace(offset=offset) for choice in self._choices(offset))
        for other in others:
            margin = (6 if best.analysis.end == self.target.end else 2) + 0.02 * best.fit.weight
            if other.fit.evidence > best.fit.evidence + margin and other.fit.lift > _LEAST_LIFT:
                best = other
        return best

    def forced(self, offset: int) -> Placement:
        return self.at(offset + self.same_numbers)._replace(offset=0)

    def best(self) -> Placement:
        """The plain reading, unless the notes clearly show a shift or another key."""
        plain = self.at(0)
        if not any(section.chord for section in self.analysis.sections) or not self.sound.has_notes:
            return plain
        likely = [(cost, self.at(offset)) for offset, cost in self._likely_offsets(plain).items()]
        lift, weight = self._winner(plain, likely).fit.lift, plain.fit.weight
        tried = {0, *(placement.offset for _, placement in likely)}
        reach = _FARTHEST if lift < _CLEAR_LIFT else 2 if weight < 100 else 0
        others = [(_OTHER_SHIFT, self.at(n)) for n in range(-reach, reach + 1) if n not in tried]
        starts_late = (
            self.sound.first > self.target.measure_at(self.sound.first).start + self.target.resolution // 4
        )
        if lift < _FULL_LIFT or starts_late:
            others += [(_OFF_THE_BARLINE, self.judged(nudged)) for nudged in self._nudges(plain)]
        if lift < _CLEAR_LIFT:
            others += [(cost + _OTHER_KEY, self.in_best_key(other)) for cost, other in ((0, plain), *likely)]
        best = self._winner(plain, likely + others)
        best = best._replace(same_ends=self._has_same_ends(best))
        if best.offset:
            return best._replace(offset=best.offset - self.same_numbers)
        is_moved = best.nudge or best.semitones
        return best if is_moved else best._replace(rival=self._rival(best, likely))

    def _rival(self, plain: Placement, likely: list[tuple[float, Placement]]) -> int | None:
        for cost, other in sorted(likely, key=lambda entry: entry[0] - entry[1].fit.evidence):
            gain = other.fit.evidence - plain.fit.evidence
            fits_better = plain.fit.lift < _CLEAR_LIFT and other.fit.lift > _LEAST_LIFT and gain > _PICKUP
            if fits_better or (cost == _COUNT_IN and not plain.same_ends and gain > -_PICKUP):
                return other.offset - self.same_numbers
        return None

    def in_best_key(self, placement: Placement) -> Placement:
        fits = {semitones: self.sound.fit(placement.sections, semitones) for semitones in range(1, 12)}
        semitones = max(fits, key=lambda semitones: fits[semitones].evidence)
        return placement._replace(fit=fits[semitones], semitones=semitones)

    def judged(self, placement: Placement) -> Placement:
        return placement._replace(fit=self.sound.fit(placement.sections))

    def _choices(self, offset: int) -> Iterator[Placement]:
        analysis, target = self.analysis, self.target
        if self.timed:
            for index, played in enumerate(self.performances):
                yield self._delayed(self.timed, index, played.delay(self.timed, offset))
            return
        whole = []
        if (
            not offset
            and analysis.addressing == "written"
            and target.addressing == "played"
            and not analysis.order
        ):
            # A table that was made from this MIDI file has its times.
            spans = [(0, target.end, 0)]
            whole = [Placement(analysis, moved_sections(analysis.sections, spans), spans)]
        counts_beats = isinstance(analysis, Outline) and analysis.unit in ("beats", "shares")
        is_as_long = abs(analysis.end - target.end) < target.resolution // 2
        yield from whole if is_as_long and not counts_beats else ()
        found = list(pairings(analysis, target, offset))
        if self.repeating and not offset:
            found += pairings(analysis, self.repeating, offset)
        for pairing in _distinct(found):
            source, doubt = analysis, ""
            if isinstance(analysis, Outline) and counts_beats:
                source, doubt = in_meter_of(analysis, target, pairing)
            yield Placement(source, *placed(source, target, pairing), doubt=doubt)
        yield from () if is_as_long or counts_beats else whole

    def _delayed(self, analysis: Outline, performance: int, delay: float) -> Placement:
        source, spans, doubt = self.performances[performance].laid_out(analysis, delay)
        return Placement(source, moved_sections(source.sections, spans), spans, doubt=doubt)

    def _likely_offsets(self, plain: Placement) -> dict[int, float]:
        """A count-in on either side, and a pickup that only one side counts."""
        analysis, target = self.analysis, self.target
        costs = {}
        if target.lead_in(0) or analysis.lead_in(0) or self.sound.first:
            costs = {-1: _PICKUP, 1: _PICKUP}
        elif _spilled(plain):
            costs = {-1: _OTHER_SHIFT - _SAME_ENDS}
        first_chord = next((section.start for section in plain.sections if section.chord), target.end)
        # Played by hand, the first note can come just before its barline.
        first_note = self.sound.first + target.resolution // 8
        gap = target.measure_index(first_note) - target.measure_index(first_chord)
        if not analysis.parts:
            # The table's first chord need not be in its first measure.
            costs[target.measure_index(first_note)] = _COUNT_IN if gap > 0 else _PICKUP
        if gap > 0:
            costs |= {gap + 1: min(_PICKUP, costs.get(gap + 1, _PICKUP)), gap: _COUNT_IN}
        elif gap < 0:
            # A table may well cover only a later passage, but a file's own silence is a count-in.
            costs[gap] = _PICKUP if analysis.parts or self.timed or _spilled(plain) else _OTHER_SHIFT
        if first_note - target.measure_at(first_note).start >= target.resolution:
            costs.setdefault(gap + 1, _PICKUP)
        return {offset: cost for offset, cost in costs.items() if offset}

    def _nudges(self, plain: Placement) -> Iterator[Placement]:
        """For a recording that starts with silence, and a MIDI file whose barlines ignore its pickup."""
        target = self.target
        if self.timed:
            first = own_time(self.timed, next(s.start for s in self.timed.sections if s.chord))
            for index, played in enumerate(self.performances):
                piece, onset = played.piece, (*played.onsets, 0)[0]
                for tick in (onset, piece.measure_at(onset).end):
                    delay = played.time(self.timed, tick) - first
                    words = f"{abs(delay):.2f} {'s' if self.timed.unit == 'seconds' else 'quarters'}"
                    yield self._delayed(self.timed, index, delay)._replace(nudge=f"{words} {_way(delay)}")
        elif "played" in (target.addressing, self.analysis.addressing):
            eighths = min(int(2 * target.measures[-1].meter.quarters), 12)
            for step in (step for step in range(1 - eighths, eighths) if step):
                by = step * target.resolution // 2
                cut = (
                    (start + max(-to - by, 0), min(end, start + target.end - to - by), max(to + by, 0))
                    for start, end, to in plain.spans
                )
                spans = [span for span in cut if span[0] < span[1]]
                words = f"{abs(step) / 2:g} quarter{'s' * (abs(step) != 2)} {_way(step)}"
                sections = moved_sections(plain.analysis.sections, spans)
                yield plain._replace(sections=sections, spans=spans, nudge=words)

    def _has_same_ends(self, placement: Placement) -> bool:
        """Whether the chords start and end in the measures where the notes do."""
        chords = [section for section in placement.sections if section.chord]
        if not chords or _spilled(placement):
            return False
        measure, slack = self.target.measure_index, self.target.resolution // 8
        first = measure(self.sound.first + slack)
        # A pickup need not have a chord.
        is_pickup = self.target.lead_in(first) or self.sound.first > self.target.measures[first].start + slack
        starts = 0 <= measure(chords[0].start) - first <= bool(is_pickup)
        return starts and measure(chords[-1].end - 1) == measure(self.sound.last - slack)

    def _winner(self, plain: Placement, rivals: list[tuple[float, Placement]]) -> Placement:
        spilled, same_ends = _spilled(plain), self._has_same_ends(plain)
        best, most = plain, plain.fit.evidence
        for cost, rival in rivals:
            # Labels that are pushed off the music speak against a shift, and those brought onto it for one.
            lost = max(min(_spilled(rival) - spilled, 6), -2)
            # A count-in under a loop of chords changes the fit only at the two ends.
            margin = cost + lost + (0.05 * rival.fit.weight if cost > _COUNT_IN else 0)
            least = _CLEAR_LIFT - 0.1 if rival.semitones else _LEAST_LIFT
            is_believable = rival.fit.lift >= least and rival.fit.evidence > max(cost / 2, 1.5)
            ends = 0 if rival.semitones or rival.nudge else self._has_same_ends(rival) - same_ends
            margin -= _SAME_ENDS * ends
            # Chords over silence are less likely than a count-in, whatever the notes say.
            is_believable = is_believable or (
                ends > 0 and cost == _COUNT_IN and rival.fit.evidence > -_PICKUP
            )
            is_believable = is_believable or (ends > 0 and cost == _PICKUP and rival.fit.lift >= _CLEAR_LIFT)
            if is_believable and rival.fit.evidence - margin > most:
                best, most = rival, rival.fit.evidence - margin
        return best


def _distinct(found: list[list[int | None]]) -> Iterator[list[int | None]]:
    return map(list, dict.fromkeys(map(tuple, found)))


def _way(amount: float) -> str:
    return "later" if amount > 0 else "earlier"


def shift_name(placement: Placement) -> str:
    """`2 measures later`; empty for none."""
    size = abs(placement.offset)
    return placement.nudge or (f"{counted(size, 'measure')} {_way(placement.offset)}" if size else "")


def _spilled(placement: Placement) -> int:
    """The chords that lie wholly before or after the target."""
    first = min((start for start, _, _ in placement.spans), default=0)
    last = max((end for _, end, _ in placement.spans), default=0)
    return sum(bool(s.chord) and (s.end <= first or s.start >= last) for s in placement.analysis.sections)
