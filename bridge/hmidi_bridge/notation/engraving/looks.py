"""What depends on all voices of a measure: which rests show, the stems, and the accidentals."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

from ...model import Part, Pitch
from ...model.pitch import signature_alters
from ..staff_lines import middle_line
from .page import Head, Item, Row

_START = attrgetter("start")
Accidentals = dict[tuple[int, int], int | None]
"""By staff and step, the alteration that a measure has given a line; None where a tie brings one in."""


class Middles:
    """The pitch on each staff's middle line, by its clefs and octave lines."""

    def __init__(self, part: Part) -> None:
        staves = range(1, part.staves + 1)
        self._clefs = {s: [m for m in part.marks if m.kind == "clef" and m.staff == s] for s in staves}
        self._octaves = {s: [m for m in part.marks if m.kind == "octave" and m.staff == s] for s in staves}

    def octaves(self, staff: int, tick: int) -> int:
        """Those of an octave line."""
        lines = self._octaves[staff]
        line = lines[bisect_right(lines, tick, key=_START) - 1] if lines else None
        return line.value if line and line.start <= tick < line.end else 0

    def at(self, staff: int, tick: int) -> int:
        clefs = self._clefs[staff]
        clef = clefs[max(bisect_right(clefs, tick, key=_START) - 1, 0)]
        return middle_line(clef.text) + 7 * (clef.value + self.octaves(staff, tick))


def hide_rests(rows: Sequence[Row], beat: int) -> None:
    """Of one staff. A later voice shows only the rests that lead to its notes and that the first has not."""
    shown = {(item.start, item.value.length) for item in rows[0].items if not item.heads}
    for row in rows[1:]:
        notes = [item.start for item in row.items if item.heads]
        for item in row.items:
            if not (item.heads or item.value.ratio or item.value.beams):
                is_needed = item.start < notes[-1] and (item.start > notes[0] or item.value.length < beat)
                item.hidden = not is_needed or (item.start, item.value.length) in shown


def _beamed(items: Sequence[Item]) -> Iterator[list[Item]]:
    group: list[Item] = []
    for item in items:
        if item.heads and item.value.length:
            group.append(item)
            if item.value.beams[:1] in ((), ("end",)) and item.tremolo != "first":
                yield group
                group = []


def set_stems(rows: Sequence[Row], staff: int, middles: Middles, is_percussion: bool) -> None:
    """Of one staff. Beside another voice a stem points away from it, and else toward the middle."""
    for row in rows:
        others = [other for other in rows if other is not row]
        for group in _beamed(row.items):
            first, last = group[0], group[-1]
            end = last.start + last.value.length
            near = [item for other in others for item in other.between(first.start, end) if not item.hidden]
            if any(item.staff != first.staff for item in group):
                top = min(item.staff for item in group)
                for item in group:
                    item.stem = "down" if item.staff == top else "up"
                continue
            if is_percussion:
                is_up = row.voice % 2 == 1
            elif first.staff != staff:
                is_up = first.staff < staff and not others
            elif near:
                is_up = _is_above(row, group, near)
            else:
                outer = min(item.heads[0].step for item in group) + max(item.heads[-1].step for item in group)
                is_up = outer < 2 * middles.at(first.staff, first.start)
            for item in group:
                item.stem = "up" if is_up else "down"


def _is_above(row: Row, group: Sequence[Item], near: Sequence[Item]) -> bool:
    own, other = ([head.step for item in items for head in item.heads] for items in (group, near))
    if other and (min(own) > max(other) or max(own) < min(other)):
        return min(own) > max(other)
    return row.voice % 2 == 1


def set_accidentals(rows: Sequence[Row], sharps: int, before: Accidentals) -> Accidentals:
    """Of all staves. A line that the measure `before` altered gets a reminder."""
    signature = signature_alters(sharps)
    items = [item for row in rows for item in row.items]
    if len(rows) > 1:
        items.sort(key=lambda item: (item.start, item.value.length > 0))
    given: Accidentals = {}
    for item in items:
        for head in item.heads:
            (letter, alter), line = head.pitch, (item.staff, head.step)
            usual = signature[letter]
            if ornament := head.note.ornament:
                sides = ((1, ornament.above), (-1, ornament.below))
                above, below = (_neighbour(head, *side, item.staff, given, signature) for side in sides)
                head.neighbours = above, below
            if head.tie_end:
                given |= {line: None} if alter != given.get(line, usual) else {}
            elif line in given:
                head.accidental, given[line] = given[line] != alter, alter
            else:
                head.accidental, given[line] = alter != usual or before.get(line, alter) != alter, alter
    return given


def _neighbour(
    head: Head, direction: int, semitones: int, staff: int, given: Accidentals, signature: Mapping[int, int]
) -> int | None:
    """The accidental that an ornament's neighbour needs, unless its line has that anyway."""
    octave, letter = divmod(head.step + direction, 7)
    alter = head.pitch.midi(head.octave) + direction * semitones - Pitch(letter).midi(octave)
    is_usual = alter == given.get((staff, head.step + direction), signature[letter])
    return None if is_usual or not semitones or abs(alter) > 2 else alter
