"""The notes of a MIDI file: a part for each channel of each track, or two if it plays drums as well."""

from collections import defaultdict, deque

from ...errors import Log
from ...model import Note, Part
from ...storage import limits
from .smf import DRUM_CHANNEL, TRACK_NAME, Smf, decoded_text
from .synthesiser import Synthesiser, port_of

# All Sound Off, All Notes Off, and the four changes of mode that include it.
_SILENCERS = (120, 123, 124, 125, 126, 127)
Origin = tuple[int, int]
"""The track of a Note On, and its index there."""
_Held = defaultdict[int, deque[Note]]


def read_parts(smf: Smf, log: Log) -> tuple[list[Part], list[list[Origin]]]:
    """The parts, and beside them where each of their notes comes from."""
    parts: dict[tuple[int, int, bool], Part] = {}
    origins: defaultdict[tuple[int, int, bool], list[Origin]] = defaultdict(list)
    programs: dict[int, int] = {}
    synthesiser = Synthesiser(smf)
    count = 0
    for number, track in enumerate(smf.sequence):
        name = ""
        first = 16 * port_of(track)
        changed = [synthesiser.is_ever_changed(first + channel) for channel in range(16)]
        held: list[_Held] = [defaultdict(deque) for _ in range(16)]
        for index, event in enumerate(track.events):
            tick, data, _ = event
            kind, channel = data[0] & 0xF0, data[0] & 0x0F
            if kind == 0x90 and data[2]:
                drums = channel == DRUM_CHANNEL
                if changed[channel]:
                    drums, shift = synthesiser.sound(first + channel, tick)
                    if shift % 12:
                        _warn_of_shift(channel, shift, f"track {number + 1}, tick {tick}", log)
                source = number, channel, drums
                if source not in parts:
                    parts[source] = Part(name, program=programs.get(channel, 0), percussion=drums)
                note = Note(tick, 0, data[1] & 0x7F, None, data[2] & 0x7F or 1)
                parts[source].notes.append(note)
                origins[source].append((number, index))
                held[channel][data[1]].append(note)
                count += 1
            elif kind in (0x80, 0x90):
                if waiting := held[channel].get(data[1]):
                    note = waiting.popleft()
                    note.duration = max(tick - note.start, 1)
            elif kind == 0xC0:
                programs[channel] = data[1] & 0x7F
            elif kind == 0xB0 and data[1] in _SILENCERS:
                _release(held[channel], tick)
            elif not name and event.meta_type == TRACK_NAME:
                name = decoded_text(event.payload)
        for keys in held:
            _release(keys, track.events[-1].tick)
        limits.require_at_most(count, limits.NOTES, "notes")
    order = sorted(parts)
    return [parts[source] for source in order], [origins[source] for source in order]


def _release(keys: _Held, tick: int) -> None:
    for waiting in keys.values():
        for note in waiting:
            note.duration = max(tick - note.start, 1)
    keys.clear()


def _warn_of_shift(channel: int, shift: int, place: str, log: Log) -> None:
    distance = "a semitone" if abs(shift) == 1 else f"{abs(shift)} semitones"
    message = f"channel {channel + 1} is tuned {distance} {'up' if shift > 0 else 'down'}"
    log.warn_once("channel-transposed", f"{message}; its notes are read as keyed, not as they sound", place)
