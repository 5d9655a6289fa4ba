"""An analysis into an existing MIDI file, and out of it, with the file's own events untouched."""

from dataclasses import replace

from ...errors import Log
from ...model import Note, Piece
from ...model.timeline import rescaled, retimed
from ...options import Options
from . import codec
from .extension import find_types, free_types, stripped, with_events
from .harmony_reader import HarmonyReader
from .harmony_writer import with_harmony
from .music import Music
from .notes import read_parts
from .smf import Smf, meta, parse, serialise
from .smpte import RESOLUTION, Clock, is_smpte, metrical


def annotate(data: bytes, piece: Piece, options: Options, log: Log) -> bytes:
    original = parse(data, Log())
    smf = stripped(original)
    if options.chord_track:
        log.warn(
            "no-chord-track", "--chord-track is ignored: the notes of an existing MIDI file stay as they are"
        )
    piece = _on_frames(piece, Clock(smf), log) if is_smpte(smf) else _at_resolution(piece, smf.division, log)
    notes: list[dict[int, Note]] = [{} for _ in smf.sequence]
    origins = read_parts(metrical(smf), Log())[1]
    music = _written_music(original)
    if options.as_written and music:
        message = (
            "--as-written is ignored: the notes of an existing MIDI file stay as they are; convert takes it"
        )
        log.warn("not-as-written", message)
    for index, (part, sources) in enumerate(zip(piece.parts, origins, strict=True)):
        struck = part.notes
        if music and index in music.links:
            struck = _as_struck(part.notes, music.links[index], music.players[index].part.notes)
        for note, (track, place) in zip(() if part.percussion else struck, sources, strict=False):
            notes[track][place] = note
    result = with_harmony(smf, piece, notes, music.records if music else {}, options, log)
    return serialise(_with_unknown_events(result, original, free_types(smf)[0]))


def _written_music(smf: Smf) -> Music | None:
    if find_types(smf).detail is None or is_smpte(smf):
        return None
    harmony = HarmonyReader(smf, Log())
    return Music(smf, harmony, Log()) if harmony.written else None


def _as_struck(written: list[Note], links: list[int], played: list[Note]) -> list[Note]:
    """The played notes with the spellings and roles of the written ones. An ornament's keep their own."""
    struck = [replace(note, role="") if note.role else note for note in played]
    for note, link in zip(written, links, strict=True):
        struck[link].pitch, struck[link].role = note.pitch, struck[link].role or note.role
    return struck


def _at_resolution(piece: Piece, resolution: int, log: Log) -> Piece:
    inexact = next((s for s in piece.sections if s.start * resolution % piece.resolution), None)
    if inexact:
        message = f"labels between the file's {resolution} ticks a quarter go to the nearest tick"
        log.warn("rounded-time", message, piece.place(inexact.start))
    return rescaled(piece, resolution)


def _on_frames(piece: Piece, clock: Clock, log: Log) -> Piece:
    """The piece with its labels where they will be read back from a file in SMPTE time."""

    def stored(tick: int) -> int:
        return clock.tick(clock.file_tick(tick))

    piece = _at_resolution(piece, RESOLUTION, log)
    if inexact := next((s for s in piece.sections if stored(s.start) != s.start), None):
        message = "labels between the ticks of the file's SMPTE time go to the nearest tick"
        log.warn("rounded-time", message, piece.place(inexact.start))
    moved = retimed(replace(piece, parts=[]), stored)
    return replace(piece, sections=moved.sections, measures=(moved if piece.has_pulse else piece).measures)


def _with_unknown_events(smf: Smf, original: Smf, new_type: int) -> Smf:
    """A later HarmonicMIDI's subtypes are not ours to replace."""
    old_type = find_types(original).hmidi
    tracks = []
    for track, old in zip(smf.tracks, original.tracks, strict=True):
        unknown = [
            (event.tick, [meta(new_type, event.payload)])
            for event in old.events
            if old_type
            and event.meta_type == old_type
            and event.payload
            and event.payload[0] not in codec.TITLES
        ]
        tracks.append(replace(track, events=with_events(track.events, unknown, {})) if unknown else track)
    return replace(smf, tracks=tracks)


def strip(data: bytes, log: Log) -> bytes:
    smf = parse(data, log)
    clean = stripped(smf)
    if clean == smf:
        log.warn("nothing-to-strip", "the file has no HarmonicMIDI")
        return data
    return serialise(clean)
