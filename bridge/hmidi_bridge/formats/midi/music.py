"""The parts and marks of a MIDI file: as its records say they were written, or else as its events say."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import Log
from ...model import Mark, Part
from ...model.sign_data import marks_from_data
from ...storage import limits
from . import detail
from .controls import PEDALS
from .extension import own_markers
from .harmony_reader import HarmonyReader
from .notes import Origin, read_parts
from .smf import LYRIC, Event, Smf
from .synthesiser import port_of

_CONTROLLERS = set(PEDALS.values())


class Player(NamedTuple):
    """One part as it is played."""

    part: Part
    origins: list[Origin]
    controls: list[Event]
    """The pedals and program changes of its channel, in its track."""
    remote: list[Event]
    """Those in tracks that have no notes for the channel, or else the channel's pedals in any track."""

    @property
    def track(self) -> int:
        return self.origins[0][0]


class Music:
    """Reads the file when it is made. `parts` go with the `players`, and are theirs unless a record fits."""

    def __init__(self, smf: Smf, harmony: HarmonyReader, log: Log) -> None:
        self._smf, self._harmony, self._log = smf, harmony, log
        self.players = list(_players(smf, log))
        for part, origins, *_ in self.players if harmony.types.hmidi is not None else ():
            for note, origin in zip(() if part.percussion else part.notes, origins, strict=False):
                note.pitch, note.role = harmony.marks[origin]
        self.parts = [player.part for player in self.players]
        self.links: dict[int, list[int]] = {}
        """For each part that a record gave, the played note that each of its notes points at."""
        self.marks: list[Mark] | None = None
        """The piece's, if a record gave them."""
        self.records: defaultdict[int, list[bytes]] = defaultdict(list)
        """By track, those that still hold."""
        if harmony.written:
            self._read_records()

    def _read_records(self) -> None:
        from . import written

        packer = written.Packer()
        sounds = {}
        for index, (part, _, controls, _) in enumerate(self.players):
            track = self.players[index].track
            others = [event for event in self._smf.tracks[track].metas if event.data[1] == LYRIC]
            # Another first instrument changes nothing that is written.
            opening = next((event for event in controls if event.data[0] >= 0xC0), None)
            others += (event for event in controls if event is not opening)
            notes = [
                (note.start, note.start + note.duration, note.midi, note.velocity) for note in part.notes
            ]
            checksum, order = written.sounds_of(notes, others)
            sounds[track, checksum] = index, order, opening.data[1] & 0x7F if opening else part.program
        has_parts, markers = False, written.checksum_of(own_markers(self._smf))
        # The piece's marks hold as long as the notes of some part do.
        for place, track, record in sorted(self._harmony.written, key=lambda entry: entry[2][0]):
            with self._harmony.at(place):
                has_parts |= record[0] == detail.NOTES
                if record[1] != written.VERSION:
                    message = f"the written notes have version {record[1]}, which a later release reads"
                    self._log.warn_once("newer-detail", message, place)
                elif record[0] == detail.NOTES and (found := sounds.pop((track, record[2:6]), None)):
                    index, order, program = found
                    last_tick = 2 * limits.QUARTERS * self._smf.division
                    part, links = written.decode_part(
                        packer.unpack(record, written.most_for(len(order))),
                        self.parts[index],
                        order,
                        last_tick,
                    )
                    self._take(index, part, links, program)
                elif record[0] == detail.MARKS and (self.links or not has_parts) and record[2:6] == markers:
                    markers = b""  # A file has one such record.
                    self.marks = marks_from_data(packer.unpack(record, written.MOST_FOR_MARKS), shared=True)
                else:
                    what = "written notes and signs" if record[0] == detail.NOTES else "score's marks"
                    message = (
                        f"another program changed the music, so the {what} are dropped; it is read as played"
                    )
                    self._log.warn("stale-detail", message, place)
                    continue
                self.records[track].append(record)

    def _take(self, index: int, part: Part, links: list[int], program: int) -> None:
        played = self.parts[index].notes
        roles = {link: played[link].role for link in links if played[link].role}
        for note, link in zip(part.notes, links, strict=True):
            note.pitch = played[link].pitch
            if roles and not note.grace:
                note.role = roles.pop(link, "")
        part.program = program
        self.parts[index], self.links[index] = part, links
        limits.require_at_most(sum(len(own.notes) for own in self.parts), limits.NOTES, "notes")


def _players(smf: Smf, log: Log) -> Iterator[Player]:
    parts, origins = read_parts(smf, log)
    controls: defaultdict[tuple[int, int], list[Event]] = defaultdict(list)
    for number, track in enumerate(smf.sequence):
        for event in [event for event in track.events if 0xB0 <= event.data[0] < 0xD0]:
            if event.data[0] >= 0xC0 or event.data[1] in _CONTROLLERS:
                controls[number, event.data[0] & 15].append(event)
    places = [(own[0][0], smf.tracks[own[0][0]].events[own[0][1]].data[0] & 15) for own in origins]
    ports = [port_of(track) for track in smf.sequence]
    remote: defaultdict[tuple[int, int], list[Event]] = defaultdict(list)
    pedals: defaultdict[tuple[int, int], list[Event]] = defaultdict(list)
    for number, channel in sorted(controls.keys() - set(places)):
        remote[ports[number], channel] += controls[number, channel]
    for (number, channel), events in sorted(controls.items()):
        pedals[ports[number], channel] += (event for event in events if event.data[0] < 0xC0)
    for part, own, (number, channel) in zip(parts, origins, places, strict=True):
        others = remote.pop((ports[number], channel), [])
        if all(event.data[0] >= 0xC0 for event in controls[number, channel] + others):
            # A piano with a track for each hand has its pedal in one of them.
            others += pedals[ports[number], channel]
        yield Player(part, own, controls[number, channel], others)
