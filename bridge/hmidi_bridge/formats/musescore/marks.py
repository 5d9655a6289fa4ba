"""The texts, lines, clefs and lyrics of one part as marks and syllables."""

import re

from ...model import Mark, Piece, Syllable
from ...model.signs import STRAIGHT
from ...playback.lines import PedalSign
from ...playback.marking import Marking, Words
from ...playback.note_signs import RESTING_FERMATAS
from ...playback.words import UNSTATED, legible, meanings
from ...storage.patterns import deferred
from ...storage.xmlfile import Element
from .keys import Player
from .labels import WORDS, lyric_of, verse_of, words_of
from .note_signs import NoteSigns
from .playing import ottava_shift
from .staff_reader import Line, StaffReader
from .staff_reader import Mark as Placed
from .values import integer, is_on, plain_text, word

_BARLINES = {"double": "double", "end": "final"}
_CLEF = deferred(r"([GFC])([1-5]?)(?:(8|15)[vm]([ab]))?")
_CLEF_LINES = {"G": "2", "F": "4", "C": "3"}
_USUAL_SWING = 60
_GRADUAL = {
    "accelerando": ("accel.", 133),
    "allargando": ("allarg.", 75),
    "calando": ("calando", 50),
    "lentando": ("lentando", 75),
    "morendo": ("morendo", 50),
    "precipitando": ("precipitando", 115),
    "rallentando": ("rall.", 75),
    "ritardando": ("rit.", 75),
    "smorzando": ("smorz.", 50),
    "sostenuto": ("sost.", 95),
    "stringendo": ("string.", 150),
}
"""The text of each kind of line, and the percentage of the tempo that it reaches unless it says another."""


def read_marks(piece: Piece, part: int, player: Player) -> Marking:
    """It also puts the signs on the notes of the player's staves."""
    marking = Marking()
    readers = [reader for reader in player.readers if not reader.staff.mirrors]
    for tick, instrument in zip([0, *player.ticks], player.instruments, strict=True):
        marking.add(tick, "transposition", value=instrument.semitones)
    if player.score.swing:
        _swing(marking, 0, *player.score.swing)
    signs = NoteSigns(piece, player, marking)
    for reader in readers:
        _clef(marking, 0, reader.staff.clef, reader.staff.number)
        for mark in reader.marks:
            _mark(marking, mark, reader.staff.number, part, player)
        for line in reader.lines:
            _line(marking, line, reader)
        for mark, note in reader.syllables:
            source = lyric_of(mark, part, player)
            marking.syllables.append((note, _syllable(source.text, mark.element), source))
        signs.read(reader)
        marking.unkept.update([RESTING_FERMATAS] * reader.has_resting_fermatas)
    return marking


def _text(element: Element, tag: str = "text") -> str:
    return plain_text(element.find(tag), glyphs=True)


def _is_below(element: Element) -> bool:
    usual = element.tag == "Expression" or word(element, "style").lower() == "expression"
    return (word(element, "placement") or ("below" if usual else "above")) == "below"


def _mark(marking: Marking, mark: Placed, staff: int, part: int, player: Player) -> None:
    tick, element = mark
    tag = element.tag
    if tag == "Dynamic":
        letters = _text(element) or word(element, "subtype").replace("other-dynamics", "")
        marking.add_dynamic(tick, letters, integer(element.find("velocity"), -999, 999), staff)
    elif tag == "Clef":
        _clef(marking, tick, word(element, "transposingClefType") or word(element, "subtype"), staff)
    elif tag == "BarLine" and word(element, "subtype") in _BARLINES:
        marking.add(tick, "barline", _BARLINES[word(element, "subtype")])
    elif tag == "RehearsalMark":
        marking.add(tick, "rehearsal", _text(element))
    elif tag == "InstrumentChange":
        name = _text(element) or _text(element, "Instrument/longName")
        marking.add(tick, "instrument", name, player.instrument_at(tick).program)
    elif tag in (*WORDS, "Expression", "PlayTechAnnotation", "Tempo"):
        text = _text(element)
        if (swing := element.find("swing")) is not None:
            _swing(marking, tick, swing.get("unit", ""), swing.get("ratio", ""))
        if (program := _switch(element, player, tick)) is not None:
            marking.add(tick, "instrument", text, program, staff)
        elif is_on(element, "visible", True):
            source = words_of(mark, part, player) if tag in WORDS else None
            is_tempo = tag == "Tempo"
            marking.words.append(Words(tick, text, staff, _is_below(element), is_tempo, UNSTATED, source))


