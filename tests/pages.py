"""Pieces from a line of notes, and new scores read back as a line of what stands on the page."""

import re
from fractions import Fraction

from lxml import etree

from hmidi_bridge import Measure, Meter, Note, Part, Piece, Pitch, write

_VALUES = {"breve": "0", "whole": "1", "half": "2", "quarter": "4", "eighth": "8"}
_SIGNS = {"sharp": "#", "flat": "b", "natural": "n", "double-sharp": "x", "flat-flat": "bb"}


def notes_of(text, resolution=480):
    """`C4:1/2 r:1 C4+E4:2` follow each other, in quarters; `@3` moves to a time."""
    notes, now = [], Fraction()
    for word in text.split():
        if word[0] == "@":
            now = Fraction(word[1:])
            continue
        names, _, length = word.partition(":")
        start, now = now, now + Fraction(length or 1)
        for name in names.split("+") if names != "r" else ():
            pitch, ticks = Pitch.parse(name[:-1]), round(start * resolution)
            notes.append(Note(ticks, round(now * resolution) - ticks, pitch.midi(int(name[-1])), pitch))
    return sorted(notes, key=lambda note: note.start)


def piece_of(*parts, meter=(4, 4), played=False, resolution=480, **fields):
    """Each part is a line of notes, or a Part."""
    parts = [Part("", notes_of(part, resolution), 40) if isinstance(part, str) else part for part in parts]
    length = int(Meter(*meter).quarters * resolution)
    end = max(note.start + max(note.duration, 1) for part in parts for note in part.notes)
    measures = [
        Measure(n * length, length, n + 1, str(n + 1), Meter(*meter)) for n in range(-(-end // length))
    ]
    return Piece(resolution, measures, parts=parts, addressing="played" if played else "written", **fields)


def new_score(piece, warnings=None, format="musicxml"):
    return etree.fromstring(write(piece, format=format, warnings=[] if warnings is None else warnings))


def rhythm(piece, voice=1):
    """Values as `4.` or `r8`, with `~` for a tie, `[ ]` for a beam, `3( )` for a tuplet and `|` between measures."""
    root = piece if isinstance(piece, etree._Element) else new_score(piece)
    measures = []
    for measure in root.find("part"):
        words = []
        for note in measure.xpath(f"note[voice={voice}][not(chord)][not(@print-object)]"):
            kind, beam = note.findtext("type", "whole"), note.findtext("beam")
            word = "r" * (note.find("rest") is not None) + "g" * (note.find("grace") is not None)
            word += _VALUES.get(kind) or re.sub(r"\D", "", kind)
            word += "." * len(note.findall("dot")) + "~" * (note.find("tie[@type='start']") is not None)
            word = "[" * (beam == "begin") + word + "]" * (beam == "end")
            if note.find(".//tuplet[@type='start']") is not None:
                word = f"{note.findtext('.//actual-notes')}({word}"
            words.append(word + ")" * (note.find(".//tuplet[@type='stop']") is not None))
        measures.append(" ".join(words))
    return " | ".join(measures)


def heads(root, path="part//note"):
    """Written letters, each with the accidental that is printed and its octave."""
    return " ".join(
        f"{note.findtext('pitch/step')}{_SIGNS.get(note.findtext('accidental'), '')}{note.findtext('pitch/octave')}"
        for note in root.xpath(f"{path}[pitch]")
    )
