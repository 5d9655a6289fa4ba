"""The notes of a MIDI file: a part for each channel of each track."""

from collections import defaultdict, deque

from ...model import Note, Part
from ...storage import limits
from .smf import TRACK_NAME, Smf, decoded_text

DRUM_CHANNEL = 9
_XG_DRUM_BANKS = (120, 126, 127)
Origin = tuple[int, int]
"""The track of a Note On, and its index there."""


def read_parts(smf: Smf) -> tuple[list[Part], list[list[Origin]]]:
    """The parts, and beside them where each of their notes comes from."""
    parts: dict[tuple[int, int], Part] = {}
    origins: defaultdict[tuple[int, int], list[Origin]] = defaultdict(list)
    programs: dict[int, int] = {}
    count = 0
    for number, track in enumerate(smf.sequence):
        name = ""
        banks: dict[int, int] = {}
        held: defaultdict[tuple[int, int], deque[Note]] = defaultdict(deque)
        for index, event in enumerate(track.events):
            tick, data, _ = event
            kind, channel = data[0] & 0xF0, data[0] & 0x0F
            if kind == 0x90 and data[2]:
                if (number, channel) not in parts:
                    drums = channel == DRUM_CHANNEL or banks.get(channel) in _XG_DRUM_BANKS
                    parts[number, channel] = Part(name, program=programs.get(channel, 0), percussion=drums)
                note = Note(tick, 0, data[1] & 0x7F, None, data[2] & 0x7F or 1)
                parts[number, channel].notes.append(note)
                origins[number, channel].append((number, index))
                held[channel, data[1]].append(note)
                count += 1
            elif kind in (0x80, 0x90):
                if waiting := held.get((channel, data[1])):
                    note = waiting.popleft()
                    note.duration = max(tick - note.start, 1)
            elif kind == 0xC0:
                programs[channel] = data[1] & 0x7F
            elif kind == 0xB0 and data[1] == 0:
                banks[channel] = data[2]
            elif not name and event.meta_type == TRACK_NAME:
                name = decoded_text(event.payload)
        for waiting in held.values():
            for note in waiting:
                note.duration = max(track.events[-1].tick - note.start, 1)
        limits.require_at_most(count, limits.NOTES, "notes")
    order = sorted(parts)
    return [parts[source] for source in order], [origins[source] for source in order]
