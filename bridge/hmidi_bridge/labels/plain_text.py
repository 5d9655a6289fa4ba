"""Labels typed as plain text: a score's words and lyrics, and the text events of a MIDI file.

Each line of text is judged as a whole, by the shapes of its texts, their spacing, and the notes
under them. It is read, passed over with a warning, or plainly something else.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from ..errors import Log
from ..model.piece import Piece
from ..options import Options
from ..storage import limits
from ..storage.patterns import deferred
from .deciding import dialect_of_texts
from .dialect_tables import Dialect
from .raw import MEASURE_SIGNS, RawLabel, kind_of
from .symbols import is_no_chord, parse_symbol
from .text_evidence import Ear
from .text_lines import Candidate, Line
from .text_shapes import Likeness, Shape, is_chord_row, is_slip, is_unsung, shape_in, shape_of

_BASS_ALONE = deferred(r"/ ?(?:[A-H]|Do|Re|Mi|Fa|Sol|La|Si)[#b♯♭]?")
_SAMPLE = 24
_FIGURE = deferred(r"[#b♯♭]?[2-9]")


class PlainText(NamedTuple):
    tick: int
    text: str
    part: int
    """An index into the piece's parts."""
    line: str
    """The stream that it belongs to, such as "words" or "lyric 2". One that starts with "lyric" may be
    sung, and "markers" are trusted more than others."""
    transposition: int = 0
    """Fifths from written to concert pitch."""


def labels_in_text(
    piece: Piece, texts: Iterable[PlainText], labels: Sequence[RawLabel], options: Options, log: Log
) -> list[RawLabel]:
    """Those of the texts that are labels. `piece` has its measures, notes and signatures.

    `labels` are the real ones. Where they are of the same kind, text is read only on request.
    """
    if options.text_labels == "no" or not piece.measures:
        return []
    streams: defaultdict[tuple[int, str], list[PlainText]] = defaultdict(list)
    for text in texts:
        if text.tick < piece.end:
            streams[text.part, text.line].append(text)
    reader = _Reader(piece, labels, options)
    for (_, name), stream in streams.items():
        reader.read(name, sorted(stream, key=attrgetter("tick")))
    _add_stacked_figures(reader.found, streams)
    for (name, kind), left in reader.left.items():
        example = max(left, key=lambda candidate: candidate.shape.likeness)
        what = "a chord symbol" if kind == "symbol" else "a Roman numeral"
        more = f", like {len(left) - 1} more," if len(left) > 1 else ""
        message = f"{example.shape.text!r} in the {name}{more} may be {what} typed as text, and is not read"
        log.warn("text-labels", f"{message}; --text-labels yes reads it", piece.place(example.tick))
    for text in reader.unreadable:
        message = (
            f"{text.text.strip()[:40]!r} looks like chords, but is not one chord symbol, and is not read"
        )
        log.warn_once("text-labels", message, piece.place(text.tick))
    return reader.found


class _Reader:
    def __init__(self, piece: Piece, labels: Sequence[RawLabel], options: Options) -> None:
        self.piece, self.labels, self.options = piece, labels, options
        self.forced = options.text_labels == "yes"
        self.stated = dialect_of_texts((), stated=options.dialect)
        self.ear = Ear(piece)
        self.found: list[RawLabel] = []
        self.left: defaultdict[tuple[str, str], list[Candidate]] = defaultdict(list)
        self.unreadable: list[PlainText] = []
        self._real: dict[str, set[int]] | None = None

    def real_ticks(self, kind: str) -> set[int]:
        if self._real is None:
            self._real = defaultdict(set)
            for label in self.labels:
                if len(label.text) <= limits.LABEL_LENGTH:
                    self._real[kind_of(label)].add(label.tick)
        return self._real[kind]

    def read(self, name: str, stream: list[PlainText]) -> None:
        is_lyric = name.startswith("lyric")
        sung = is_lyric and _is_sung(stream, self.stated)
        if sung and not any(map(is_unsung, {text.text for text in stream})):
            return
        shaped = _in_one_dialect(stream, self.options)
        limits.require_at_most(len(shaped), limits.SECTIONS, "labels")
        marked = [(text, shape) for text, shape in shaped if shape.marked]
        if marked and (sung or 2 * len(marked) > len(shaped)):
            shaped, sung, is_lyric = marked, False, False
        elif sung:
            shaped = [(text, shape) for text, shape in shaped if _stands_out(shape)]
        before = len(self.found)
        for kind in ("symbol", "numeral"):
            candidates = [
                Candidate(text.tick, shape, text.transposition)
                for text, shape in shaped
                if shape.kind == kind
            ]
            if not candidates:
                continue
            line = Line(self.piece, self.ear, candidates, self.options)
            taken, left = self._chosen(line, name, sung, is_lyric, pure=len(candidates) == len(stream))
            part = stream[0].part
            self.found += (
                RawLabel(c.tick, c.shape.kind, c.shape.text, part, transposition=c.transposition)
                for c in taken
            )
            if left:
                self.left["lyrics" if name.startswith("lyric") else name, kind] += left
            if len(taken) > 1 and 2 * len(taken) > len(shaped):
                known = {text for text, _ in shaped}
                rest = [text for text in stream if text not in known]
                self.found += _odd_ones(rest, taken[0], whole_line=is_lyric and not sung)
        if len(self.found) == before and (odd := _chords_in_no_grammar(stream)):
            self.unreadable += () if self.real_ticks("symbol") else odd[:1]

    def _chosen(
        self, line: Line, name: str, sung: bool, is_lyric: bool, pure: bool
    ) -> tuple[list[Candidate], list[Candidate]]:
        """What to read, and what to warn about."""
        real = self.real_ticks(line.kind)
        free = [candidate for candidate in line.candidates if candidate.tick not in real]
        if self.forced:
            return [c for c in line.without_doubles() if c.tick not in real], []
        if real:
            # Notation programs have long had no other way to write N.C.
            rests = [c for c in free if is_no_chord(c.shape.text)]
            return rests, [c for c in free if c.shape.likeness == Likeness.SURE]
        if sung:
            return [], free if line.count(Likeness.SURE) > 1 else []
        match line.judgement(trusted=name == "markers", is_lyric=is_lyric):
            case "labels":
                return line.sifted(pure)
            case "doubtful":
                return [], free
        return [], []


