"""From the labels found in a score to its sections. Every reader of scores ends here."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Literal

from ..errors import InputError, Log
from ..model.chord import Chord, Tone
from ..model.key import Key
from ..model.piece import Piece
from ..model.pitch import Pitch
from ..model.section import Section
from ..options import Options
from ..storage import limits
from .annotations import Context, read_annotation
from .dialects import decide_dialect
from .naming import numeral_for
from .numerals import parse_nashville, parse_numeral, split_targets
from .symbols import NO_CHORD, is_no_chord, parse_symbol, symbol_for, transposed_symbol
from .tags import with_tags

Kind = Literal["symbol", "numeral", "text", "figures", "blank"]
REPEAT_SIGNS = ("%", "𝄎", "/", "./.")
_C_MAJOR = Key(Pitch(0))


@dataclass(slots=True)
class RawLabel:
    """A label as a reader found it.

    `kind` is "text" where the file does not say whether it is a symbol or a numeral, and "blank"
    for a mark that only ends the chord before it.
    """

    tick: int
    kind: Kind
    text: str = ""
    part: int = 0
    """An index into the piece's parts."""
    chord: Chord | None = None
    """At written pitch, where the file gives the notes and not just text."""
    transposition: int = 0
    """Fifths from written to concert pitch. It applies to symbols only."""
    key: Key | None = None
    """A key that the file states beside a numeral."""
    realise: Callable[[Key], Chord] | None = None
    """For a numeral that the file gives in fields."""
    end: int | None = None
    chord_id: str = ""
    tags: tuple[str, ...] = ()
    english_names: bool = False
    """The root and bass are certain and given in English, so that only the suffix can have a dialect."""


def resolve_labels(piece: Piece, labels: Sequence[RawLabel], log: Log, options: Options) -> list[Section]:
    """The sections of a piece that has its measures, order, parts and signatures."""
    limits.require_at_most(len(labels), limits.SECTIONS, "labels")
    chosen = None if options.part is None else part_index(piece, options.part)
    kept = []
    for label in sorted(labels, key=attrgetter("tick", "part")):
        if len(label.text) > limits.LABEL_LENGTH:
            place = piece.place(label.tick)
            limits.require_at_most(len(label.text), limits.LABEL_LENGTH, "characters in a label", place)
        if chosen not in (None, label.part):
            continue
        if label.tick >= piece.end:
            log.warn("label-outside", f"{label.text!r} stands after the music ends", piece.place(label.tick))
        else:
            kept.append(replace(label, kind=kind_of(label)))
    return _across_forward_jumps(piece, _Resolver(piece, kept, log, options).sections())


def part_index(piece: Piece, wanted: str) -> int:
    for names in (lambda i, p: (p.id, p.name), lambda i, p: (str(i + 1), p.name.lower())):
        for index, part in enumerate(piece.parts):
            if {wanted, wanted.lower()} & set(names(index, part)):
                return index
    listing = ", ".join(f"{index} ({part.name or part.id})" for index, part in enumerate(piece.parts, 1))
    raise InputError(f"there is no part {wanted!r}; the parts are {listing}")


def kind_of(label: RawLabel) -> Kind:
    """What a label is, also where the file does not say."""
    if label.kind != "text":
        return label.kind
    if (is_no_chord(label.text) and "@" not in label.text) or label.text in REPEAT_SIGNS:
        return "symbol"
    reading = read_annotation(label.text, Context(), _C_MAJOR, nashville=False)
    if reading.understood or reading.context.key:
        return "numeral"
    if parse_symbol(label.text):
        return "symbol"
    return "numeral" if parse_nashville(label.text, _C_MAJOR) else "symbol"


