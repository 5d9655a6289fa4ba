"""A line of ABC music, sign by sign, and the lines of words or symbols under it."""

import re
from collections.abc import Callable, Iterator

from ...errors import Log
from ...notation.sheet import Event, Head, Mark, Sign, Text
from ...playback.jumps import ending_numbers
from .decorations import decoration, quoted
from .fields import plain_text
from .voice import Voice, length_of

_LENGTH = r"[0-9]{0,4}/{0,6}[0-9]{0,4}"
_NOTE = re.compile(rf"(\^\^?|__?|=)?((?<=[_^]){_LENGTH})?([A-Ga-g])([,']{{0,9}})({_LENGTH})(\.?-)?")
_QUOTED = r'"(?:\\"[AEIOUYaeiouy]|[^"]){0,500}"'
_NAMED = r'![^!|\s"\[\]]{1,30}!'
_PASSES = r"[0-9]{1,2}(?:[-,][0-9]{1,2}){0,16}\.?"
_TOKENS = {
    "note": _NOTE.pattern,
    "space": r"[ \t`$\\]+|y[0-9]*",
    "field": r"\[[A-Za-z]:[^\]]{0,500}\]",
    "bar": rf"(?:\[\|\]|\.\||:{{0,4}}(?:\[?\|+\]?|(?<=:)\]):{{0,4}}|::)(?:{_PASSES})?",
    "ending": rf"\[ ?{_PASSES}",
    "quoted": _QUOTED,
    "named": rf"{_NAMED}|\+(?:f{{1,4}}|[A-Za-z.]{{0,20}}[h-yH-Y][\w.()]{{0,20}}|[0-5<>()]+)\+",
    "chord": rf"(?:\[(?:{_QUOTED}|[^\[\]|\"]){{1,200}}\]|\+[^+|\"]{{1,60}}\+){_LENGTH}",
    "tuplet": r"\([2-9][0-9]?(?::[0-9]{0,2}){0,2}",
    "rest": rf"[zx]{_LENGTH}",
    "measures": r"[ZX][0-9]{0,3}",
    "broken": r">{1,3}|<{1,3}",
    "sign": r"\.?\(|\.?-|\{/?|[)}&!*]",
    "short": r"[.~H-Wh-w]",
    "unknown": r".",
}
_TOKEN = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _TOKENS.items()))
_SYLLABLE = re.compile(r"(?:\\-|[^\s_*|-])+-?|[-_*|]")
_SYMBOL = re.compile(rf"(?:{_QUOTED}|{_NAMED})+|\S")


def is_music(line: str) -> bool:
    """Whether a line after the tune's end is more of it, and no prose."""
    kinds = [token.lastgroup for token in _TOKEN.finditer(line)]
    return "bar" in kinds and "unknown" not in kinds and 2 * kinds.count("short") < kinds.count("note")


class MusicReader:
    def __init__(self, voice: Callable[[], Voice], field: Callable[[str, str], None], log: Log) -> None:
        """`voice` gives the one that is being read, and `field` takes a field that stands in the music."""
        self.voice, self.field, self.log = voice, field, log
        self.shorthands: dict[str, str] = {}
        self.place = ""

    def read(self, line: str) -> None:
        for token in _TOKEN.finditer(line):
            if token.lastgroup == "field":
                self.field(token[0][1], token[0][3:-1].strip())
            elif token.lastgroup != "space":
                self._token(token.lastgroup or "", token[0], self.voice())

    def _token(self, kind: str, text: str, voice: Voice) -> None:
        match kind:
            case "note" | "chord":
                self._notes(text, voice)
            case "rest":
                voice.add([], length_of(text[1:]), hidden=text[0] == "x")
            case "measures":
                voice.rest_measures(int(text[1:] or 1), hidden=text[0] == "X")
            case "bar" | "ending":
                sign = text.rstrip("0123456789,-.")
                if kind == "bar":
                    voice.barline(sign)
                if passes := ending_numbers(text[len(sign) :]):
                    voice.barlines.ending(passes, voice.now)
            case "quoted" | "named" | "short":
                voice.waiting += self._meaning(text)
            case "tuplet":
                voice.tuplet(*(int(number or 0) for number in [*text[1:].split(":"), "", ""][:3]))
            case "broken":
                voice.break_rhythm(text)
            case "sign":
                _sign(text.lstrip(".")[0], voice)
            case _:
                self.log.warn_once("unread-sign", f"{text!r} means nothing here and is skipped", self.place)

    def _meaning(self, text: str) -> list[Mark | Text]:
        text = self.shorthands.get(text, text)
        found = quoted(text[1:-1]) if text[0] == '"' else decoration(text[1:-1])
        return [found] if found else []

    def _notes(self, text: str, voice: Voice) -> None:
        factor = ""
        notes = [text]
        if text[0] in "[+":
            inside, _, factor = text[1:].rpartition("]" if text[0] == "[" else "+")
            tokens = list(_TOKEN.finditer(inside))
            notes = [token[0] for token in tokens if token.lastgroup == "note"]
            for token in tokens:
                if token.lastgroup in ("quoted", "named", "short", "unknown"):
                    self._token(token.lastgroup, token[0], voice)
        heads: list[Head] = []
        lengths = []
        for note in filter(None, map(_NOTE.fullmatch, notes)):
            sign, microtone, letter, octaves, length, tie = note.groups("")
            if microtone:
                self.log.warn_once("microtone", "microtones are rounded to semitones", self.place)
            heads.append(voice.head(sign, letter, octaves, bool(tie)))
            lengths.append(length)
        if heads:
            voice.add(heads, length_of(lengths[0]) * length_of(factor))

    def read_words(self, line: str) -> None:
        voice = self.voice()
        voice.verse += 1
        goes_on = False
        for event, word in _under_notes(voice, _SYLLABLE.findall(line)):
            if word not in "-_*":
                event.syllables[voice.verse] = "-" * goes_on + plain_text(word).replace("~", " ")
            goes_on = word.endswith("-")

    def read_symbols(self, line: str) -> None:
        voice = self.voice()
        voice.verse = voice.verse or 1
        for event, word in _under_notes(voice, _SYMBOL.findall(line)):
            for token in _TOKEN.finditer(word):
                for item in self._meaning(token[0]):
                    if isinstance(item, Mark):
                        event.marks.append(item)
                    else:
                        voice.staff.signs.append(Sign(event.start, item._replace(closing=False)))


def _sign(sign: str, voice: Voice) -> None:
    if sign in "{}":
        voice.in_grace = sign == "{"
    elif sign == "-":
        voice.tie()
    elif sign == "(":
        voice.waiting.append(Mark("", "slur", "start"))
    elif sign == ")":
        voice.end_slur()
    elif sign == "&":
        voice.overlay()


def _under_notes(voice: Voice, words: list[str]) -> Iterator[tuple[Event, str]]:
    """A barline among the words moves on to the next measure."""
    notes, index = voice.sung, 0
    for word in words:
        if word == "|":
            while 0 < index < len(notes) and voice.barlines.is_one_measure(
                notes[index - 1].start, notes[index].start
            ):
                index += 1
        elif index < len(notes):
            yield notes[index], word
            index += 1
