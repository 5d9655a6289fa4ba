"""The page of each part of a piece that has been transcribed."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from operator import attrgetter

from ...errors import Log
from ...model import Measure, Part, Piece
from ...model.pitch import simplest_fifths
from .lines import lines_of
from .links import slides, slurs, tie
from .looks import Accidentals, Middles, hide_rests, set_accidentals, set_stems
from .page import Item, Page, Row, Setting, Value
from .rhythm import REST, Frame, values_of
from .rows import RowMaker


def pages(piece: Piece, log: Log) -> Iterator[Page]:
    """One at a time, so that a large score need not be held whole."""
    frames = [
        Frame(m.meter, piece.resolution, piece.lead_in(i), m.length) for i, m in enumerate(piece.measures)
    ]
    for part in piece.parts:
        yield _page(part, piece, frames, log)


def settings_of(part: Part, piece: Piece) -> list[Setting]:
    """A change inside a measure is shown at its start."""
    changes = [mark for mark in part.marks if mark.kind == "transposition"]
    settings = []
    for measure in piece.measures:
        index = bisect_left(changes, measure.end, key=attrgetter("start"))
        semitones = changes[index - 1].value if index else 0
        fifths, signature = simplest_fifths(semitones), piece.signature_at(measure.end - 1)
        sharps = (signature.sharps if signature else 0) - fifths
        if fifths and abs(sharps) > 7 and abs(fifths + (turn := 12 if sharps > 0 else -12)) <= 12:
            sharps, fifths = sharps - turn, fifths + turn
        mode = signature.mode if signature else ""
        has_key = signature is not None or fifths != 0
        settings.append(
            Setting() if part.percussion else Setting(sharps if has_key else None, mode, semitones, fifths)
        )
    return settings


def _page(part: Part, piece: Piece, frames: Sequence[Frame], log: Log) -> Page:
    page = Page(part, settings_of(part, piece), [])
    maker = RowMaker(piece, frames, page.settings, part.percussion, log)
    lines = lines_of(part)
    made = [list(maker.rows(line)) for line in lines]
    flat = [[item for items in rows for item in items] for rows in made]
    tie(flat, piece)
    page.slurs = list(slurs([mark for mark in part.marks if mark.kind == "slur"], flat))
    page.slides = list(slides(flat))
    middles = Middles(part)
    accidentals: Accidentals = {}
    for index, (measure, frame) in enumerate(zip(piece.measures, frames, strict=True)):
        rows = [
            Row(line.staff, line.voice, own[index])
            for line, own in zip(lines, made, strict=True)
            if own[index]
        ]
        page.measures.append(_arranged(rows, part, middles, measure, frame))
        accidentals = set_accidentals(page.measures[-1], page.settings[index].sharps or 0, accidentals)
    return page


def _arranged(rows: list[Row], part: Part, middles: Middles, measure: Measure, frame: Frame) -> list[Row]:
    """With rests and stems, and a first voice on every staff."""
    shown: dict[int, list[Row]] = {staff: [] for staff in range(1, part.staves + 1)}
    used = set()
    for row in rows:
        staves = {item.staff for item in row.items if item.heads} if part.staves > 1 else {1}
        used |= staves
        staff = min(staves) if len(staves) == 1 else row.staff
        for item in row.items if staff != row.staff else ():
            item.staff = staff
        shown[staff].append(row)
    for staff, own in shown.items():
        if len(own) > 1:
            hide_rests(own, int(min(float(measure.meter.beat_quarters), 1.5) * frame.resolution))
        set_stems(own, staff, middles, part.percussion)
        free = min({1, 2, 3, 4, 5} - {row.voice for row in rows if row.staff == staff})
        if free == 1 or (staff not in used and free < 5):
            rows.append(Row(staff, free, _rests(measure, frame, staff, staff in used)))
    return sorted(rows, key=lambda row: row[:2])


def _rests(measure: Measure, frame: Frame, staff: int, hidden: bool) -> list[Item]:
    if measure.length * measure.meter.unit == 4 * measure.meter.beats * frame.resolution:
        return [Item(measure.start, Value(0, measure.length, 0), [], staff, hidden, fills_measure=True)]
    values = values_of(frame, (0, measure.length), (REST,))
    return [Item(measure.start + value.offset, value, [], staff, hidden) for _, value in values]