def _switch(text: Element, player: Player, tick: int) -> int | None:
    """The program of the channel that a text switches to."""
    switch = text.find("channelSwitch")
    name = word(text, "playTechType") if switch is None else switch.get("name", "")
    instrument = player.instrument_at(tick)
    if name in ("natural", "normal", "open") and len(instrument.programs) > 1:
        return instrument.program
    return dict(instrument.programs).get(name) if name else None


def _swing(marking: Marking, tick: int, unit: str, ratio: str) -> None:
    share = int(ratio) if re.fullmatch("[1-8][0-9]", ratio) else _USUAL_SWING
    marking.add(tick, "swing", "16" if unit == "16th" else "8", share if unit else STRAIGHT)


def _clef(marking: Marking, tick: int, name: str, staff: int) -> None:
    if name.startswith("PERC"):
        marking.add(tick, "clef", "percussion", 0, staff)
    elif found := _CLEF.match(name):
        sign, line, distance, side = found.groups()
        octaves = {"8": 1, "15": 2}.get(distance, 0) * (-1 if side == "b" else 1)
        marking.add(tick, "clef", sign + (line or _CLEF_LINES[sign]), octaves, staff)


def _line(marking: Marking, line: Line, reader: StaffReader) -> None:
    start, end, element = line
    tag, staff, text = element.tag, reader.staff.number, legible(_text(element, "beginText"))
    is_played = is_on(element, "play", True)
    if end <= start:
        return
    if tag == "HairPin" and any(mark.kind == "gradual-tempo" for mark in meanings(text)):
        # Before MuseScore 4 this was the handiest dashed line for a "rit.".
        marking.words.append(Words(start, text, staff, True, False, end))
    elif tag == "HairPin":
        form = integer(element.find("subtype"), 0, 99)
        text = text or ("", "", "cresc.", "dim.")[form % 4]
        marking.marks.append(Mark(start, end, "diminuendo" if form % 2 else "crescendo", text, 0, staff))
    elif tag == "Pedal" and is_played:
        pedal = "sostenuto" * any("Sost" in (sym.text or "") for sym in element.iter("sym"))
        marking.pedals += (PedalSign(start, True, pedal, staff), PedalSign(end, False, pedal, staff))
    elif tag == "Ottava" and is_played:
        marking.marks.append(Mark(start, end, "octave", "", ottava_shift(element) // 12, staff))
    elif tag == "GradualTempoChange":
        usual, share = _GRADUAL.get(word(element, "tempoChangeType"), _GRADUAL["ritardando"])
        if re.fullmatch(r"[0-9]{1,3}(?:\.[0-9]{0,20})?", factor := word(element, "tempoChangeFactor")):
            share = min(max(round(100 * float(factor)), 10), 1000)
        marking.marks.append(Mark(start, end, "gradual-tempo", text or usual, share if is_played else 100))
    elif tag == "TextLine" and text and is_on(element, "visible", True):
        marking.words.append(Words(start, text, staff, _is_below(element), False, end))


def _syllable(text: str, lyric: Element) -> Syllable:
    hyphen = word(lyric, "syllabic") in ("begin", "middle")
    is_held = (word(lyric, "ticks_f") or word(lyric, "ticks")).partition("/")[0] not in ("", "0")
    return Syllable(text, verse_of(lyric), hyphen, is_held and not hyphen)
