"""A MusicXML score as a piece."""

import re
from operator import attrgetter
from typing import Literal

from ...errors import InputError, Log
from ...labels.plain_text import labels_in_text
from ...labels.resolve import RawLabel, resolve_labels
from ...model import Measure, Meter, Part, Piece
from ...model.repeats import playing_order
from ...notation.durations import measure_length
from ...options import Options
from ...playback.changes import settled
from ...playback.dynamics import remove_muted
from ...playback.marking import settle_marks
from ...playback.roadmap import Roadmap
from ...playback.similes import repeat_notes, repeated_labels
from ...playback.sounding import silence_tablature_doubles
from ...storage import limits
from ...storage.xmlfile import Element, text_of
from .container import PartMeasure, measures_by_part, score_root
from .movements import mark_movements
from .part_reader import PartReader
from .signs import barline_marks, inner_barlines, read_signs
from .similes import similes_of
from .values import decimal, program_of, resolution_for

_UNPLAYED = {"double": "octave doublings"}
_UNKEPT = {"cue": "cue notes", "harp-pedals": "harp pedals", "scordatura": "scordatura"}


def read(data: bytes, options: Options, log: Log) -> Piece:
    piece, readers = read_music(score_root(data, log), log)
    labels = [label for reader in readers for label in reader.labels]
    typed = finish_text(piece, readers, labels, options, log)
    if similes := [simile for reader in readers for simile in reader.similes]:
        staves = [staff for reader in readers for staff in reader.label_staves] + [1] * len(typed)
        typed += repeated_labels(list(zip(labels + typed, staves, strict=True)), similes)
    labels += typed
    piece.sections = resolve_labels(piece, labels, log, options)
    return piece


def finish_text(
    piece: Piece, readers: list[PartReader], labels: list[RawLabel], options: Options, log: Log
) -> list[RawLabel]:
    """The labels typed as text, beside the real `labels`. All other text becomes marks and lyrics."""
    texts = [text for reader in readers for text, _ in reader.marks.texts]
    typed = labels_in_text(piece, texts, labels, options, log)
    settle_marks(piece, [reader.marks.marking for reader in readers], texts, typed)
    return typed


def read_music(
    root: Element, log: Log, notes: Literal["plain", "with elements", "none"] = "plain"
) -> tuple[Piece, list[PartReader]]:
    """The piece without its sections, marks and lyrics, and what was found in each part."""
    contents = measures_by_part(root)
    limits.require_at_most(len(contents), limits.PARTS, "parts")
    if not any(measures for _, measures in contents):
        raise InputError("the score has no measures")
    piece = Piece(resolution_for(root))
    _read_credits(root, piece)
    listed = root.findall("part-list/score-part")
    by_id = {entry.get("id"): entry for entry in listed}
    # iReal Pro hangs each chord on a diamond note that is not music.
    is_chart = "ireal" in text_of(root.find("identification/encoding")).lower()
    has_offsets = next(root.iter("offset"), None) is not None
    readers = []
    for index, (name, _) in enumerate(contents):
        reader = PartReader(index, piece.resolution, log)
        reader.has_offsets = has_offsets
        reader.silent_heads |= {"diamond"} if is_chart else set()
        reader.elements, reader.skips_notes = [] if notes == "with elements" else None, notes == "none"
        entry = by_id.get(name, listed[index] if index < len(listed) and not name else None)
        piece.parts.append(_part(entry, name, reader))
        readers.append(reader)
    by_part = [measures for _, measures in contents]
    _read_measures(piece, readers, by_part)
    _check_numbers(piece.parts, by_part, log)
    piece.unkept = [name for tag, name in _UNKEPT.items() if next(root.iter(tag), None) is not None]
    _collect_notes(piece, readers)
    piece.tempos = settled(tempo for reader in readers for tempo in reader.marks.tempos)
    keyed = [r for r in readers if r.signatures and not piece.parts[r.index].percussion]
    piece.signatures = settled(min(keyed, key=attrgetter("transposes")).signatures) if keyed else []
    _read_roadmap(piece, readers, max(by_part, key=len), log)
    piece.unplayed = sorted({_UNPLAYED[str(element.tag)] for element in root.iter(*_UNPLAYED)})
    return piece, readers


def _read_credits(root: Element, piece: Piece) -> None:
    titles = [text_of(root.find(path)) for path in ("work/work-title", "movement-title")]
    credited = {
        text_of(c.find("credit-type")): text_of(c.find("credit-words")) for c in root.iterfind("credit")
    }
    creators = {item.get("type"): text_of(item) for item in root.iterfind("identification/creator")}
    piece.title = ": ".join(dict.fromkeys(filter(None, titles))) or credited.get("title", "")
    piece.composer = creators.get("composer") or credited.get("composer", "")
    piece.analyst = creators.get("analyst", "")


