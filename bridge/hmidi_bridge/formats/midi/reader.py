"""A MIDI file as a piece, with its HarmonicMIDI, or else with the chords of its text or XF events."""

from dataclasses import replace

from ...errors import Log
from ...labels.resolve import resolve_labels
from ...model import Piece
from ...options import Options
from ...storage import limits
from .harmony_reader import HarmonyReader
from .notes import read_parts
from .smf import TRACK_NAME, Smf, decoded_text, parse
from .smpte import is_smpte, metrical
from .timing import read_measures, read_signatures, read_tempos


def read(data: bytes, options: Options, log: Log) -> Piece:
    return read_smf(parse(data, log), options, log)


def read_smf(smf: Smf, options: Options, log: Log) -> Piece:
    counts_frames, smf = is_smpte(smf), metrical(smf)
    piece = Piece(smf.division, tempos=read_tempos(smf), signatures=read_signatures(smf))
    limits.require_at_most(smf.end // piece.resolution, limits.QUARTERS, "quarter notes")
    if counts_frames and not piece.tempos:
        message = "the file counts SMPTE time and gives no tempo; its beats are taken at 120 a minute"
        log.warn("assumed-tempo", message)
    if len(smf.sequence) < len(smf.tracks):
        log.warn("type-2", f"only the first of the {len(smf.tracks)} sequences of this type 2 file is read")
    piece.parts, origins = read_parts(smf, log)
    names = [event.payload for event in smf.tracks[0].metas if event.meta_type == TRACK_NAME]
    piece.title = decoded_text(names[0]) if names else ""
    harmony = HarmonyReader(smf, log)
    piece.measures = harmony.measure_map()
    if not piece.measures:
        piece.addressing = "played"
        # A release or an end of track just past the last barline does not make another measure.
        last_onset = max((part.notes[-1].start for part in piece.parts), default=0)
        piece.measures = read_measures(smf, max(smf.end - piece.resolution // 8, last_onset + 1))
    if harmony.types.hmidi is None:
        from .texts import foreign_labels

        labels = foreign_labels(smf, piece, options, log)
        piece.sections = resolve_labels(piece, labels, log, replace(options, part=None))
        return piece
    for part, sources in zip(piece.parts, origins, strict=True):
        for note, source in zip(() if part.percussion else part.notes, sources, strict=False):
            note.pitch, note.role = harmony.marks[source]
    harmony.describe(piece)
    piece.sections = harmony.sections(min(smf.end, piece.end) or piece.end)
    return piece
