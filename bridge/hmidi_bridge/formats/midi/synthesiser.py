"""What a General MIDI, GM2, GS or XG synthesiser makes of each channel's keys: drums, or pitches.

A channel is numbered 16 × its port + its number from 0. Its setting can come from any track.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from .smf import DRUM_CHANNEL, PORT, Smf, Track, read_quantity

_BANK, _DATA, _PARAMETER_LOW, _PARAMETER_HIGH = 0, 6, 100, 101
_CONTROLLERS = (_BANK, _DATA, 98, 99, _PARAMETER_LOW, _PARAMETER_HIGH)
_COARSE_TUNING = {_PARAMETER_HIGH: 0, _PARAMETER_LOW: 2}
_GM2_DRUMS, _GM2_MELODY = 120, 121
_XG_DRUMS = (126, 127)
_GS_BLOCKS = (9, *range(9), *range(10, 16))
_CENTRE = 0x40
# System exclusive messages are given without their second byte, which is the device's number.
_RESETS = {
    b"\x7e\x09\x01": "GM",
    b"\x7e\x09\x03": "GM",
    b"\x41\x42\x12\x40\x00\x7f": "GS",
    b"\x41\x42\x12\x00\x00\x7f": "GS",
    b"\x43\x4c\x00\x00\x7e": "XG",
}
_GS_PART, _XG_PART = b"\x41\x42\x12\x40", b"\x43\x4c\x08"
_GS_FIELDS = {0x02: "channel", 0x15: "rhythm", 0x16: "shift"}
_XG_FIELDS = {0x01: "bank", 0x04: "channel", 0x07: "rhythm", 0x08: "shift"}
_MASTER_SHIFTS = {b"\x7f\x04\x04": 4, b"\x41\x42\x12\x40\x00\x05": 6, b"\x43\x4c\x00\x00\x06": 5}


class Sound(NamedTuple):
    drums: bool
    shift: int = 0
    """Semitones from a key's number to its pitch."""


@dataclass
class _Voice:
    """One of a synthesiser's sixteen parts."""

    channel: int
    rhythm: bool
    """Set aside for drums, whatever its bank."""
    drums: bool
    shift: int = 0
    tuning: int = 0


class _Module:
    """The synthesiser on one port."""

    def __init__(self, standard: str = "") -> None:
        self.standard = standard
        self.voices = [_Voice(n, n == DRUM_CHANNEL, n == DRUM_CHANNEL) for n in range(16)]
        self.parameters: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self.shift = 0

    def sounds(self) -> list[Sound]:
        heard = {v.channel: Sound(False, self.shift + v.shift + v.tuning) for v in self.voices}
        heard |= {voice.channel: Sound(True) for voice in self.voices if voice.drums}
        return [heard.get(channel, Sound(channel == DRUM_CHANNEL)) for channel in range(16)]

    def control(self, channel: int, controller: int, value: int) -> None:
        if controller in _COARSE_TUNING:
            self.parameters[channel][controller] = value
        elif controller not in (_BANK, _DATA):
            self.parameters[channel].clear()
        for voice in self.voices:
            if voice.channel == channel and controller == _BANK:
                self._set(voice, "bank", value)
            elif (
                voice.channel == channel
                and controller == _DATA
                and self.parameters[channel] == _COARSE_TUNING
            ):
                voice.tuning = value - _CENTRE

    def exclusive(self, message: bytes) -> None:
        for start, position in _MASTER_SHIFTS.items():
            if message.startswith(start) and position < len(message):
                self.shift = message[position] - _CENTRE
        if message.startswith(_GS_PART) and len(message) > 7 and message[4] >> 4 == 1:
            voice, fields, values = self.voices[_GS_BLOCKS[message[4] & 15]], _GS_FIELDS, message[5:-1]
        elif message.startswith(_XG_PART) and len(message) > 5 and message[3] < 16:
            voice, fields, values = self.voices[message[3]], _XG_FIELDS, message[4:]
        else:
            return
        # The values fill one address after another.
        for address, value in enumerate(values[1:128], values[0]):
            self._set(voice, fields.get(address, ""), value)

    def _set(self, voice: _Voice, field: str, value: int) -> None:
        if field == "channel":
            voice.channel = value
        elif field == "shift":
            voice.shift = value - _CENTRE
        elif field == "rhythm":
            voice.rhythm = voice.drums = value > 0
        elif field == "bank":
            # GS has melodic sounds in XG's drum banks. Only XG lets any bank make channel 10 melodic.
            is_kit = value == _GM2_DRUMS or (value in _XG_DRUMS and self.standard != "GS")
            voice.drums = is_kit or (voice.rhythm and value != _GM2_MELODY and self.standard != "XG")


def port_of(track: Track) -> int:
    """A track names its port before its first note."""
    for event in track.events:
        if event.data[0] & 0xF0 == 0x90:
            break
        if event.meta_type == PORT and event.payload:
            return event.payload[0]
    return 0


def _settings(smf: Smf) -> Iterator[tuple[int, bool, int, bytes]]:
    """Tick, whether it follows any reset at that tick, port, and the message."""
    for track in smf.sequence:
        port = port_of(track)
        for tick, data, _ in track.events:
            if data[0] < 0xB0:
                continue
            if data[0] < 0xC0 and data[1] in _CONTROLLERS:
                yield tick, True, port, data
            elif data[0] == 0xF0:
                body = data[read_quantity(data, 1)[1] :].removesuffix(b"\xf7")
                message = body[:1] + body[2:]
                if message[:1] in b"\x41\x43\x7e\x7f" and message:
                    yield tick, not message.startswith(tuple(_RESETS)), port, message


class Synthesiser:
    def __init__(self, smf: Smf) -> None:
        self._changes: defaultdict[int, list[tuple[int, Sound]]] = defaultdict(list)
        modules: defaultdict[int, _Module] = defaultdict(_Module)
        usual = _Module().sounds()
        sounds: dict[int, list[Sound]] = {}
        for tick, is_setting, port, message in sorted(_settings(smf), key=itemgetter(0, 1)):
            if not is_setting:
                modules[port] = _Module(
                    next(_RESETS[start] for start in _RESETS if message.startswith(start))
                )
            elif message[0] > 0x7F:
                channel = message[0] & 15
                modules[port].control(channel, message[1], message[2])
                is_tuning = message[1] == _DATA and modules[port].parameters[channel] == _COARSE_TUNING
                if message[1] != _BANK and not is_tuning:
                    continue
            else:
                modules[port].exclusive(message)
            before, sounds[port] = sounds.get(port, usual), modules[port].sounds()
            for channel, (old, new) in enumerate(zip(before, sounds[port], strict=True), 16 * port):
                if new != old:
                    self._changes[channel].append((tick, new))

    def is_ever_changed(self, channel: int) -> bool:
        return channel in self._changes

    def sound(self, channel: int, tick: int) -> Sound:
        changes = self._changes.get(channel, ())
        index = bisect_right(changes, tick, key=itemgetter(0))
        return changes[index - 1][1] if index else Sound(channel % 16 == DRUM_CHANNEL)