def _in_one_dialect(stream: list[PlainText], options: Options) -> list[tuple[PlainText, Shape]]:
    """The texts that can be labels. Among letters `La` is a word, and among syllables `A` is no chord."""
    shapes = filter(None, map(shape_of, {text.text for text in stream}))
    names = {shape.text for shape in shapes if shape.kind == "symbol"}
    dialect = dialect_of_texts(names, stated=options.dialect)
    strange = {name for name in names if name.isalpha() and not parse_symbol(name, dialect)}
    if dialect.solfege and any(not parse_symbol(name) for name in names):
        strange |= names & set("ABCDEFGH")
    strange -= {name for name in strange if is_no_chord(name)}
    shaped = ((text, shape_in(text.text, dialect)) for text in stream)
    return [(text, shape) for text, shape in shaped if shape and (shape.marked or shape.text not in strange)]


def _is_sung(stream: list[PlainText], dialect: Dialect) -> bool:
    """Whether a verse has words, by a sample of it."""
    sample = [text.text for text in stream[:: len(stream) // _SAMPLE + 1] if re.search(r"[^\W\d]", text.text)]
    return 4 * sum(not shape_in(text, dialect) for text in sample) > len(sample)


def _stands_out(shape: Shape) -> bool:
    """Whether a label cannot be taken for one of the syllables around it."""
    return shape.likeness == Likeness.SURE or bool(re.fullmatch(r"[B-DFG][#b]?m?|[AE][#b]m|Em", shape.text))


def _chords_in_no_grammar(stream: list[PlainText]) -> list[PlainText]:
    """Rows of chords in one text, or a line that is mostly slips."""
    unshaped = [text for text in stream if len(text.text) <= limits.LABEL_LENGTH and not shape_of(text.text)]
    rows = [text for text in unshaped if is_chord_row(text.text)]
    slips = [text for text in unshaped if is_slip(text.text)]
    return rows or (slips if len(slips) > max(1, len(stream) // 2) else [])


def _odd_ones(stream: list[PlainText], first: Candidate, whole_line: bool) -> list[RawLabel]:
    """Repeat signs among labels, and mistyped labels, which must not pass for the chord before them."""
    return [
        RawLabel(text.tick, first.shape.kind, typed, text.part, transposition=text.transposition)
        for text in stream
        if text.tick >= first.tick and len(typed := text.text.strip()) <= limits.LABEL_LENGTH
        if not shape_of(typed)
        if (first.shape.kind == "symbol" and _stands_for_chord(typed))
        or (whole_line and re.search(r"[^\W\d]", typed))
    ]


def _stands_for_chord(text: str) -> bool:
    return text in MEASURE_SIGNS or bool(_BASS_ALONE.fullmatch(text)) or is_slip(text) or is_chord_row(text)


def _add_stacked_figures(found: list[RawLabel], streams: dict[tuple[int, str], list[PlainText]]) -> None:
    """Lyrics cannot stack figures, so people put the 5 of V65 in the next verse."""
    numerals = {(label.part, label.tick): label for label in found if label.kind == "numeral"}
    for (part, name), stream in sorted(streams.items()) if numerals else ():
        if name.startswith("lyric") and all(_FIGURE.fullmatch(text.text.strip()) for text in stream):
            for text in stream:
                if label := numerals.get((part, text.tick)):
                    figure, slash, target = label.text.partition("/")
                    label.text = figure + text.text.strip() + slash + target
