"""Charts for tests: a label to a measure, `;` between two in one, and `~` for a space."""

from xml.sax.saxutils import escape

import hmidi_bridge
from hmidi_bridge.labels.symbols import parse_symbol, symbol_for
from scores import bar, mei


def _notes(names):
    accidentals = {"": "n", "#": "s", "b": "f"}
    notes = (f'<note pname="{n[0].lower()}" oct="4" accid="{accidentals[n[1:]]}"/>' for n in names.split("+"))
    return f'<chord dur="1">{"".join(notes)}</chord>' if names else "<mRest/>"


def chart(labels, notes="", signature="0", **options):
    """The piece that MEI with these texts gives. `notes` has a chord such as `C+Eb` for each measure."""
    measures = ""
    for index, texts in enumerate(labels.split()):
        harms = "".join(
            f'<harm staff="1" tstamp="{1 + 2 * beat}">{escape(text.replace("~", " "))}</harm>'
            for beat, both in enumerate(texts.split(";"))
            for text in both.split("&")
        )
        measures += bar(_notes(notes.split()[index] if notes else ""), harms)
    return hmidi_bridge.read(mei(measures, f'keysig="{signature}"'), **options)


def chords(piece):
    return [symbol_for(s.chord) if s.chord else "N.C." if s.no_chord else "?" for s in piece.sections]


def named(symbols):
    return [symbol_for(chord) if (chord := parse_symbol(text)) else text for text in symbols.split()]


def ids(piece):
    return [notice.id for notice in piece.warnings]