def _part(entry: Element | None, name: str, reader: PartReader) -> Part:
    if entry is None:
        return Part(id=name)
    part = Part(text_of(entry.find("part-name")), id=name)
    for instrument in entry.iterfind("midi-instrument"):
        if key := decimal(instrument.findtext("midi-unpitched")):
            reader.drum_keys[instrument.get("id", "")] = min(max(int(key) - 1, 0), 127)
    part.program = program_of(entry.find("midi-instrument/midi-program")) or 0
    reader.marks.instruments.read_list(entry)
    # Some programs hand out channel 10 to whichever part comes tenth.
    part.percussion = text_of(entry.find("midi-instrument/midi-channel")) == "10" and bool(
        reader.drum_keys or re.search("drum|perc|schlag|batter", part.name.lower())
    )
    return part


def _read_measures(piece: Piece, readers: list[PartReader], contents: list[list[PartMeasure]]) -> None:
    longest = max(contents, key=len)
    limits.require_at_most(len(longest), limits.MEASURES, "measures")
    tick = 0
    for index, (header, _) in enumerate(longest):
        measure = Measure(tick, 0, index + 1, header.get("number", "").strip()[:20] or str(index + 1))
        filled = 0
        try:
            for reader, measures in zip(readers, contents, strict=True):
                if index < len(measures):
                    filled = max(filled, reader.read_measure(measures[index].content, measure))
        except InputError as error:
            error.place = ", ".join(filter(None, (f"measure {measure.number}", error.place)))
            raise
        measure.meter = next((reader.meter for reader in readers if reader.meter), Meter())
        measure.length = measure_length(filled, measure.meter, piece.resolution)
        piece.measures.append(measure)
        tick = measure.end
        place = f"measure {measure.number}"
        limits.require_at_most(tick // piece.resolution, limits.QUARTERS, "quarter notes", place)
        limits.require_at_most(sum(len(reader.notes) for reader in readers), limits.NOTES, "notes", place)


def _check_numbers(parts: list[Part], contents: list[list[PartMeasure]], log: Log) -> None:
    """Parts are lined up by counting, which goes wrong where one leaves out measures."""
    longest = max(contents, key=len)
    for part, measures in zip(parts, contents, strict=True):
        for own, other in zip(measures, longest, strict=False) if len(measures) < len(longest) else ():
            if (number := other.header.get("number")) != own.header.get("number"):
                message = f"part {part.name or part.id!r} lacks measures, so its notes may come too early"
                log.warn_once("parts-differ", message, f"measure {number}")


def _read_roadmap(piece: Piece, readers: list[PartReader], longest: list[PartMeasure], log: Log) -> None:
    bars = piece.measures
    roadmap = Roadmap(piece, [tick for r in readers for tick in inner_barlines(r.marks.signs)], log)
    for reader in readers:
        read_signs(reader.marks.signs, roadmap)
        reader.marks.marking.marks += barline_marks(reader.marks.signs)
    roadmap.settle()
    mark_movements(piece, bars, longest, log)
    piece.order = playing_order(piece.measures, log)


def _finish_notes(piece: Piece, reader: PartReader) -> None:
    for note, bar in reader.graces:
        note.closes_measure = note.start >= bar.end
    reader.notations.finish(sorted(reader.notes + reader.drums, key=attrgetter("start")))
    if reader.styles:
        reader.similes = similes_of(reader.styles, piece, reader.index, reader.notes + reader.drums)
    for notes in (reader.notes, reader.drums):
        notes.sort(key=attrgetter("start"))
        reader.ties.finish(notes)
        if reader.similes:
            repeat_notes(notes, reader.similes)
        reader.marks.dynamics.apply(notes)


def _collect_notes(piece: Piece, readers: list[PartReader]) -> None:
    for part, reader in zip(list(piece.parts), readers, strict=True):
        part.notes = reader.notes or reader.drums
        part.staves = max(reader.staves, max((note.staff for note in part.notes), default=1))
        _finish_notes(piece, reader)
        if reader.notes and reader.drums:
            piece.parts.append(Part(f"{part.name} (unpitched)", reader.drums, percussion=True, staves=0))
        is_unpitched = bool(reader.drums) or (reader.skips_notes and reader.clefs.get(1) == "percussion")
        part.percussion = part.percussion or (is_unpitched and not reader.notes)
    remove_muted(piece)
    tablature = {(r.index, staff) for r in readers for staff, sign in r.clefs.items() if sign == "TAB"}
    silence_tablature_doubles(piece.parts, tablature)
