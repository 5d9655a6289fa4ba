"""What stands around the notes of one part: tempos, dynamics, signs and text."""

from ...errors import Log
from ...labels.plain_text import PlainText
from ...model import Tempo
from ...notation.typed_labels import Typed, is_rehearsal_mark
from ...playback.dynamics import Dynamics
from ...playback.jumps import ending_numbers
from ...storage.xmlfile import Element
from .directions import TEXT_TAGS, is_boxed, read_playing, words_of
from .signs import Sign, has_jump


class Marks:
    def __init__(self, part: int, log: Log) -> None:
        self.part, self.log = part, log
        self.tempos: list[Tempo] = []
        self.dynamics = Dynamics()
        self.signs: list[Sign] = []
        self.texts: list[Typed] = []

    def read_direction(self, sign: Sign) -> bool:
        """Read a `<direction>` or a bare `<sound>`, and say whether it has text."""
        has_text = turns = False
        is_played = True
        for item in sign.element.iter("sound", *TEXT_TAGS):
            if item.tag != "sound":
                has_text = True
                continue
            turns = has_jump(item)
            if (passes := item.get("time-only")) and (item.get("tempo") or item.get("dynamics")):
                is_played = 1 in ending_numbers(passes)
                message = "a tempo or dynamic for some passes only is played each time as on the first"
                self.log.warn_once("passes-alike", message, f"measure {sign.bar.number}")
        if is_played:
            self.tempos += read_playing(sign.element, sign.tick, self.dynamics)
        if has_text or turns:
            self.signs.append(sign)
        return has_text and not turns

    def read_words(self, direction: Element, tick: int, fifths: int) -> None:
        words = words_of(direction).strip()
        if words and not is_rehearsal_mark(words, is_boxed(direction)):
            self.texts.append((PlainText(tick, words, self.part, "words", fifths), direction))

    def read_lyrics(self, note: Element, tick: int, staff: int, fifths: int) -> None:
        for order, lyric in enumerate(note.iterchildren("lyric"), 1):
            if words := " ".join([text.text or "" for text in lyric.iterchildren("text")]).strip():
                line = f"lyric {lyric.get('number') or order} of staff {staff}"
                self.texts.append((PlainText(tick, words, self.part, line, fifths), lyric))
