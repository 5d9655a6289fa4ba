"""The lines of a Humdrum file, each at the time that the rhythms before it give."""

import html
import re
from collections import Counter
from fractions import Fraction

from ...errors import InputError, Log, counted
from ...model import Measure
from ...notation.sheet import Bar, Event, Sheet, Sign, Signature, Staff, Text
from ...playback.jumps import read_jump_words
from ...storage import limits
from .labels import HARMONY, UNREAD, Label, add_labels
from .sections import add_lettered_endings, with_order
from .spines import Column, Spine, rearranged
from .tokens import duration_of, key_of, shown_by, sound_of

_TIMED = ("kern", "recip")
_SUNG = ("text", "silbe", "cdata")
_DYNAMIC = re.compile(r"(?<![a-z])(?:p{1,4}|f{1,4}|mp|mf|sfz?|fz|fp|rfz?)(?![a-z])")
_WORDS = re.compile(r"!!?LO:TX:(?:.*:)?t=([^:]+)")
_CREDIT = re.compile(r"!!!(OTL|COM)(?:@+\w*)?:(.*)")


class Records:
    def __init__(self, log: Log) -> None:
        self.log, self.place = log, ""
        self.spines: list[Spine] = []
        self.columns: list[Column] = []
        self.bars: list[Bar] = []
        self.labels: list[Label] = []
        self._next = Bar(Fraction(), Fraction())
        self._now = Fraction()
        """Of the last line that had notes or was a barline."""
        self._is_sounding = False
        """Whether that line takes time."""
        self._untimed: list[tuple[list[tuple[Spine, str]], str]] = []
        self._credits: dict[str, str] = {}
        self._sections: dict[str, Fraction] = {}
        self._letters: dict[int, str] = {}
        self._order: tuple[list[str], str] = [], ""
        self._pieces = self._notes = 0

    def read(self, line: str, place: str) -> None:
        self.place = place
        self._pieces += line.startswith("**") and not self.columns
        if not line or self._pieces > 1:
            return
        if credit := _CREDIT.match(line):
            self._credits.setdefault(credit[1], html.unescape(credit[2].strip()[: limits.LABEL_LENGTH]))
        elif line.startswith("!"):
            for column, token in zip(self.columns, line.split("\t"), strict=False) if "LO:TX" in line else ():
                self._words(column, token)
        elif self.columns or line.startswith("**"):
            self._record(line)
        else:
            self.log.warn_once("unread-line", f"{line[:40]!r} stands outside the spines", place)

    def _record(self, line: str) -> None:
        tokens = [token.strip() for token in re.split(r"\t+| {2,}" if "\t" not in line else r"\t+", line)]
        if not self.columns:
            tokens = line.split()
            self.columns = [Column(Spine("")) for _ in tokens]
        if len(tokens) != len(self.columns):
            tokens = line.split() if len(line.split()) == len(self.columns) else tokens
        if len(tokens) != len(self.columns):
            raise InputError(
                f"there are {counted(len(self.columns), 'spine')}, but the line has {len(tokens)}"
            )
        if line.startswith("*"):
            for index, token in enumerate(tokens):
                self._interpretation(index, token)
            if all(token == "*-" for token in tokens):
                self._close(max(column.end for column in self.columns))
            self.columns = rearranged(self.columns, tokens)
        elif line.startswith("="):
            self._barline(tokens)
        else:
            self._data(tokens)

    def _soon(self) -> Fraction:
        """When the next note starts."""
        ends = (column.end for column in self.columns if column.end > self._now)
        return min(ends, default=self._now) if self._is_sounding else self._now

    def _words(self, column: Column, token: str) -> None:
        if (found := _WORDS.match(token[: limits.LABEL_LENGTH])) and "problem" not in token:
            text = html.unescape(found[1]).replace("\\n", " ")
            is_jump = read_jump_words(measure := Measure(0, 0, 0, ""), text)
            closing = is_jump and not (measure.segno or measure.coda) and self._soon() > self._next.start
            column.spine.staff.signs.append(Sign(self._soon(), Text("words", text, closing)))

    def _interpretation(self, index: int, token: str) -> None:
        spine = self.columns[index].spine
        if token.startswith("**"):
            self._start_spine(index, token[2:])
        elif token.startswith("*>["):
            self._order = [name.strip() for name in token[3:].rstrip("]").split(",")], self.place
        elif token.startswith("*>") and "[" not in token:
            self._sections.setdefault(token[2:], self._soon())
        elif key := key_of(token):
            spine.key = key
            last = next((s for s in reversed(spine.staff.signs[-8:]) if isinstance(s.value, Signature)), None)
            if last and last.value[0] == key.signature and spine.kind == "kern":
                spine.staff.signs.append(Sign(self._soon(), Signature(key.signature, key.mode)))
        elif spine.kind not in _TIMED:
            return
        elif token.startswith("*S/") and index and self.columns[index - 1].spine is spine:
            self.columns[index].is_variant = True
            self.log.warn_once("variant-reading", "variant readings are left out", self.place)
        elif token.startswith('*I"'):
            spine.staff.name = token[3 : limits.LABEL_LENGTH]
        elif re.fullmatch(r"\*I[a-z]+", token):
            spine.code = token[2:]
        elif value := shown_by(token):
            if isinstance(value, Signature) and spine.key and spine.key.signature == value.sharps:
                value = Signature(value.sharps, spine.key.mode)
            spine.staff.signs.append(Sign(self._soon(), value))

    def _start_spine(self, index: int, kind: str) -> None:
        spine = self.columns[index].spine = Spine(kind.partition("-")[0])
        self.spines.append(spine)
        limits.require_at_most(len(self.spines), limits.PARTS, "spines")
        left = next((c.spine for c in reversed(self.columns[:index]) if c.spine.kind == "kern"), None)
        if left and spine.kind not in _TIMED:
            spine.staff = left.staff
            spine.verse = sum(s.kind in _SUNG and s.staff is spine.staff for s in self.spines)
        if spine.kind in UNREAD:
            self.log.warn("harm-spine", f"the **{spine.kind} spine is not read", self.place)

    def _barline(self, tokens: list[str]) -> None:
        self._close(self._soon())
        signs = "".join(dict.fromkeys(tokens))
        if self.bars:
            last = self.bars[-1]
            if re.search(r":[|!]", signs):
                last.signs.repeat_times = 2
            if tokens[0].startswith("==") or "|!" in signs:
                last.style = "light-heavy"
            elif "||" in signs:
                last.style = "light-light"
        self._next.signs.repeat_start |= bool(re.search(r"[|!]:", signs))
        if number := re.match(r"=+([0-9]{1,6})([a-h]?)", tokens[0]):
            self._next.signs.number, self._letters[len(self.bars)] = number[1], number[2]

    def _close(self, time: Fraction) -> None:
        self._reach(time)
        self._is_sounding = False
        if time > self._next.start:
            self._next.end = time
            self.bars.append(self._next)
            self._next = Bar(time, time)

    def _reach(self, time: Fraction) -> None:
        """Lines in which no note starts share the time between those around them."""
        for step, (tokens, place) in enumerate(self._untimed, 1):
            at = self._now + (time - self._now) * Fraction(step, len(self._untimed) + 1)
            if at > self._now and any(spine.kind in HARMONY for spine, _ in tokens):
                message = "no note starts with this label, so it is put midway between its neighbours"
                self.log.warn_once("labels-spread", message, place)
            self._attach(tokens, at)
        self._untimed, self._now = [], time

    def _data(self, tokens: list[str]) -> None:
        filled = [(column, token) for column, token in zip(self.columns, tokens, strict=True) if token != "."]
        timed = [(column, token) for column, token in filled if column.spine.kind in _TIMED]
        others = [(column.spine, token) for column, token in filled if column.spine.kind not in _TIMED]
        if not timed:
            self._untimed.append((others, self.place))
            return
        time = max(column.end for column, _ in timed)
        if any(column.end < time for column in self.columns if column.spine.kind == "kern"):
            message = "the rhythms of the spines do not add up to the same time; the longest counts"
            self.log.warn_once("uneven-voices", message, self.place)
        self._reach(max(time, self._now))
        voices: Counter[Spine] = Counter()
        for column, token in zip(self.columns, tokens, strict=True):
            voices[column.spine] += 1
            if token != "." and column.spine.kind == "kern":
                self._sounds(column, token, voices[column.spine])
            elif token != "." and column.spine.kind == "recip":
                column.end = self._now + (0 if "q" in token else duration_of(token) or 0)
        self._is_sounding = all(column.end > self._now for column, _ in timed)
        limits.require_at_most(self._now.denominator, limits.RESOLUTION, "divisions of a quarter note")
        self._attach(others, self._now)

    def _sounds(self, column: Column, token: str, voice: int) -> None:
        """A chord lasts as its first note does. Notes of another length go into a voice of their own."""
        events: dict[Fraction, Event] = {}
        for text in token.split():
            sound = sound_of(text[: limits.LABEL_LENGTH])
            duration = next(iter(events), None) if sound.duration is None else sound.duration
            if duration is None or not (sound.head or "r" in text):
                self.log.warn_once(
                    "unread-sign", f"{text[:40]!r} is not a note or rest with a length", self.place
                )
            if duration is not None:
                event = Event(self._now, duration, [], voice + 4 * len(events), hidden=sound.hidden)
                event = events.setdefault(duration, event)
                event.heads += [sound.head] if sound.head else []
                event.marks += [mark for mark in sound.marks if mark not in event.marks]
            self._notes += 1
        limits.require_at_most(self._notes, limits.NOTES, "notes")
        if not column.is_variant:
            column.spine.staff.events += (event for event in events.values() if event.heads or event.duration)
        column.end = self._now + next(iter(events), 0)

    def _attach(self, tokens: list[tuple[Spine, str]], time: Fraction) -> None:
        for spine, token in tokens:
            if spine.kind in HARMONY:
                limits.require_at_most(len(token), limits.LABEL_LENGTH, "characters in a label")
                key = spine.key or next((s.key for s in self.spines if s.key), None)
                self.labels.append(Label(time, spine, token, key, self.place))
            elif spine.kind in ("dynam", "dyn") and (found := _DYNAMIC.search(token)):
                spine.staff.signs.append(Sign(time, Text("dynamics", found[0])))
            elif spine.kind in _SUNG:
                sung = [event for event in spine.staff.events[-8:] if event.start == time and event.heads]
                if sung and token.strip("-|_"):
                    sung[0].syllables[spine.verse] = html.unescape(token[: limits.LABEL_LENGTH])

    def sheet(self) -> Sheet:
        self._close(max((column.end for column in self.columns), default=self._now))
        if self._pieces > 1:
            self.log.warn("several-tunes", f"only the first of the file's {self._pieces} pieces is read")
        timed = [spine for spine in self.spines if spine.kind == "kern"]
        timed = timed or [spine for spine in self.spines if spine.kind == "recip"][:1]
        if not timed:
            raise InputError("there is no **kern or **recip spine to tell the time")
        sheet = Sheet([_staff(spine) for spine in reversed(timed)], self.bars)
        sheet.title, sheet.composer = (self._credits.get(name, "") for name in ("OTL", "COM"))
        add_lettered_endings(sheet, self._letters)
        add_labels(sheet, self.labels, self.log)
        return with_order(sheet, self._sections, self._order[0], self.log, self._order[1])


def _staff(spine: Spine) -> Staff:
    if spine.code:
        from music21.humdrum.instruments import HumdrumInstrumentException, fromHumdrumInstrument

        try:
            instrument = fromHumdrumInstrument(spine.code)
        except HumdrumInstrumentException:
            return spine.staff
        spine.staff.name = spine.staff.name or instrument.instrumentName or ""
        spine.staff.program = instrument.midiProgram
    return spine.staff
