"""A piece as a new type 1 MIDI file: a first track for time and harmony, then a track for each part."""

from collections import Counter
from operator import attrgetter, itemgetter

from ...errors import Log
from ...model import Part, Piece
from ...model.timeline import rescaled, unfolded
from ...options import Options
from ...playback.chord_track import chord_part
from ...playback.notes import performed
from ...playback.strokes import Stroke
from ...storage import limits
from . import written
from .controls import is_controlled, part_controls, rehearsal_markers
from .harmony_writer import with_harmony
from .smf import DRUM_CHANNEL, END_OF_TRACK, PORT, TRACK_NAME, Event, Smf, Track, meta, serialise
from .timing import conductor_events

_FINEST_RESOLUTION = 0x7FFF
_ROUNDED_RESOLUTION = 30240
_CHANNELS = [channel for channel in range(16) if channel != DRUM_CHANNEL]


def write(piece: Piece, options: Options, log: Log) -> bytes:
    if piece.unplayed:
        log.warn("signs-not-played", f"the MIDI file does not play {' or '.join(piece.unplayed)}")
    if piece.resolution > _FINEST_RESOLUTION:
        message = (
            f"the rhythms need {piece.resolution:,} ticks a quarter, more than MIDI has, and are rounded"
        )
        log.warn("rounded-time", message)
        piece = rescaled(piece, _ROUNDED_RESOLUTION)
    if not options.as_written and any(mark.kind == "gradual-tempo" for mark in piece.marks):
        from ...playback.gradual import with_played_tempos

        piece = with_played_tempos(piece)
    if options.repeats:
        piece = unfolded(piece)
    parts = [*piece.parts, chord_part(piece)] if options.chord_track else piece.parts
    named = [Event(0, meta(TRACK_NAME, piece.title.encode("utf-8", "replace")))] if piece.title else []
    markers = rehearsal_markers(piece, options)
    tracks = [_ended(sorted(named + conductor_events(piece) + markers, key=attrgetter("tick")), piece.end)]
    notes: list[dict[int, Stroke]] = [{}]
    packer, records = written.Packer(), {}
    if piece.marks and not options.plain:
        records[0] = written.encode_marks(piece.marks, markers, packer)
    room = limits.NOTES - sum(len(part.notes) for part in parts)
    for part, (port, channel) in zip(parts, _channels(parts, log), strict=True):
        performance = performed(part, piece, options.as_written, room)
        room -= max(len(performance.strokes) - len(part.notes), 0)
        controls = part_controls(part, performance.heads, piece, channel)
        if written.needs_record(part) and not options.plain:
            records[len(tracks)] = written.encode_part(part, performance, controls, packer)
        events, played = _part_events(part, performance.strokes, controls, port, channel)
        tracks.append(_ended(events, piece.end))
        notes.append({} if part.percussion else played)
    if not all(records.values()):
        log.warn("detail-lost", "the written notes are too many for the file, so some are only played")
    kept = {track: [record] for track, record in records.items() if record}
    return serialise(with_harmony(Smf(1, piece.resolution, tracks), piece, notes, kept, options, log))


def _ended(events: list[Event], end: int) -> Track:
    return Track([*events, Event(max(end, events[-1].tick), END_OF_TRACK)])


def _channels(parts: list[Part], log: Log) -> list[tuple[int | None, int]]:
    """Each part's port and channel. Past 15 parts, a channel number has one sound if it can."""
    pitched = [index for index, part in enumerate(parts) if not part.percussion]
    if len(pitched) <= len(_CHANNELS):
        channels = dict(zip(pitched, _CHANNELS, strict=False))
        return [(None, channels.get(index, DRUM_CHANNEL)) for index in range(len(parts))]
    programs = list(dict.fromkeys(parts[index].program for index in pitched))
    if len(programs) > len(_CHANNELS):
        log.warn("many-instruments", "there are more than 15 instruments; a player must know MIDI ports")
    spare = _CHANNELS[len(programs) :]
    channels = dict.fromkeys(range(len(parts)), DRUM_CHANNEL)
    # Those that pedal or change their sound are the first to get a channel to themselves.
    taken: set[int] = set()
    for index in sorted(pitched, key=lambda index: not is_controlled(parts[index])):
        channel = _CHANNELS[programs.index(parts[index].program) % len(_CHANNELS)]
        moves = channel in taken or is_controlled(parts[index])
        channels[index] = channel = spare.pop(0) if moves and spare else channel
        taken.add(channel)
    users: Counter[int] = Counter()
    result: list[tuple[int | None, int]] = []
    for index, channel in channels.items():
        result.append((0 if parts[index].percussion else users[channel] % 128, channel))
        users[channel] += 1
    if len(programs) <= len(_CHANNELS) and any(
        users[channels[i]] > 1 and is_controlled(parts[i]) for i in pitched
    ):
        message = "parts that pedal or change their sound share a channel; a player must know MIDI ports"
        log.warn("many-instruments", message)
    return result


def _part_events(
    part: Part, strokes: list[Stroke], controls: list[Event], port: int | None, channel: int
) -> tuple[list[Event], dict[int, Stroke]]:
    """The track's events, and the stroke of each Note On by its index."""
    events = [Event(0, meta(TRACK_NAME, part.name.encode("utf-8", "replace")))]
    if port is not None:
        events.append(Event(0, meta(PORT, bytes((port,)))))
    events.append(Event(0, bytes((0xC0 | channel, part.program))))
    # At each tick the releases come first, as in this list, and the presses last.
    releases = [bytes((0x80 | channel, key, 0x40)) for key in range(128)]
    moves: list[tuple[int, bytes, Stroke | None]] = [(s.end, releases[s.midi], None) for s in strokes]
    moves += [(event.tick, event.data, None) for event in controls]
    moves += [(s.start, bytes((0x90 | channel, s.midi, s.velocity)), s) for s in strokes]
    moves.sort(key=itemgetter(0))
    played = {index: move[2] for index, move in enumerate(moves, len(events)) if move[2]}
    # Twice as fast as calling Event, which counts where there are two for every note.
    events += [tuple.__new__(Event, (tick, data, False)) for tick, data, _ in moves]
    return events, played
