"""A sheet's labels and directions as MusicXML."""

from ...errors import Log
from ...labels.dialects import decide_dialect
from ...labels.kinds import nearest_kind
from ...labels.symbols import NO_CHORD, english_symbol, is_no_chord, parse_symbol, written_suffix
from ...model.pitch import LETTERS
from ...options import Options
from ...storage.xmlfile import Element, add_child
from .content import Sheet, Text


def put_in_english(sheet: Sheet, options: Options, log: Log) -> None:
    """MusicXML names a root by its English letter, so the dialect is decided here."""
    found = [
        (staff.signs, index, sign.value.text)
        for staff in sheet.staves
        for index, sign in enumerate(staff.signs)
        if isinstance(sign.value, Text) and sign.value.kind == "symbol"
    ]
    dialect = decide_dialect((text for _, _, text in found), options, log)
    for signs, index, text in found:
        chord = parse_symbol(text, dialect)
        if chord is None or chord == (english := parse_symbol(text)):
            continue
        symbol = english_symbol(text, chord, dialect)
        signs[index] = signs[index]._replace(value=Text("symbol", symbol))
        if english and options.dialect == "auto":
            place = f"measure {sheet.bars[sheet.bar_index(signs[index].start)].signs.number}"
            message = f"by the file's other chords, {text!r} is read as {symbol}; --dialect says otherwise"
            log.warn_once("chords-restated", message, place)


def add_text(measure: Element, text: Text, offset: int) -> None:
    if text.kind in ("symbol", "numeral"):
        element = add_child(measure, "harmony")
        if text.kind == "symbol":
            _add_symbol(element, text.text)
        else:
            add_child(element, "function")
            add_child(element, "kind", "none", text=text.text)
        if offset:
            add_child(element, "offset", offset)
        return
    element = add_child(measure, "direction", placement="below" if text.kind == "dynamics" else "above")
    content = add_child(element, "direction-type")
    if text.kind == "dynamics":
        add_child(add_child(content, "dynamics"), text.text)
    elif text.kind == "tempo":
        metronome = add_child(content, "metronome")
        add_child(metronome, "beat-unit", "quarter")
        add_child(metronome, "per-minute", text.text)
    else:
        add_child(content, text.kind, text.text or None)
    if offset:
        add_child(element, "offset", offset, sound="yes")
    if text.kind == "tempo":
        add_child(element, "sound", tempo=text.text)


def _add_symbol(harmony: Element, text: str) -> None:
    """A chord that is none of the standard kinds is told by its text."""
    chord = None if "|" in text else parse_symbol(text)
    if chord is None:
        add_child(add_child(harmony, "root"), "root-step", "C", text="")
        add_child(harmony, "kind", "none", text=NO_CHORD if is_no_chord(text) else text)
        return
    kind = nearest_kind(chord.tones, standard_only=True).kind
    for tag, pitch in (("root", chord.root), ("bass", chord.bass))[: 1 + (chord.bass != chord.root)]:
        element = add_child(harmony, tag)
        add_child(element, f"{tag}-step", LETTERS[pitch.step])
        if pitch.alter:
            add_child(element, f"{tag}-alter", pitch.alter)
        if tag == "root":
            name = kind.name if kind.tones == chord.tones else "other"
            add_child(harmony, "kind", name, text=written_suffix(text))