class _Resolver:
    def __init__(self, piece: Piece, labels: list[RawLabel], log: Log, options: Options) -> None:
        self.piece, self.labels, self.log = piece, labels, log
        self.context = Context()
        typed = [label for label in labels if label.kind == "symbol" and label.chord is None]
        self.dialect = decide_dialect([label.text for label in typed], options, log)
        self.modes: dict[int, str] = {}
        self.last_symbol: Section | None = None

    def sections(self) -> list[Section]:
        result: list[Section] = []
        for tick, group in groupby(self.labels, attrgetter("tick")):
            before = result[-1] if result and result[-1].end > tick else None
            section = self._section(tick, list(group), before)
            if before:
                result[-1] = replace(before, end=tick)
            if section:
                result.append(section)
        return result

    def _section(self, tick: int, labels: list[RawLabel], before: Section | None) -> Section | None:
        symbol, numeral, figures = (self._one(labels, kind) for kind in ("symbol", "numeral", "figures"))
        stated = [label for label in (symbol, numeral, figures) if label]
        if not stated:
            return None
        end = max((label.end for label in stated if label.end and label.end > tick), default=self.piece.end)
        section = Section(tick, min(end, self.piece.end), key=self.context.key or self._signature_key(tick))
        if numeral:
            section = self._with_numeral(section, numeral)
        if symbol:
            section = self._with_symbol(section, symbol)
        ended = any(label.kind == "blank" for label in labels)
        if before and not ended and not symbol and not section.numeral and not section.no_chord:
            going_on = before.continued(tick, before.end)
            numeral_text = before.numeral if before.key == section.key else ""
            section = replace(
                going_on, key=section.key, numeral=numeral_text, label=section.label, cadence=section.cadence
            )
        return replace(
            with_tags(section, [tag for label in stated for tag in label.tags]),
            figures=figures.text if figures else "",
            chord_id=next((label.chord_id for label in stated if label.chord_id), section.chord_id),
        ).with_function()

    def _one(self, labels: list[RawLabel], kind: str) -> RawLabel | None:
        """The first label of a kind; others on this beat must say the same."""
        found = [label for label in labels if label.kind == kind]
        for other in found[1:]:
            if self._meaning(other) != self._meaning(found[0]):
                advice = "; --part chooses" if other.part != found[0].part else ""
                self.log.warn(
                    "conflicting-labels",
                    f"{found[0].text!r} and {other.text!r} stand on one beat; the first is used{advice}",
                    self.piece.place(other.tick),
                )
        return found[0] if found else None

    def _meaning(self, label: RawLabel) -> object:
        if label.kind == "numeral":
            key = self.context.key or _C_MAJOR
            reading = read_annotation(label.text, self.context, key)
            chord = label.realise(key) if label.realise else reading.chord
            return (chord, reading.key) if chord else label.text
        chord = label.chord or parse_symbol(label.text, self.dialect)
        if chord is None or label.kind == "figures":
            return is_no_chord(label.text) or label.text
        # By sound, since a transposing part is often respelled.
        chord = chord.transposed(label.transposition)
        return chord.root.pitch_class, chord.pitch_classes, chord.bass.pitch_class

    def _with_numeral(self, section: Section, label: RawLabel) -> Section:
        if label.key:
            self.context = Context(label.key, self.context.global_key or label.key)
        reading = read_annotation(label.text, self.context, section.key or self._guessed_key(0))
        self.context = reading.context
        numeral, chord, text, symbol = reading.numeral, reading.chord, label.text, ""
        if label.realise and (given := label.realise(reading.key)) != chord:
            chord = given
            numeral = text = numeral_for(chord, reading.key, split_targets(numeral).targets)
            symbol = "" if parse_numeral(numeral, reading.key) == chord else symbol_for(chord)
        elif not reading.understood:
            self._not_understood(label)
        return replace(
            section,
            chord=chord,
            key=reading.key,
            numeral="" if reading.no_chord else numeral,
            label=text,
            symbol=symbol,
            cadence=reading.cadence,
            no_chord=reading.no_chord,
        )

    def _with_symbol(self, section: Section, label: RawLabel) -> Section:
        if label.text in REPEAT_SIGNS and (last := self.last_symbol):
            return replace(section, chord=last.chord, symbol=last.symbol, no_chord=last.no_chord)
        text = label.text
        chord = label.chord or parse_symbol(text, self.dialect)
        if chord is None and is_no_chord(text, self.dialect):
            section = replace(
                section, symbol=text if is_no_chord(text) else NO_CHORD, no_chord=section.chord is None
            )
        elif chord is None:
            self._not_understood(label)
            section = replace(section, symbol=text)
        else:
            if self.dialect.german and not label.chord and chord != parse_symbol(text):
                message = "the score uses H, so B is read as B flat"
                self.log.warn_once("german-note-names", message, self.piece.place(label.tick))
            is_own_name = bool(text and label.chord_id and not parse_symbol(text))
            if parse_symbol(text) != chord and not is_own_name:
                text = symbol_for(chord)
            chord = self._agreed(chord.transposed(label.transposition), section, text)
            section = replace(
                section, chord=chord, symbol=transposed_symbol(text, label.transposition), no_chord=False
            )
        self.last_symbol = section
        return section

    def _agreed(self, chord: Chord, section: Section, text: str) -> Chord:
        """The chord of a symbol that may share its beat with a numeral."""
        analysed = section.chord
        if analysed is None:
            return chord
        if analysed.pitch_classes == chord.pitch_classes and Tone(3, -2) in analysed.tones:
            return analysed
        if not (
            analysed.pitch_classes <= chord.pitch_classes or chord.pitch_classes <= analysed.pitch_classes
        ):
            self.log.warn(
                "symbol-numeral-conflict",
                f"{text!r} and {section.numeral!r} in {section.key} are different chords; the symbol is used",
                self.piece.place(section.start),
            )
        elif chord.bass == chord.root == analysed.root and analysed.bass in chord.pitches:
            # A symbol without a bass leaves the inversion to the numeral.
            return chord._replace(bass=analysed.bass)
        return chord

    def _not_understood(self, label: RawLabel) -> None:
        message = f"{label.text!r} is not a chord symbol or numeral that can be read; its text is kept"
        self.log.warn("unparsed-label", message, self.piece.place(label.tick))

    def _signature_key(self, tick: int) -> Key | None:
        signature = self.piece.signature_at(tick)
        if signature is None or signature.mode == "none":
            return None
        return signature.key if signature.mode else self._guessed_key(signature.sharps)

    def _guessed_key(self, sharps: int) -> Key:
        if sharps not in self.modes:
            self.modes[sharps] = self._likely_mode(sharps)
        return Key.from_signature(sharps, self.modes[sharps])

    def _likely_mode(self, sharps: int) -> str:
        """Major, unless the labels under a signature with no mode dwell on the relative minor."""
        votes: Counter[str] = Counter()
        tonics = {Key.from_signature(sharps, mode).tonic: mode for mode in ("major", "minor")}
        last = ""
        for label in self.labels:
            signature = self.piece.signature_at(label.tick)
            if (signature.sharps if signature else 0) != sharps:
                continue
            if label.kind == "numeral":
                chord = label.realise(_C_MAJOR) if label.realise else parse_numeral(label.text, _C_MAJOR)
                if chord and chord.root == _C_MAJOR.tonic:
                    votes["minor" if Tone(3, -1) in chord.tones else "major"] += 1000
            elif label.kind == "symbol" and (chord := label.chord or parse_symbol(label.text)):
                last = tonics.get(chord.root.transposed(label.transposition), "")
                last = last if (last == "minor") == (Tone(3, -1) in chord.tones) else ""
                votes[last] += 1 if votes else 3
        votes[last] += 3
        return "minor" if votes["minor"] > votes["major"] else "major"


def _across_forward_jumps(piece: Piece, sections: list[Section]) -> list[Section]:
    """A second ending or a coda with no label goes on with the chord that the player comes from."""
    view = replace(piece, sections=sections)
    reached: set[int] = set()
    for origin, target in pairwise(piece.order):
        if target > origin + 1 and target not in reached:
            tick = piece.measures[target].start
            written, played = view.section_at(tick), view.section_at(piece.measures[origin].end - 1)
            if written and played and written.start < tick and not written.same_harmony(played):
                index = sections.index(written)
                sections[index : index + 1] = [
                    replace(written, end=tick),
                    played.continued(tick, written.end),
                ]
        reached.add(target)
    return sections
