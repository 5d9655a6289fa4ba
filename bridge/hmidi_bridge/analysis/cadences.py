"""Cadences put on the sections, under a name that their chords allow, and the Šukola-Ferková cycles."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ..model import Note, Piece, Section, Tone
from .arrivals import Arrival
from .cadence_rules import cadences_at_stops

_CYCLES = {(0, 1, 4, 0): "T-II-D-T", (0, 5, 4, 0): "T-VI-D-T"}
_FAVOUR = {"PAC": 1, "IAC": 1, "HC": 1, "PC": 2, "DC": 2, "EC": 1}
"""The rare kinds would hardly ever be named on equal terms."""
_LEAST_CHANCE = 0.4
_BY_RULE = 0.6


def _possible(sections: Sequence[Section], index: int) -> set[str]:
    """The kinds that would not contradict the chords. A half cadence may be in a key that is only touched."""
    chord, key = sections[index].chord, sections[index].key
    earlier = (s.chord for s in reversed(sections[max(index - 6, 0) : index]) if s.chord)
    before = next((other for other in earlier if chord and other.root != chord.root), None)
    if not (chord and key and before):
        return set()
    fifths = (before.root.fifths - chord.root.fifths + 5) % 12 - 5
    is_major, after_major = (Tone(3, -1) not in each.tones for each in (chord, before))
    after_dominant = after_major and before.root == key.tonic.transposed(1)
    is_tonic = chord.root == key.tonic
    fits = {
        "PAC": fifths == 1 and is_tonic and chord.bass == chord.root,
        "IAC": fifths in (1, 5) and is_tonic,
        "HC": is_major and not is_tonic,
        "PC": fifths in (-1, 2) and is_tonic,
        "DC": after_dominant and not is_tonic,
        "EC": after_dominant,
    }
    return {kind for kind, is_possible in fits.items() if is_possible}


def with_cadences(piece: Piece, notes: list[Note], arrivals: list[Arrival]) -> list[Section]:
    """Cadences that the user marked are taken to be all that there are in their stretch of labels."""
    sections = piece.sections
    starts = [section.start for section in sections]
    found: dict[int, tuple[float, int, str]] = {}
    for tick, chances in arrivals:
        index = bisect_right(starts, tick) - 1
        if index < 0 or tick >= sections[index].end:
            continue
        possible = _possible(sections, index)
        chance = sum(chances[kind] * _FAVOUR[kind] for kind in sorted(possible))
        if chance >= _LEAST_CHANCE:
            kind = max(sorted(possible), key=lambda kind: chances[kind] * _FAVOUR[kind])
            found[index] = max(found.get(index, (0, 0, "")), (chances[kind], tick, kind))
    for index, kind in cadences_at_stops(piece, notes).items():
        found.setdefault(index, (_BY_RULE * (sections[index].confidence or 1), starts[index], kind))
    marked = any(section.cadence and not section.automatic for section in sections)
    result = []
    for index, section in enumerate(sections):
        if index in found and not section.cadence and (section.automatic or not marked):
            chance, tick, kind = found[index]
            # A chord of the user's keeps its place and length.
            if tick > section.start and section.automatic:
                result.append(replace(section, end=tick))
                section = section.continued(tick, section.end)
            section = replace(section, cadence=kind, cadence_confidence=round(min(chance, 0.99), 2))
        result.append(section)
    return result


def with_cycles(sections: Sequence[Section]) -> list[Section]:
    """A cadential six-four counts as the dominant that it belongs to."""

    def step(index: int) -> tuple[object, int | None]:
        section = sections[index]
        return section.key, 4 if section.function == "D" and section.degree == 0 else section.degree

    result = list(sections)
    steps = [(name, list(run)) for name, run in groupby(range(len(sections)), step)]
    for first in range(len(steps) - 3):
        names = [name for name, _ in steps[first : first + 4]]
        cycle = next(
            (name for degrees, name in _CYCLES.items() if names == [(names[0][0], d) for d in degrees]), ""
        )
        for index in range(steps[first][1][-1], steps[first + 3][1][0] + 1) if cycle else ():
            result[index] = replace(result[index], cycle=result[index].cycle or cycle)
    return result
