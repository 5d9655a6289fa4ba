"""A section whose label a user has typed anew. The other label follows."""

from dataclasses import replace

from ..errors import InputError
from ..model import Key, Pitch, Section
from .annotations import Context, read_annotation
from .naming import numeral_for
from .symbols import NO_CHORD, is_no_chord, parse_symbol, symbol_for

SYMBOL_EXAMPLES = ("G7", "F#m7b5", "Bb/D")


def with_typed_numeral(section: Section, text: str, key: Key | None) -> Section:
    if is_no_chord(text):
        return with_typed_symbol(section, text, key)
    reading = read_annotation(text, Context(key), key or Key(Pitch(0)), nashville=False)
    if reading.chord is None:
        raise InputError(f"{text!r} is not a Roman numeral. Type one such as V7, ii65, viio7/V or G: I.")
    if reading.context.key is None:
        raise InputError(f"This row has no key. Type it before the numeral, as in G: {text}.")
    fresh = Section(section.start, section.end, reading.chord, reading.key, symbol_for(reading.chord))
    return _in_place_of(section, replace(fresh, numeral=reading.numeral, cadence=reading.cadence))


def with_typed_symbol(section: Section, symbol: str, key: Key | None) -> Section:
    fresh = Section(section.start, section.end, key=key)
    if is_no_chord(symbol):
        return replace(fresh, symbol=NO_CHORD, no_chord=True)
    if (chord := parse_symbol(symbol)) is None:
        raise no_symbol(symbol, SYMBOL_EXAMPLES)
    numeral = numeral_for(chord, key) if key else ""
    return _in_place_of(section, replace(fresh, chord=chord, symbol=symbol, numeral=numeral))


def no_symbol(text: str, examples: tuple[str, ...]) -> InputError:
    return InputError(f"{text!r} is not a chord symbol. Type one such as {', '.join(examples)} or {NO_CHORD}")


def _in_place_of(old: Section, new: Section) -> Section:
    # A cadence does not arrive on another chord than it did.
    stays = new.chord == old.chord and new.key == old.key
    return replace(new, cadence=new.cadence or (old.cadence if stays else "")).with_function()
