"""A piece as a music21 score, with note values, beams and accidentals, and as yet no labels."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from math import lcm
from statistics import median
from typing import Any

from music21 import (
    bar,
    chord,
    clef,
    duration,
    exceptions21,
    instrument,
    key,
    layout,
    metadata,
    meter,
    note,
    pitch,
    repeat,
    spanner,
    stream,
    tempo,
    tie,
)
from music21.common import opFrac

from ..errors import Log
from ..labels.spelling import spelled_parts
from ..model import KeySignature, Measure, Note, Part, Piece
from ..model.pitch import LETTERS
from ..model.timeline import rescaled
from .quantising import GRID_TICKS, cell_edges, quantised_parts
from .voices import Group, Stroke, legato, staves_of, strokes, voices_of

_SHORTEST = Fraction(1, 128)
_JUMPS = {
    "segno": repeat.Segno,
    "coda": repeat.Coda,
    "fine": repeat.Fine,
    "da_capo": repeat.DaCapo,
    "dal_segno": repeat.DalSegno,
}


def prepared(piece: Piece, log: Log) -> Piece:
    """The piece that the score will show: on a grid, spelled, and without drums."""
    if any(part.percussion and part.notes for part in piece.parts):
        log.warn("drums-left-out", "drum parts are left out of a new score")
    if lost := piece.unkept + piece.unplayed:
        message = f"a new score has the notes and harmony, without the {', '.join(lost)} of this one"
        log.warn("notation-lost", message)
    if len({measure.mc for measure in piece.measures}) < len(piece.measures):
        # Repeats that were played out are written out.
        first = 0 if piece.lead_in(0) else 1
        measures = [
            replace(m, mc=index + 1, number=str(index + first)) for index, m in enumerate(piece.measures)
        ]
        piece = replace(piece, measures=measures)
    piece = replace(piece, parts=[part for part in piece.parts if not part.percussion] or [Part()])
    parts = quantised_parts(piece)
    piece = rescaled(replace(piece, parts=parts), lcm(piece.resolution, GRID_TICKS))
    # A second pass makes exact what the file's own ticks could only come close to.
    piece = replace(piece, parts=quantised_parts(piece))
    if not piece.signatures and (home := next((s.key for s in piece.sections if s.key), None)):
        piece.signatures = [
            KeySignature(0, home.signature, home.mode if home.mode in ("major", "minor") else "")
        ]
    return replace(piece, parts=spelled_parts(piece))


def engraved(piece: Piece, log: Log) -> Any:
    """`piece` has been `prepared`."""
    score = stream.Score()
    score.insert(0, metadata.Metadata(title=piece.title or None, composer=piece.composer or None))
    edges = cell_edges(piece)
    for part in piece.parts:
        rows = staves_of(part)
        staves = [stream.PartStaff() if len(rows) > 1 else stream.Part() for _ in rows]
        for staff, notes in zip(staves, rows, strict=True):
            sound = instrument.Instrument()
            sound.partName, sound.midiProgram = part.name, part.program
            staff.insert(0, sound)
            _fill_staff(staff, notes, piece, edges, log)
            if not score.parts:
                _add_directions(staff, piece)
            _add_barlines(staff, piece)
            score.insert(0, staff)
        if len(staves) > 1:
            score.insert(0, layout.StaffGroup(staves, name=part.name, symbol="brace", barTogether=True))
    return score


def _fill_staff(staff: Any, notes: list[Note], piece: Piece, edges: list[int], log: Log) -> None:
    voices, changed = voices_of(legato(notes, piece.resolution) if piece.addressing == "played" else notes)
    if changed:
        log.warn_once(
            "notes-simplified", "some notes are shortened, or grace notes left out, to fit four voices"
        )
    signature, sharps, time = key.KeySignature(0), None, None
    for index, measure in enumerate(piece.measures):
        box = stream.Measure(number=measure.mc - (piece.measures[0].number == "0"))
        if not index:
            low = notes and median(item.midi for item in notes) < 60
            box.insert(0, clef.BassClef() if low else clef.TrebleClef())
        stated = piece.signature_at(measure.end - 1)
        if stated and stated[1:] != sharps:
            sharps, signature = stated[1:], key.KeySignature(stated.sharps)
            box.insert(0, signature.asKey(stated.mode) if stated.mode in key.modeSharpsAlter else signature)
        if not index or measure.meter != piece.measures[index - 1].meter:
            box.insert(0, time := meter.TimeSignature("{}/{}".format(*measure.meter)))
        box.paddingLeft = piece.quarters(piece.lead_in(index))
        box.paddingRight = max(measure.meter.quarters - piece.quarters(measure.length) - box.paddingLeft, 0)
        rows = [list(strokes(voice, measure, edges, piece.resolution)) for voice in voices]
        rows = [row for row in rows if any(stroke.group for stroke in row)]
        rows.sort(
            key=lambda row: -median(n.midi for stroke in row if stroke.group for n in stroke.group.notes)
        )
        for number, row in enumerate(rows or [list(strokes([], measure, edges, piece.resolution))], 1):
            holder = stream.Voice(id=number) if len(rows) > 1 else box
            _fill_voice(holder, row, piece, measure, time, box.paddingLeft)
            if holder is not box:
                box.insert(0, holder)
        box.makeAccidentals(
            useKeySignature=signature,
            cautionaryNotImmediateRepeat=False,
            cautionaryPitchClass=False,
            inPlace=True,
        )
        # insert() would measure the whole staff each time.
        staff.coreInsert(opFrac(piece.quarters(measure.start)), box, ignoreSort=True)
    staff.coreElementsChanged()


def _fill_voice(
    holder: Any, row: list[Stroke], piece: Piece, measure: Measure, time: Any, padding: Any
) -> None:
    items = []
    for (tuplet, _), run in groupby(row, lambda stroke: (stroke.tuplet, stroke.tuplet and stroke.cell)):
        made = [item for stroke in run for item in _items(stroke, piece.resolution)]
        timed = [item for item in made if not item.duration.isGrace]
        if tuplet and timed:
            timed[-1].duration.tuplets[0].type = "stop"
            timed[0].duration.tuplets[0].type = "start" if len(timed) > 1 else "startStop"
        items += made
    for item in items:
        holder.coreAppend(item)
    holder.coreElementsChanged()
    timed = [item for item in items if not item.duration.isGrace]
    if len(timed) == 1 and timed[0].isRest:
        timed[0].fullMeasure = piece.quarters(measure.length) == measure.meter.quarters
    if piece.quarters(measure.length) <= measure.meter.quarters:
        # music21 cannot beam every meter; flags are still right.
        with contextlib.suppress(exceptions21.Music21Exception):
            for item, beams in zip(timed, time.getBeams(timed, measureStartOffset=padding), strict=True):
                if beams and not item.isRest:
                    item.beams = beams


def _items(stroke: Stroke, resolution: int) -> Iterator[Any]:
    group = stroke.group
    if group and stroke.start == group.start:
        yield from (_sounding(notes, duration.Duration(0.5)).getGrace() for notes in group.graces)
    actual, normal = stroke.tuplet or (1, 1)
    written = Fraction((stroke.end - stroke.start) * actual, resolution * normal)
    values = _values(round(written / _SHORTEST) * _SHORTEST)
    for index, value in enumerate(values):
        length = duration.Duration(value)
        if stroke.tuplet:
            length.appendTuplet(
                duration.Tuplet(actual, normal, durationActual=length.type, durationNormal=length.type)
            )
        if group is None:
            # Left to decide for itself, a rest searches the whole score for its meter.
            yield note.Rest(duration=length, fullMeasure=False)
        else:
            yield _tied(
                group,
                length,
                bool(index or stroke.start > group.start),
                index + 1 < len(values) or stroke.end < group.end,
            )


def _values(quarters: Fraction) -> list[Fraction]:
    """Plain and dotted note values that add up to a length."""
    values = []
    plain = Fraction(8)
    while quarters > 0:
        if plain <= quarters:
            values.append(plain * 3 / 2 if quarters >= plain * 3 / 2 and quarters < 2 * plain else plain)
            quarters -= values[-1]
        else:
            plain /= 2
    return values


def _sounding(notes: list[Note], length: Any) -> Any:
    heads = []
    for item in sorted(notes, key=lambda item: item.midi):
        assert item.pitch
        spelled = item.pitch.simplified(2)
        height = pitch.Pitch(
            step=LETTERS[spelled.step], octave=spelled.octave(item.midi), accidental=spelled.alter or None
        )
        heads.append(note.Note(height, duration=length))
    return heads[0] if len(heads) == 1 else chord.Chord(heads, duration=length)


def _tied(group: Group, length: Any, from_before: bool, onward: bool) -> Any:
    item = _sounding(group.notes, length)
    if from_before or onward:
        for head in item.notes if item.isChord else [item]:
            head.tie = tie.Tie("continue" if from_before and onward else "start" if onward else "stop")
    return item


def _add_directions(staff: Any, piece: Piece) -> None:
    boxes = list(staff.getElementsByClass(stream.Measure))
    shown = 0.0
    for change in piece.tempos:
        speed = 60e6 / change.microseconds
        # A performance has a tempo event for every breath.
        if change.tick < piece.end and abs(speed - shown) > 0.15 * shown:
            index, offset = piece.locate(change.tick)
            mark = tempo.MetronomeMark(number=max(round(speed), 1))
            mark.placement = "above"
            boxes[index].insert(int(offset), mark)
            shown = speed
    for box, measure in zip(boxes, piece.measures, strict=True):
        for name, sign in _JUMPS.items():
            if getattr(measure, name):
                box.insert(0 if name in ("segno", "coda") else piece.quarters(measure.length), sign())
        if measure.to_coda:
            box.insert(piece.quarters(measure.length), repeat.Coda("To Coda").getTextExpression())


def _add_barlines(staff: Any, piece: Piece) -> None:
    pairs = list(zip(staff.getElementsByClass(stream.Measure), piece.measures, strict=True))
    pairs[-1][0].rightBarline = bar.Barline("final")
    for box, measure in pairs:
        if measure.repeat_start:
            box.leftBarline = bar.Repeat("start")
        if measure.repeat_times:
            box.rightBarline = bar.Repeat("end", measure.repeat_times if measure.repeat_times > 2 else None)
    for endings, run in groupby(pairs, lambda pair: pair[1].endings):
        if endings:
            staff.insert(0, spanner.RepeatBracket([box for box, _ in run], number=list(endings)))
