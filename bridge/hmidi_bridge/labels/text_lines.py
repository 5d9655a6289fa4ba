"""One line of texts that may be labels of one kind, weighed as a whole."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Literal, NamedTuple

from ..model.chord import Chord
from ..model.key import Key
from ..model.piece import Piece
from ..options import Options
from ..storage.patterns import deferred
from .annotations import Context, read_annotation
from .deciding import dialect_of_texts
from .dialect_tables import Dialect
from .symbols import parse_symbol
from .text_evidence import Ear, Fit, verdict
from .text_shapes import Likeness, Shape

_FORM_LETTER = deferred(r"[A-H][1-4]?")
_SECTION_MEASURES = 4
"""Texts that are usually this far apart name sections, if they can."""


class Candidate(NamedTuple):
    tick: int
    shape: Shape
    transposition: int


class Line:
    def __init__(self, piece: Piece, ear: Ear, candidates: list[Candidate], options: Options) -> None:
        self.piece, self.ear, self.candidates, self.options = piece, ear, candidates, options
        self.kind = candidates[0].shape.kind
        self.ticks = sorted({candidate.tick for candidate in candidates})

    def count(self, least: Likeness) -> int:
        return sum(candidate.shape.likeness >= least for candidate in self.candidates)

    def judgement(self, trusted: bool, is_lyric: bool) -> Literal["labels", "doubtful", "other"]:
        """`trusted` is a line whose usual use is chords, if its texts can be chords at all."""
        total, telling = len(self.candidates), self.count(Likeness.WORD)
        trusted = self.kind == "symbol" and (trusted or all(c.shape.marked for c in self.candidates))
        if telling and trusted:
            return "labels"
        names = {candidate.shape.text for candidate in self.candidates}
        if not telling and not trusted and (total < 3 or len(names) < 2):
            return "other"
        indexes = [self.piece.measure_index(tick) for tick in self.ticks]
        gaps = [after - before for before, after in pairwise(indexes)] or [len(self.piece.measures)]
        from statistics import median  # slow to import, and few files come this far

        close = median(gaps) < _SECTION_MEASURES
        confirmed, refuted = verdict(list(self.fits.values()))
        if telling and 6 * telling >= total:
            if not refuted and (close or confirmed) and (total > 1 or len(self.piece.measures) == 1):
                return "labels"
            return "doubtful" if total > 1 or self.count(Likeness.SURE) else "other"
        if self._is_form():
            if confirmed and close:
                return "labels"
            return "doubtful" if close and not refuted and len(names) < total else "other"
        if trusted:
            return "doubtful" if refuted or not (close or confirmed) else "labels"
        if confirmed and close:
            return "labels"
        # A verse of note names fits its notes too, but their thirds do not sound.
        is_open = close and not refuted and not (is_lyric and self.kind == "symbol")
        return "doubtful" if is_open or self.count(Likeness.SURE) > 1 else "other"

    def _is_form(self) -> bool:
        """Whether these are letters that come in from A on, as in A A B A."""
        texts = [candidate.shape.text for candidate in self.candidates]
        letters = "".join(dict.fromkeys(text[0] for text in texts))
        return all(map(_FORM_LETTER.fullmatch, texts)) and "ABCDEFGH".startswith(letters)

    @cached_property
    def fits(self) -> dict[Candidate, Fit | None]:
        if self.kind == "symbol":
            chords = [tuple(self._symbol_chords(dialect)) for dialect in self._dialects()]
        else:
            chords = [tuple(self._numeral_chords(mode)) for mode in ("major", "minor")]
        return max(
            map(self._fits, dict.fromkeys(chords)),
            key=lambda fits: sum(fit.share for fit in fits.values() if fit),
        )

    def _fits(self, chords: Sequence[Chord | None]) -> dict[Candidate, Fit | None]:
        ends = [*self.ticks, self.piece.end]
        return {
            candidate: self.ear.fit(chord, candidate.tick, ends[bisect_right(self.ticks, candidate.tick)])
            for candidate, chord in zip(self.candidates, chords, strict=True)
        }

    def _dialects(self) -> list[Dialect]:
        """The one that the texts show. In an analysis with no H, only the notes tell that B is B flat."""
        texts = {candidate.shape.text for candidate in self.candidates}
        if self.kind == "numeral":
            return [dialect_of_texts((), texts, self.options.dialect)]
        shown = dialect_of_texts(texts, stated=self.options.dialect)
        is_open = self.options.dialect == "auto" and not self._is_form()
        return [shown, shown._replace(german=True)] if is_open else [shown]

    def _symbol_chords(self, dialect: Dialect) -> Iterator[Chord | None]:
        for candidate in self.candidates:
            chord = parse_symbol(candidate.shape.text, dialect)
            yield chord.transposed(candidate.transposition) if chord else None

    def _numeral_chords(self, mode: str) -> list[Chord | None]:
        context, dialect = Context(), self._dialects()[0]
        chords = []
        for candidate in self.candidates:
            signature = self.piece.signature_at(candidate.tick)
            key = Key.from_signature(signature.sharps if signature else 0, mode)
            reading = read_annotation(
                candidate.shape.text, context, key, nashville=dialect.nashville, dialect=dialect
            )
            context = reading.context
            chords.append(reading.chord)
        return chords

    def without_doubles(self) -> list[Candidate]:
        """A bare text that shares its moment with a chord is a rehearsal letter, a dynamic or a bowing."""

        def rank(candidate: Candidate) -> tuple[float, bool, str]:
            # Where the notes cannot tell, rehearsal letters are the early ones.
            fit, text = self.fits[candidate], candidate.shape.text
            return fit.share if fit else 0, text[0].isupper(), text

        kept = []
        for _, group in groupby(self.candidates, attrgetter("tick")):
            together = list(dict.fromkeys(group))
            keys = [c for c in together if c.shape.text.endswith(":")]
            chords = [c for c in together if not c.shape.text.endswith(":")]
            if len(chords) > 1:
                chords = [c for c in chords if c.shape.likeness > Likeness.BARE] or [max(chords, key=rank)]
            if keys:
                named = [
                    c._replace(shape=c.shape._replace(text=f"{keys[0].shape.text} {c.shape.text}"))
                    for c in chords
                ]
                chords = named or keys[:1]
            kept += chords
        return kept

    def sifted(self, pure: bool) -> tuple[list[Candidate], list[Candidate]]:
        """The labels of a line that has some, and the texts in it that the notes speak against.

        `pure` is a line with nothing else in it.
        """
        taken, left = [], []
        kept = self.without_doubles()
        has_others = not pure or len(kept) < len(self.candidates)
        letter = "A"
        for candidate in kept:
            text, fit = candidate.shape.text, self.fits.get(candidate)
            is_letter = bool(_FORM_LETTER.fullmatch(text)) and text[0] <= letter
            is_suspect = (
                has_others and candidate.shape.likeness == Likeness.BARE and not candidate.shape.marked
            )
            if is_suspect and fit and fit.is_contrary and (is_letter or text[0].islower()):
                left.append(candidate)
            else:
                taken.append(candidate)
            if is_letter:
                letter = max(letter, chr(ord(text[0]) + 1))
        return taken, left
