"""A file's dialect, decided once: by the user, else by the notes where they are clear, else by the labels."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..errors import Log
from ..model.chord import Chord
from ..model.key import Key
from ..model.pitch import Pitch
from ..storage.patterns import deferred
from ..storage.signs import plain_signs
from .annotations import Context, read_annotation
from .clues import Clue, is_harte, is_nashville, numeral_clues, solfege_clue, symbol_clues
from .dialect_tables import ENGLISH, HABIT_NAMES, Dialect, stated_habits
from .harte import HARTE_NO_CHORD, HARTE_UNKNOWN, parse_harte
from .hearing import Hearing
from .home_keys import HomeKeys
from .numerals import parse_nashville
from .raw import C_MAJOR, Kind, RawLabel
from .symbols import parse_symbol, symbol_for

_NUMERAL_HABITS = ("held_dash", "jazz", "minor_sevenths", "major_scale", "capitals")
# What a text must have for a habit to change it. Most files have none of this, and are not read twice.
_AT_STAKE = {
    "solfege": r"(?i)^\(?(?:d[oó]|fa)",
    "german": r"(?<![A-Za-z])[Bb](?![b#♭♯])",
    "any_case": r"^\(?[a-z]",
    "small_minor": r"^\(?[a-z]",
    "plus_seven": r"[+⁺]",
    "zero_ring": r"0",
    "shape_first": r".[(\[] ?[A-Z]",
    "held_dash": r"[-–]$",
    "minor_sevenths": r"I[+]?(?:7|9|1|6.?5|4|2|⁷)",
    "major_scale": r"[b♭](?:III|iii)|VI",
}
_FIGURED_BASS = deferred(r"[#b]?(?:[2-79]|6 ?[345]|4 ?[23]|5 ?[34])")
_FUNCTION = deferred(r"\(?[TSDtsd]")
_B_FLAT = Pitch(6, -1)
Contest = tuple[RawLabel, Chord, Chord]
"""A label, and its chord without a habit and with it."""


def dialect_of_texts(symbols: Iterable[str], numerals: Iterable[str] = (), stated: str = "auto") -> Dialect:
    """What the texts alone show."""
    names, figures, habits = set(symbols), set(numerals), stated_habits(stated)
    dialect = Dialect(harte=is_harte(names), solfege=bool(names) and solfege_clue(names).likely)._replace(
        **habits
    )
    clues = (*symbol_clues(names, names, figures, dialect), *numeral_clues(figures))
    return dialect._replace(**{clue.habit: clue.likely for clue in clues} | habits)


class Decision:
    """`labels` are the file's, each with the kind that `dialect` gives it."""

    def __init__(self, labels: Sequence[RawLabel], stated: str, hearing: Hearing, log: Log) -> None:
        self.hearing, self.log, self.piece = hearing, log, hearing.piece
        self.stated = stated_habits(stated)
        typed = {label.text for label in labels if _is_typed(label)}
        harte = is_harte(typed | {label.text for label in labels if label.chord})
        self.dialect = Dialect(harte=harte, nashville=is_nashville(typed))._replace(**self.stated)
        self.labels = self._sorted_into_kinds(labels)
        self._symbols = [label for label in self.labels if label.kind == "symbol"]
        self._numerals = [label for label in self.labels if label.kind == "numeral" and not label.realise]
        names = {label.text for label in self._symbols if _is_typed(label)}
        numerals = {label.text for label in self._numerals}
        self._to_tell: list[Clue] = []
        if names:
            self._settle(solfege_clue(names))
        for clue in symbol_clues(names, {label.text for label in self._symbols}, numerals, self.dialect):
            self._settle(clue)
        if numerals and not self.dialect.dcml and not self._starts_as_dcml():
            for clue in numeral_clues(numerals):
                self._settle(clue)
        for clue in self._to_tell:
            self._tell(clue)

    def _starts_as_dcml(self) -> bool:
        return read_annotation(self._numerals[0].text, Context(), C_MAJOR).context.dcml

    def _sorted_into_kinds(self, labels: Sequence[RawLabel]) -> list[RawLabel]:
        numerals = {label.text for label in labels if label.kind == "numeral" and not label.realise}
        are_figures = numerals & {"64", "65", "43", "42"} and all(map(_FIGURED_BASS.fullmatch, numerals))
        if are_figures and not self.stated.get("nashville"):
            return [_as_figures(label) if label.text in numerals else label for label in labels]
        typed = {label.text for label in labels if _is_typed(label)}
        if typed & {"T", "t"} and all(map(_FUNCTION.match, typed)):
            # Riemann's functions are not read, and among them D is no D major chord.
            return [replace(label, kind="numeral") if _is_typed(label) else label for label in labels]
        if not (self.dialect.harte or self.dialect.nashville):
            return list(labels)
        named = {label.tick for label in labels if label.kind == "symbol"}
        return [replace(label, kind=self._kind(label, label.tick in named)) for label in labels]

    def _kind(self, label: RawLabel, beside_symbol: bool) -> Kind:
        if not _is_typed(label):
            return label.kind
        text = plain_signs(label.text)
        if not self.dialect.harte:
            return "numeral" if parse_nashville(text.rpartition(":")[2], C_MAJOR) else label.kind
        if text == HARTE_UNKNOWN:
            return "blank"
        return "symbol" if parse_harte(text) or (text == HARTE_NO_CHORD and not beside_symbol) else label.kind

    def _settle(self, clue: Clue) -> None:
        if clue.habit in self.stated:
            return
        # One Sol or G7 says more than any notes under a Do.
        is_certain = clue.habit == "solfege" and not clue.doubtful
        contests = [] if is_certain else self._contests(clue.habit)
        heard = self.hearing.prefers_second((label.tick, off, on) for label, off, on in contests)
        if contests and not clue.likely and heard is not False:
            clue, heard = self._weighed(clue, heard, contests)
        has_habit = clue.likely if heard is None else heard
        self.dialect = self.dialect._replace(**{clue.habit: has_habit})
        is_german = clue.habit == "german" and (has_habit or clue.likely)
        if contests and (is_german or (clue.doubtful and heard is None)):
            self._to_tell.append(clue)

    def _tell(self, clue: Clue) -> None:
        """Once all is settled, since one habit can change what another leaves open."""
        has_habit = getattr(self.dialect, clue.habit)
        for label, off, on in self._contests(clue.habit)[:1]:
            place = self.piece.place(label.tick)
            if clue.habit == "german" and has_habit:
                shown = "the note names are German" if clue.likely else "the notes have B flat"
                message = f"{shown}, so B is read as B flat; --dialect english makes it B natural"
                self.log.warn_once("german-note-names", message, place)
                continue
            taken, other = (on, off) if has_habit else (off, on)
            message = f"{label.text!r} is read as {symbol_for(taken)}, and can also mean {symbol_for(other)}"
            keeps, changes = HABIT_NAMES[clue.habit][:: -1 if has_habit else 1]
            self.log.warn("ambiguous-label", f"{message}; --dialect {keeps} or {changes} settles it", place)

    def _weighed(self, clue: Clue, heard: bool | None, contests: list[Contest]) -> tuple[Clue, bool | None]:
        """Where no label shows a habit, a tune that leans towards it may only be playing tensions."""
        if clue.habit == "german":
            has_root = any(self.hearing.share([_B_FLAT], label.tick) for label, _, _ in contests)
            triads = all(len(on.tones) == 3 and self._in_signature(label, on) for label, _, on in contests)
            return clue._replace(doubtful=clue.doubtful or triads), heard if has_root or triads else None
        if clue.habit == "shape_first":
            # A capo moves every chord by the same interval. Otherwise the brackets hold a substitute.
            if len({on.root.fifths - off.root.fifths for _, off, on in contests}) > 1 or any(
                on.tones != off.tones for _, off, on in contests
            ):
                return clue, None
            gain = sum(self._in_signature(c, on) - self._in_signature(c, off) for c, off, on in contests)
            return Clue(clue.habit, 2 * gain > len(contests), doubtful=2 * gain > len(contests)), heard
        if clue.habit == "plus_seven" and all(label.chord for label, _, _ in contests):
            return clue._replace(doubtful=False), heard
        return clue, heard

    def _in_signature(self, label: RawLabel, chord: Chord) -> bool:
        signature = self.piece.signature_at(label.tick)
        return signature is not None and all(
            -1 <= p.fifths - signature.sharps <= 5 for p in chord.pitches[:3]
        )

    def _contests(self, habit: str) -> list[Contest]:
        """The labels that the habit changes."""
        dialects = [self.dialect._replace(**{habit: value}) for value in (False, True)]
        is_numeric = habit in _NUMERAL_HABITS
        labels = self._numerals if is_numeric or (habit == "german" and not self._symbols) else self._symbols
        pattern = re.compile(_AT_STAKE.get(habit, ""))
        texts = set(filter(pattern.search, {label.text for label in labels}))
        if not texts:
            return []
        if labels is self._numerals:
            readings = [self._numeral_chords(texts, dialect) for dialect in dialects]
        else:
            readings = [
                [_symbol_chord(c, dialect) for c in labels if c.text in texts] for dialect in dialects
            ]
        found = zip((label for label in labels if label.text in texts), *readings, strict=True)
        return [(label, off, on) for label, off, on in found if off and on and off != on]

    def _numeral_chords(self, texts: set[str], dialect: Dialect) -> list[Chord | None]:
        homes = HomeKeys(self.labels, self.dialect, self.hearing, Log())
        context, chords = Context(), []
        for label in self._numerals:
            if label.key:
                context = Context(label.key, context.global_key or label.key)
            if label.text in texts or ":" in label.text or "." in label.text:
                home: Key = context.key or homes.for_numeral(label.tick)
                reading = read_annotation(label.text, context, home, dialect=dialect)
                context = reading.context
                chords += [reading.chord] if label.text in texts else []
        return chords


def _is_typed(label: RawLabel) -> bool:
    return label.kind in ("symbol", "numeral") and not (label.chord or label.realise or label.english_names)


def _as_figures(label: RawLabel) -> RawLabel:
    return replace(label, kind="figures", text=" ".join(re.findall(r"[#b]?[0-9]", label.text)))


def written_chord(label: RawLabel, dialect: Dialect) -> Chord | None:
    """A symbol's chord at written pitch. Fields stand, but for a 7+ that a program took for augmented."""
    if label.chord is None:
        return parse_symbol(label.text, label.dialect_in(dialect))
    if dialect.plus_seven and "+" in label.text and parse_symbol(label.text) == label.chord:
        return parse_symbol(label.text, ENGLISH._replace(plus_seven=True))
    return label.chord


def _symbol_chord(label: RawLabel, dialect: Dialect) -> Chord | None:
    chord = written_chord(label, dialect)
    return chord.transposed(label.transposition) if chord else None
