"""A MuseScore file as a piece."""

from collections import defaultdict
from math import lcm
from operator import attrgetter
from typing import NamedTuple

from ...errors import InputError, Log
from ...labels.plain_text import labels_in_text
from ...labels.resolve import RawLabel, resolve_labels
from ...model import Part, Piece
from ...model.repeats import playing_order
from ...model.timeline import usable_resolution
from ...options import Options
from ...playback.jumps import read_jump_words
from ...playback.marking import Marking, settle_marks
from ...playback.similes import Simile, repeat_notes, repeated_labels
from ...playback.sounding import silence_tablature_doubles
from ...storage import limits
from .container import Score, opened_score
from .description import describe
from .keys import Player, score_signatures
from .labels import WORDS, plain_texts, score_labels
from .marks import read_marks
from .measures import mark_endings, read_measures
from .parts import Staff, read_parts
from .playing import apply_dynamics, apply_ottavas, marks_of, read_tempos, similes_of
from .staff_reader import StaffReader
from .values import Clock, integer, plain_text


class _Music(NamedTuple):
    piece: Piece
    labels: list[RawLabel]
    players: list[Player]
    markings: list[Marking]


def read(data: bytes, options: Options, log: Log) -> Piece:
    piece, labels, typed = _marked(data, options, log)
    piece.sections = resolve_labels(piece, labels + typed, log, options)
    return piece


def read_music(data: bytes, log: Log) -> tuple[Piece, list[RawLabel]]:
    """The piece without its sections, and its harmonies and figures."""
    return _marked(data, Options(), log)[:2]


def _marked(data: bytes, options: Options, log: Log) -> tuple[Piece, list[RawLabel], list[RawLabel]]:
    """With the labels typed as text, last."""
    piece, labels, players, markings = _music(opened_score(data, log), log)
    texts = list(plain_texts(players))
    typed = labels_in_text(piece, texts, labels, options, log)
    settle_marks(piece, markings, texts, typed)
    return piece, labels, typed


def _music(score: Score, log: Log) -> _Music:
    parts, instruments, staves = read_parts(score.element)
    piece, readers = _read_staves(score, staves)
    piece.parts = parts
    by_part: defaultdict[int, list[StaffReader]] = defaultdict(list)
    for reader in readers:
        by_part[reader.staff.part].append(reader)
        _report(reader, piece, log)
        apply_ottavas(reader, piece, log)
    players = [Player(instrument, by_part[index], score) for index, instrument in enumerate(instruments)]
    piece.tempos, piece.signatures = read_tempos(readers), score_signatures(players, piece, log)
    similes = [simile for reader in readers for simile in similes_of(reader, piece)]
    markings = [read_marks(piece, index, player) for index, player in enumerate(players)]
    _collect_notes(piece, players, similes)
    mark_endings(piece, (line for reader in readers for line in reader.lines if line.element.tag == "Volta"))
    if not any(measure.jumps_back for measure in piece.measures):
        # MuseScore does not play a "D.C. al Fine" that was typed as text, but a musician does.
        for tick, element in marks_of(readers, *WORDS):
            read_jump_words(piece.measure_at(tick), plain_text(element.find("text")))
    piece.order = playing_order(piece.measures, log)
    describe(piece, score.element, any(reader.chords.has_silent_notes for reader in readers))
    labels = list(score_labels(piece, players))
    return _Music(piece, [label for label, _ in labels] + repeated_labels(labels, similes), players, markings)


def _read_staves(score: Score, staves: list[Staff]) -> tuple[Piece, list[StaffReader]]:
    """A file does not say how fine its rhythms are. Its tuplets nearly always tell; else it is read twice."""
    top = score.element.find("Staff")
    if top is None:
        raise InputError("the score has no staves")
    division = integer(score.element.find("Division"), 1, 10**6, 480)
    counts = {element.text: element for element in score.element.iter("actualNotes")}
    needed = 1
    for element in counts.values():
        needed = lcm(needed, integer(element, 1, 9999, 1))
        limits.require_at_most(needed, limits.RESOLUTION, "divisions of a quarter note")
    while True:
        clock = Clock(usable_resolution(needed))
        piece = Piece(clock.resolution, read_measures(top, clock))
        readers = [StaffReader(staff, piece.measures, clock, division) for staff in staves]
        for reader in readers:
            reader.read()
            limits.require_at_most(sum(len(other.chords.notes) for other in readers), limits.NOTES, "notes")
        if clock.is_exact:
            return piece, readers
        needed = lcm(needed, clock.needed)
        limits.require_at_most(needed, limits.RESOLUTION, "divisions of a quarter note")


def _report(reader: StaffReader, piece: Piece, log: Log) -> None:
    if len(reader.staff.measures) > len(reader.measures):
        cause = "a lower staff has more measures than the top one"
        raise InputError(cause, f"line {reader.staff.measures[len(reader.measures)].sourceline}")
    if reader.chords.microtones:
        message = "a microtonal accidental or tuning is left out"
        log.warn_once("microtone", message, piece.place(reader.chords.microtones[0]))
    if reader.overfull:
        message = "the file has more notes here than the measure holds, so they overlap the next"
        log.warn_once("overfull-measure", message, f"measure {reader.overfull[0].number}")


def _collect_notes(piece: Piece, players: list[Player], similes: list[Simile]) -> None:
    tablature = set()
    for index, (part, player) in enumerate(zip(list(piece.parts), players, strict=True)):
        sounding = [reader for reader in player.readers if not reader.staff.mirrors]
        tablature |= {(index, reader.staff.number) for reader in sounding if reader.staff.is_tablature}
        part.notes = sorted(
            (note for reader in sounding for note in reader.chords.notes), key=attrgetter("start")
        )
        for note in part.notes:
            if not 1 <= note.staff <= part.staves:
                note.staff = min(max(note.staff, 1), part.staves)
        if own := [simile for simile in similes if simile.part == index]:
            repeat_notes(part.notes, own)
        apply_dynamics(part.notes, player.readers, player.score.version)
        if any(instrument.drums for instrument in player.instruments):
            _part_drums(piece, part, player)
    silence_tablature_doubles(piece.parts, tablature)


def _part_drums(piece: Piece, part: Part, player: Player) -> None:
    """A percussionist who changes between drums and pitched instruments becomes two parts."""
    drums = [note for note in part.notes if player.instrument_at(note.start).drums]
    for note in drums:
        note.pitch = None
    if len(drums) == len(part.notes):
        part.percussion |= bool(drums)
        return
    part.notes = [note for note in part.notes if not player.instrument_at(note.start).drums]
    part.percussion = False
    if drums:
        piece.parts.append(Part(f"{part.name} (unpitched)", drums, percussion=True, staves=0))
