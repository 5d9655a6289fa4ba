"""What a kern or ABC text sounds like, in a line."""

from support import midi_notes, to_midi

NAMES = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]


def heard(data):
    """`0:C4 3/2:D4`, by mido."""
    notes = sorted((start, key) for start, _, key, _ in midi_notes(to_midi(data)))
    return " ".join(f"{start}:{NAMES[key % 12]}{key // 12 - 1}" for start, key in notes)
