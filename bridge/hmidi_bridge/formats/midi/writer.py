"""A piece as a new type 1 MIDI file: a first track for time and harmony, then a track for each part."""

from operator import attrgetter, itemgetter

from ...errors import Log
from ...model import Note, Part, Piece
from ...model.timeline import rescaled, unfolded
from ...options import Options
from ...playback.chord_track import chord_part
from ...playback.notes import performed
from .harmony_writer import with_harmony
from .smf import END_OF_TRACK, PORT, TRACK_NAME, Event, Smf, Track, meta, serialise
from .synthesiser import DRUM_CHANNEL
from .timing import conductor_events

_FINEST_RESOLUTION = 0x7FFF
_ROUNDED_RESOLUTION = 30240
_CHANNELS = [channel for channel in range(16) if channel != DRUM_CHANNEL]


def write(piece: Piece, options: Options, log: Log) -> bytes:
    if piece.unplayed:
        log.warn("signs-not-played", f"notes are played as written, without {' and '.join(piece.unplayed)}")
    if piece.resolution > _FINEST_RESOLUTION:
        message = (
            f"the rhythms need {piece.resolution:,} ticks a quarter, more than MIDI has, and are rounded"
        )
        log.warn("rounded-time", message)
        piece = rescaled(piece, _ROUNDED_RESOLUTION)
    if options.repeats:
        piece = unfolded(piece)
    parts = [*piece.parts, chord_part(piece)] if options.chord_track else piece.parts
    named = [Event(0, meta(TRACK_NAME, piece.title.encode("utf-8", "replace")))] if piece.title else []
    tracks = [_ended(sorted(named + conductor_events(piece), key=attrgetter("tick")), piece.end)]
    notes: list[dict[int, Note]] = [{}]
    for part, (port, channel) in zip(parts, _channels(parts, log), strict=True):
        events, played = _part_events(part, performed(part, piece.resolution), port, channel)
        tracks.append(_ended(events, piece.end))
        notes.append({} if part.percussion else played)
    return serialise(with_harmony(Smf(1, piece.resolution, tracks), piece, notes, options, log))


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
    users = dict.fromkeys(range(16), 0)
    result: list[tuple[int | None, int]] = []
    for part in parts:
        channel = (
            DRUM_CHANNEL if part.percussion else _CHANNELS[programs.index(part.program) % len(_CHANNELS)]
        )
        if users[channel] and spare and not part.percussion:
            channel = spare.pop(0)
        result.append((0 if part.percussion else users[channel] % 128, channel))
        users[channel] += 1
    return result


def _part_events(
    part: Part, notes: list[Note], port: int | None, channel: int
) -> tuple[list[Event], dict[int, Note]]:
    """The track's events, and the note of each Note On by its index."""
    events = [Event(0, meta(TRACK_NAME, part.name.encode("utf-8", "replace")))]
    if port is not None:
        events.append(Event(0, meta(PORT, bytes((port,)))))
    events.append(Event(0, bytes((0xC0 | channel, part.program))))
    # Releases come first in the list, and so first at each tick.
    moves = [(note.start + note.duration, 0x80, 0x40, note) for note in notes]
    moves += [(note.start, 0x90, note.velocity, note) for note in notes]
    moves.sort(key=itemgetter(0))
    played = {index: move[3] for index, move in enumerate(moves, len(events)) if move[1] == 0x90}
    events += [
        Event(tick, bytes((status | channel, note.midi, force))) for tick, status, force, note in moves
    ]
    return events, played
