"""MIDI files from hexadecimal text, and a reader of their events that shares no code with ours."""

import struct

TAG = "00 FF6806 00686D696469"
SCALE = " ".join(f"00 90{note:02X}40 60 80{note:02X}00" for note in (60, 62, 64, 65, 67, 69, 71, 72))


def midi_file(*tracks, type=1, division=96, ended=True):
    bodies = [bytes.fromhex(track + " 00FF2F00" * ended) for track in tracks]
    header = b"MThd" + struct.pack(">IHHH", 6, type, len(tracks), division)
    return header + b"".join(b"MTrk" + struct.pack(">I", len(body)) + body for body in bodies)


def chunks(data):
    """Each track as a list of (tick, delta, bytes), and any other chunk as it is."""
    stream = iter(data[data.index(b"MThd") :])

    def take(count):
        return bytes(next(stream) for _ in range(count))

    def number():
        value, byte = 0, 0x80
        while byte & 0x80:
            value = value << 7 | (byte := next(stream)) & 0x7F
        return value

    found = []
    while (name := bytes(byte for _, byte in zip(range(4), stream, strict=False))).isalpha():
        length = int.from_bytes(take(4))
        found.append([] if name == b"MTrk" else name + take(length))
        tick, status = 0, b""
        while name == b"MTrk" and (not found[-1] or found[-1][-1][2] != b"\xff\x2f"):
            tick += (delta := number())
            event = take(1)
            if event[0] >= 0xF0:
                event += take(event == b"\xff")
                event += take(number())
            else:
                status = event if event[0] > 0x7F else status
                event = status + (take(1) if event[0] > 0x7F else event) + take(not 0xC0 <= status[0] < 0xE0)
            found[-1].append((tick, delta, event))
    return found


def track(*events):
    """Hexadecimal text for `midi_file`, from pairs of a tick and an event."""
    words, now = [], 0
    for tick, event in sorted(events, key=lambda pair: pair[0]):
        delta, now = tick - now, tick
        septets = [delta >> shift & 0x7F | 0x80 for shift in (21, 14, 7) if delta >> shift]
        words += [bytes((*septets, delta & 0x7F)).hex(), event]
    return " ".join(words)


def struck(start, end, *keys, channel=0):
    """Events for `track`."""
    return [
        (tick, f"{status | channel:02X}{key:02X}40")
        for tick, status in ((start, 0x90), (end, 0x80))
        for key in keys
    ]


def text_event(kind, text):
    return f"FF{kind:02X}{len(text.encode()):02X}{text.encode().hex()}"
