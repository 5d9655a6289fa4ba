"""The labels that a piece already has: how far each reaches, and how the analyser's join them."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import replace
from operator import attrgetter

from ..model import Piece, Section

_FITTING = 0.6
_SPARSE_MEASURES = 4


def given_sections(piece: Piece) -> list[Section]:
    """The user's own labels. Where they stop for long, the last one ends when the notes leave its chord."""
    own = [
        s
        for s in piece.sections
        if not s.automatic and (s.chord or s.no_chord or s.symbol or s.numeral or s.label)
    ]
    notes = sorted(
        (n for part in piece.parts if not part.percussion for n in part.notes), key=attrgetter("start")
    )
    starts = [note.start for note in notes]
    # Under a melody alone, a chord symbol holds whatever the melody does.
    is_melody = len(set(starts)) > 0.8 * len(starts)
    result = []
    for section, following in zip(own, [*own[1:], None], strict=False):
        first, last = piece.measure_index(section.start), piece.measure_index(section.end - 1)
        patience = _SPARSE_MEASURES if (following and following.start == section.end) or is_melody else 0
        if section.chord and last - first >= patience and not (is_melody and section.symbol and len(own) > 1):
            beat = max(int(piece.measures[first].meter.beat_quarters * piece.resolution), 1)
            for tick in range(section.start + beat, section.end, beat):
                struck = notes[bisect_left(starts, tick) : bisect_left(starts, tick + beat)]
                inside = sum(
                    note.duration for note in struck if note.midi % 12 in section.chord.pitch_classes
                )
                if inside < _FITTING * sum(note.duration for note in struck):
                    section = replace(section, end=struck[0].start)
                    break
        result.append(section)
    return result


def merged(
    given: list[Section], found: list[Section], original: list[Section]
) -> tuple[list[Section], list[bool]]:
    """All the sections in order, and for each whether it still needs a numeral."""
    sections = [_with_key(section, _overlapping(found, section)) for section in given]
    blocking = [
        section
        for section in sections
        if section.chord or section.no_chord or section.symbol or section.numeral
    ]
    marks = {
        section.start: section
        for section in sections
        if not (section.chord or section.no_chord or section.symbol or section.numeral)
    }
    sections = list(blocking)
    for section in found:
        start = section.start
        for other in [*_overlapping(blocking, section), replace(section, start=section.end)]:
            if start < other.start:
                sections.append(replace(section, start=start, end=other.start))
            start = other.end
    sections.sort(key=attrgetter("start"))
    for kept in (*marks.values(), *(s for s in original if s.figures)):
        _keep_marks(sections, kept)
    return sections, [not section.numeral and not section.carried for section in sections]


def _overlapping(sections: list[Section], other: Section) -> list[Section]:
    first = bisect_right(sections, other.start, key=attrgetter("end"))
    return sections[first : bisect_left(sections, other.end, key=attrgetter("start"))]


def _with_key(section: Section, found: list[Section]) -> Section:
    """A chord symbol has only its key signature's key, and takes the analyser's."""
    if not found or (section.key and (section.numeral or section.label or not section.symbol)):
        return section
    time: Counter[int] = Counter()
    for index, other in enumerate(found):
        time[index] = min(other.end, section.end) - max(other.start, section.start)
    best = found[time.most_common(1)[0][0]]
    assert best.key
    is_modal = (
        section.key and section.key.mode not in ("major", "minor") and section.key.tonic == best.key.tonic
    )
    return replace(
        section, key=section.key if is_modal else best.key, confidence=best.confidence
    ).with_function()


def _keep_marks(sections: list[Section], kept: Section) -> None:
    """Figured bass and phrase marks stay on their beat, which may split a section."""
    index = bisect_right(sections, kept.start, key=attrgetter("start")) - 1
    if index < 0 or sections[index].end <= kept.start:
        following = sections[index + 1].start if index + 1 < len(sections) else kept.end
        sections.insert(index + 1, Section(kept.start, min(kept.end, following), key=kept.key))
        index += 1
    elif sections[index].start < kept.start:
        section = sections[index]
        sections[index : index + 1] = [
            replace(section, end=kept.start),
            section.continued(kept.start, section.end),
        ]
        index += 1
    section = sections[index]
    sections[index] = replace(
        section,
        figures=kept.figures or section.figures,
        cadence=section.cadence or ("" if kept.figures else kept.cadence),
    )
