"""What stands around the notes of one part: tempos, dynamics, signs and text."""

from ...errors import Log
from ...labels.plain_text import PlainText
from ...model import Mark, Note, Syllable, Tempo
from ...model.signs import STRAIGHT
from ...notation.typed_labels import Typed, is_rehearsal_mark
from ...playback.dynamics import Dynamics
from ...playback.jumps import ending_numbers
from ...playback.lines import PedalSign
from ...playback.marking import Marking, Words
from ...playback.words import UNSTATED, meanings, verse_number
from ...storage.xmlfile import Element, text_of
from .directions import TEXT_TAGS, dynamic_of, is_boxed, read_playing, words_of
from .instruments import Instruments
from .signs import Sign, has_jump
from .values import decimal

_PEDALS = {"damper-pedal": "", "sostenuto-pedal": "sostenuto", "soft-pedal": "soft"}
_CLEF_LINES = {"G": 2, "F": 4, "C": 3}
_OCTAVES = {"15": 2, "22": 3}


class Marks:
    def __init__(self, part: int, log: Log) -> None:
        self.part, self.log = part, log
        self.tempos: list[Tempo] = []
        self.dynamics = Dynamics()
        self.signs: list[Sign] = []
        self.texts: list[Typed] = []
        self.marking = Marking()
        self.instruments = Instruments(self.marking)
        self._pedals: dict[str, str] = {}
        """Which pedal each number was last pressed as."""

    def read_direction(self, sign: Sign, shown: int, staff: int, fifths: int) -> None:
        """A `<direction>` or a bare `<sound>`. It is printed at `shown`, and acts at the sign's tick."""
        element, tick = sign.element, sign.tick
        items = [item for holder in element.iterchildren("direction-type") for item in holder]
        tags = [item.tag for item in items]
        turns, is_played = False, True
        for sound in element.iter("sound"):
            turns = has_jump(sound)
            if (passes := sound.get("time-only")) and (sound.get("tempo") or sound.get("dynamics")):
                is_played = 1 in ending_numbers(passes)
                message = "a tempo or dynamic for some passes only is played each time as on the first"
                self.log.warn_once("passes-alike", message, f"measure {sign.bar.number}")
            if len(sound) or sound.keys() != ["dynamics"]:
                self._sound(sound, tick, staff, "pedal" in tags, words_of(element))
        tempos, velocity = read_playing(element, tick, self.dynamics) if is_played else ([], 0)
        self.tempos += tempos
        for item in items:
            if item.tag == "dynamics":
                self.marking.add_dynamic(tick, dynamic_of(item), velocity, staff)
            elif item.tag not in TEXT_TAGS:
                self._line(item, tick if item.tag in ("pedal", "octave-shift") else shown, staff)
        has_text = any(tag in TEXT_TAGS for tag in tags)
        if has_text or turns:
            self.signs.append(sign)
        if has_text and not turns:
            self._words(element, shown, staff, fifths, bool(tempos))

    def _words(self, direction: Element, tick: int, staff: int, fifths: int, is_tempo: bool) -> None:
        words = words_of(direction).strip()
        if words and is_rehearsal_mark(words, is_boxed(direction)):
            self.marking.add(tick, "rehearsal", words)
        elif words:
            source = PlainText(tick, words, self.part, "words", fifths)
            self.texts.append((source, direction))
            if any(item.get("print-object") != "no" for item in direction.iter("words")):
                below = direction.get("placement") == "below"
                self.marking.words.append(Words(tick, words, staff, below, is_tempo, UNSTATED, source))

    def _line(self, item: Element, tick: int, staff: int) -> None:
        tag, kind, lines = item.tag, item.get("type"), self.marking.lines
        key = str(tag), item.get("number", "1")
        if tag == "rehearsal":
            self.marking.add(tick, "rehearsal", text_of(item))
        elif tag == "pedal":
            self._pedal(kind, key[1], tick, staff)
        elif kind == "stop":
            lines.stop(key, tick)
        elif tag == "wedge" and kind in ("crescendo", "diminuendo"):
            lines.start(
                key, Mark(tick, tick, "crescendo" if kind == "crescendo" else "diminuendo", "", 0, staff)
            )
        elif tag == "octave-shift" and kind in ("up", "down"):
            # The type says which way the notes were moved for printing.
            octaves = _OCTAVES.get(item.get("size", ""), 1) * (1 if kind == "down" else -1)
            lines.start(key, Mark(tick, tick, "octave", "", octaves, staff))
        elif tag in ("dashes", "bracket") and kind == "start":
            lines.start(key, Mark(tick, tick, "words", "", 0, staff))

    def _pedal(self, kind: str | None, number: str, tick: int, staff: int) -> None:
        if kind in ("start", "sostenuto"):
            self._pedals[number] = "sostenuto" * (kind == "sostenuto")
        if kind in ("stop", "change", "discontinue"):
            self.marking.pedals.append(PedalSign(tick, False, self._pedals.get(number, ""), staff))
        if kind in ("start", "sostenuto", "change", "resume"):
            self.marking.pedals.append(PedalSign(tick, True, self._pedals.get(number, ""), staff))

    def _sound(self, sound: Element, tick: int, staff: int, has_pedal: bool, words: str) -> None:
        for name, pedal in _PEDALS.items():
            if (depth := sound.get(name)) and (pedal == "soft" or not has_pedal):
                down = depth == "yes" or (decimal(depth) or 0) >= 50
                self.marking.pedals.append(PedalSign(tick, down, pedal, staff))
        if plucked := sound.get("pizzicato"):
            name = "pizz." if plucked == "yes" else "arco"
            said = (mark.text for mark in meanings(words.strip()) if mark.kind == "instrument")
            self.marking.add(tick, "instrument", next(said, name), UNSTATED, staff)
        self.instruments.read_sound(sound, tick)
        if (swing := sound.find("swing")) is not None:
            first, second = (max(decimal(swing.findtext(tag)) or 1, 1) for tag in ("first", "second"))
            share = min(max(round(100 * first / (first + second)), 10), 90)
            unit = "16" if text_of(swing.find("swing-type")) == "16th" else "8"
            self.marking.add(tick, "swing", unit, STRAIGHT if swing.find("straight") is not None else share)

    def read_clef(self, clef: Element, tick: int, staff: int) -> None:
        sign = text_of(clef.find("sign"))
        if sign in _CLEF_LINES:
            line = min(max(int(decimal(clef.findtext("line")) or _CLEF_LINES[sign]), 1), 5)
            octaves = min(max(int(decimal(clef.findtext("clef-octave-change")) or 0), -3), 3)
            self.marking.add(tick, "clef", f"{sign}{line}", octaves, staff)
        elif sign == "percussion":
            self.marking.add(tick, "clef", sign, 0, staff)

    def read_lyrics(self, element: Element, note: Note | None, tick: int, staff: int, fifths: int) -> None:
        for order, lyric in enumerate(element.iterchildren("lyric"), 1):
            texts, sung, hyphen, extended = [], "", False, False
            for child in lyric:
                if child.tag == "text":
                    texts.append(child.text or "")
                    sung += texts[-1]
                elif child.tag == "syllabic":
                    hyphen = (child.text or "").strip() in ("begin", "middle")
                elif child.tag == "elision":
                    sung += "‿"
                elif child.tag == "extend":
                    extended = child.get("type", "start") == "start"
            if words := " ".join(texts).strip():
                name = lyric.get("number") or str(order)
                source = PlainText(tick, words, self.part, f"lyric {name} of staff {staff}", fifths)
                self.texts.append((source, lyric))
                syllable = Syllable(sung, verse_number(name, order), hyphen, extended and not hyphen)
                self.marking.syllables.append((note, syllable, source))
