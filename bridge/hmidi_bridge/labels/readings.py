"""A section's runner-up: as one line of text, `G7 C V7 31`, in another key, and taken."""

from ..model import Key, Section
from ..model.section import Reading
from .numerals import parse_numeral
from .symbols import parse_symbol, symbol_for, transposed_symbol


def reading_text(reading: Reading) -> str:
    return f"{reading.symbol} {reading.key} {reading.numeral} {round(100 * reading.confidence)}"


def parse_reading(text: str) -> Reading | None:
    """None for anything that `reading_text` did not write."""
    try:
        symbol, *key, numeral, percent = text.split(" ")
        reading = Reading(symbol, Key.parse(" ".join(key)), numeral, int(percent) / 100)
    except (ValueError, OverflowError):
        return None
    return reading if 0 <= reading.confidence <= 1 else None


def transposed_reading(reading: Reading | None, fifths: int) -> Reading | None:
    if reading is None:
        return None
    return reading._replace(
        symbol=transposed_symbol(reading.symbol, fifths), key=reading.key.transposed(fifths)
    )


def with_runner_up(section: Section) -> Section:
    """The section with its runner-up taken, which makes it the user's own label."""
    if not (other := section.runner_up):
        return section
    chord = parse_numeral(other.numeral, other.key)
    # Only the numeral spells an augmented sixth, and only the symbol has a bass outside the chord.
    if chord is None or symbol_for(chord) != other.symbol:
        chord = parse_symbol(other.symbol)
    return Section(
        section.start, section.end, chord, other.key, other.symbol, other.numeral, figures=section.figures
    ).with_function()
