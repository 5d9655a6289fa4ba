"""A MIDI file as a piece, with its HarmonicMIDI, or else with the chords of its text or XF events."""

from dataclasses import replace

from ...errors import Log
from ...model import Mark, Piece
from ...options import Options
from ...storage import limits
from .extension import own_markers, stripped
from .harmony_reader import HarmonyReader
from .music import Music
from .smf import LYRIC, MARKER, TEXT, TRACK_NAME, Smf, decoded_text, parse
from .smpte import is_smpte, metrical
from .timing import read_measures, read_signatures, read_tempos

_MOST_SONGS_APART = 16
"""Tracks of lyrics without notes, for each of which all parts are searched."""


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
    harmony = HarmonyReader(smf, log)
    music = Music(smf, harmony, log)
    piece.parts = music.parts
    names = [event.payload for event in smf.tracks[0].metas if event.meta_type == TRACK_NAME]
    piece.title = decoded_text(names[0]) if names else ""
    piece.measures = harmony.measure_map()
    if not piece.measures:
        piece.addressing = "played"
        # A release or an end of track just past the last barline does not make another measure.
        last_onset = max((player.part.notes[-1].start for player in music.players), default=0)
        piece.measures = read_measures(smf, max(smf.end - piece.resolution // 8, last_onset + 1))
    left: dict[tuple[int, str], str] | None = None
    if harmony.types.hmidi is None:
        from ...labels.resolve import resolve_labels
        from .texts import foreign_labels

        labels, left = foreign_labels(smf, piece, options, log)
        piece.sections = resolve_labels(piece, labels, log, replace(options, part=None))
    else:
        harmony.describe(piece)
        piece.sections = harmony.sections(min(smf.end, piece.end) or piece.end)
    piece.marks = _inside(music.marks or [], piece.end)
    piece.tempos_as_played = any(mark.kind == "gradual-tempo" for mark in piece.marks)
    for part in piece.parts:
        part.marks = _inside(part.marks, piece.end)
    if len(music.links) < len(music.parts) or (music.marks is None and own_markers(smf)):
        _read_events(piece, smf, music, left, options)
    return piece


def _inside(marks: list[Mark], end: int) -> list[Mark]:
    return [mark if mark.end <= end else mark._replace(end=end) for mark in marks if mark.start <= end]


def _read_events(
    piece: Piece, smf: Smf, music: Music, left: dict[tuple[int, str], str] | None, options: Options
) -> None:
    """The marks and lyrics that no record gave. `left` is what remains of the texts that held chords."""
    from . import marks

    played = [player for index, player in enumerate(music.players) if index not in music.links]
    for player in played:
        player.part.marks = marks.control_marks(player, piece.end)
    if not any(event.data[1] in (TEXT, LYRIC, MARKER) for track in smf.sequence for event in track.metas):
        return
    from .texts import foreign_labels, sung_events

    if left is None:
        # The file's own chords stay in it when ours are added.
        left = foreign_labels(stripped(smf), piece, options, Log())[1]
    if music.marks is None:
        piece.marks = marks.rehearsal_marks(own_markers(smf), left, piece.end)
    recorded = {music.players[index].track for index in music.links}
    singers = [player for player in played if not player.part.percussion]
    songs = [(track, events) for track, events in sung_events(smf, left).items() if track not in recorded]
    for turn, (track, events) in enumerate(songs):
        parts = [player.part for player in singers if player.track == track]
        parts = parts or [player.part for player in singers if turn < _MOST_SONGS_APART]
        if not marks.add_lyrics(events, left, parts, piece):
            piece.unkept = ["lyrics that have no note"]
