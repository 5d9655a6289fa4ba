"""What music21 makes of the RomanText that we write."""

from fractions import Fraction

import music21

import hmidi_bridge


def by_music21(text):
    """Onset, key, root, bass and tones of each numeral, and None for all but the onset of a rest."""
    score = music21.converter.parseData(text, format="romantext")
    rows = []
    for item in score.flatten().getElementsByClass(["RomanNumeral", "Rest"]):
        meaning = None
        if not item.isRest:
            key = item.key.tonic.pitchClass, item.key.mode == "minor"
            meaning = key, item.root().pitchClass, item.bass().pitchClass, set(item.pitchClasses)
        rows.append((Fraction(item.offset), meaning))
    return changes(rows)


def by_us(piece):
    rows = [(0, None)]
    for section in piece.sections:
        if chord := section.chord:
            key = section.key.tonic.pitch_class, section.key.is_minor
            meaning = key, chord.root.pitch_class, chord.bass.pitch_class, set(chord.pitch_classes)
            rows += [(piece.quarters(section.start), meaning), (piece.quarters(section.end), None)]
    return changes([row for row in dict(rows).items() if row[0] < piece.quarters(piece.end)])


def changes(rows):
    return [row for row, before in zip(rows, [(0, None), *rows], strict=False) if row[1] != before[1]]


def written(piece):
    warnings = []
    text = hmidi_bridge.write(piece, format="romantext", warnings=warnings).decode()
    return text, [notice.id for notice in warnings]
