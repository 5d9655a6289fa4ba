"""The score that is open in MuseScore, from its snapshot and, where they can be had, its export or its file.

The exported MusicXML has the surer music, and the chord symbols whose text MuseScore keeps from plugins. The
snapshot has every label on its true beat and Roman numerals whole.
"""

import re
from collections import defaultdict
from dataclasses import replace

from ..errors import InputError, Log, counted
from ..formats.musicxml.container import score_root
from ..formats.musicxml.reader import finish_text, read_music
from ..labels.annotations import Context, read_annotation
from ..labels.plain_text import PlainText, labels_in_text
from ..labels.resolve import Kind, RawLabel, kind_of, resolve_labels
from ..labels.symbols import parse_symbol
from ..model import Key, Piece, Pitch
from ..options import Options
from ..playback.similes import repeated_labels
from .note_names import FULL_GERMAN, NOTE_NAMES, SOLFEGGIO, STANDARD, doubtful_b, in_english
from .playing import snapshot_order
from .saved_file import SAVE_AND_RETRY, SIGNS, SavedFile
from .snapshot import Annotation, Snapshot

_HARMONIES = ("symbol", "numeral", "nashville", "diagram")
_KINDS: dict[str, Kind] = {"symbol": "text", "diagram": "text", "figures": "figures"}
_ENOUGH_NUMERALS = 3


class OpenScore:
    """`piece` has no sections yet."""

    def __init__(self, snapshot: Snapshot, musicxml: bytes | None, log: Log) -> None:
        self.snapshot, self.log = snapshot, log
        self.piece = snapshot.piece
        self.saved = SavedFile(snapshot)
        self.exported: list[RawLabel] | None = None
        if musicxml is not None:
            piece, readers = read_music(score_root(musicxml, log), log)
            if (len(piece.measures), len(readers)) == (len(self.piece.measures), len(self.piece.parts)):
                self.piece = replace(piece, source=snapshot.piece.source)
                self.exported = [label for reader in readers for label in reader.labels]
                finish_text(self.piece, readers, self.exported, Options(), Log())
        self._exported_twins = self._twins(self.exported or [], in_turn=True)
        self.note_names = self._note_names()
        self.labels: dict[int, RawLabel] = {}
        """By their index among the snapshot's annotations. One whose text cannot be had has none."""
        self._simplified: list[RawLabel] = []
        self._read_labels()

    def tick(self, annotation: Annotation) -> int:
        return self._tick(annotation.tick)

    def _tick(self, editor_tick: int) -> int:
        index, offset = self.snapshot.piece.locate(editor_tick)
        return self.piece.measures[index].start + round(offset * self.piece.resolution)

    def editor_tick(self, piece: Piece, tick: int) -> int:
        """`piece` has the score's measures, at any resolution."""
        index, offset = piece.locate(tick)
        editor = self.snapshot.piece
        return editor.measures[index].start + round(offset * editor.resolution)

    def _note_names(self) -> str:
        """Before 3.5 the style is hidden, but the export shows how MuseScore has read the texts."""
        if (stated := self.snapshot.data.text("note_names")) in NOTE_NAMES:
            return stated
        for index, twin in self._exported_twins.items():
            text = self.snapshot.annotations[index].text
            if text and twin.chord:
                for names in (STANDARD, FULL_GERMAN, SOLFEGGIO):
                    chord = parse_symbol(in_english(text, names, False) or "")
                    if chord and (chord.root, chord.bass) == (twin.chord.root, twin.chord.bass):
                        if names != STANDARD or re.search("(?:^|/)H|^[A-G][ie]s(?!us)", text):
                            return FULL_GERMAN if names == STANDARD else names
                        break
        return STANDARD

    def _read_labels(self) -> None:
        snapshot = self.snapshot
        analysed = self._staves_with_numerals_as_text()
        hidden = [i for i, a in enumerate(snapshot.annotations) if a.kind in _HARMONIES and not a.text]
        # The export has chord symbols whole, but can simplify numerals.
        needs_file = any(self.exported is None or snapshot.annotations[i].kind not in _KINDS for i in hidden)
        saved_twins = self._twins(self.saved.labels(self.piece), in_turn=False) if needs_file else {}
        for index, annotation in enumerate(snapshot.annotations):
            _, staff, kind, text, visible = annotation
            is_numeral = kind == "staff-text" and staff in analysed and _looks_like_numeral(text)
            # Where labels cannot be removed, the plugin hides those that it replaces.
            if not (kind in (*_HARMONIES, "figures") or is_numeral) or not (visible or snapshot.can_remove):
                continue
            label = self._label(annotation, self._exported_twins.get(index), saved_twins.get(index))
            if label.text or kind in ("symbol", "numeral", "nashville"):
                self.labels[index] = label

    def _label(self, annotation: Annotation, exported: RawLabel | None, saved: RawLabel | None) -> RawLabel:
        tick, staff, kind, text, _ = annotation
        text = " ".join(re.sub(r"\\(?=\w)", "", text).split())
        label = RawLabel(self._tick(tick), _KINDS.get(kind, "numeral"), text, self.snapshot.staves[staff][0])
        label.kind = kind_of(label)
        label.transposition = self.snapshot.transposition(staff, tick)
        if not text:
            twin = (exported or saved) if kind in _KINDS else (saved or exported)
            if twin and twin is saved:
                self.saved.taken.append(
                    "the symbols of fret diagrams" if kind == "diagram" else "label texts"
                )
            elif twin and twin.realise:
                self._simplified.append(label)
            if twin:
                return replace(twin, tick=label.tick, kind=kind_of(twin))
            label.kind = "symbol" if kind in _KINDS else "numeral"
        elif label.kind == "symbol":
            self._respell(label, exported)
            if exported and exported.chord and _misread(label.text, exported):
                return replace(exported, tick=label.tick, kind=kind_of(exported))
        return label

    def _respell(self, label: RawLabel, exported: RawLabel | None) -> None:
        """Standard names stay, so that an H typed among them can show that the writer meant German ones."""
        stated = self.snapshot.data.data.get("small_is_minor")
        if stated is None and exported and exported.chord:
            stated = exported.chord == parse_symbol(in_english(label.text, self.note_names, True) or "")
        if self.note_names != STANDARD:
            english = in_english(label.text, self.note_names, stated is not False)
            label.text, label.english_names = english or label.text, bool(english)
        elif stated is False and parse_symbol(label.text):
            label.text = label.text[0].upper() + label.text[1:]

    def _twins(self, others: list[RawLabel], in_turn: bool) -> dict[int, RawLabel]:
        """Each harmony's label in a file: on its beat, or for an export in its turn within the measure."""
        theirs: defaultdict[object, list[RawLabel]] = defaultdict(list)
        for label in others:
            if label.kind != "figures":
                theirs[label.part, self.piece.measure_index(label.tick), label.kind == "numeral"].append(
                    label
                )
        own: defaultdict[object, list[tuple[int, int]]] = defaultdict(list)
        for index, annotation in enumerate(self.snapshot.annotations if others else ()):
            if annotation.kind in _HARMONIES:
                tick, part = self.tick(annotation), self.snapshot.staves[annotation.staff][0]
                own[part, self.piece.measure_index(tick), annotation.kind not in _KINDS].append((index, tick))
        twins = {}
        for place, members in own.items():
            left = sorted(theirs[place], key=lambda label: label.tick)
            any_beat = in_turn and len(left) == len(members)
            for index, tick in members:
                if twin := next((label for label in left if any_beat or label.tick == tick), None):
                    twins[index] = left.pop(left.index(twin))
        return twins

    def _staves_with_numerals_as_text(self) -> set[int]:
        """A lone `II` or `V` may be a string or a bowing; a key or several numerals are an analysis."""
        found: defaultdict[int, set[str]] = defaultdict(set)
        keyed = set()
        for _, staff, kind, text, _ in self.snapshot.annotations:
            if kind == "staff-text":
                reading = read_annotation(text, Context(), Key(Pitch(0)), nashville=False)
                if reading.chord:
                    found[staff].add(reading.numeral)
                    keyed |= {staff} if reading.context.key else set()
        return keyed | {staff for staff, numerals in found.items() if len(numerals) > _ENOUGH_NUMERALS}

    def sounding(self, *, with_labels: bool, with_repeats: bool, with_signs: bool = False) -> Piece:
        """The piece to export or analyse, with warnings about what the plugin could not see."""
        if part := self.snapshot.data.text("part"):
            message = f"only the part {part!r} is read, since its tab is open; for all, go to the main score"
            self.log.warn("part-only", message)
        if self.exported is None:
            if not (self.snapshot.data.flag("sees_ottavas") or self.saved.apply_ottavas()):
                message = (
                    "this MuseScore hides ottavas from plugins, and no saved file has these notes, so any "
                    f"under an 8va or 8vb are an octave off; if the score has such a line, {SAVE_AND_RETRY}"
                )
                self.log.warn("hidden-ottavas", message)
            if with_signs and not self.saved.apply_signs():
                message = (
                    f"this MuseScore hides {SIGNS} from plugins, and no saved file has these notes, so any "
                    f"are left out; if the score has some, {SAVE_AND_RETRY}"
                )
                self.log.warn("hidden-signs", message)
            if with_repeats:
                self.find_order(self.log)
            if self.snapshot.hides_ties:
                message = "this MuseScore hides ties from plugins, so tied notes are struck again"
                self.log.warn("hidden-ties", message)
        piece = self._labelled() if with_labels else self.piece
        self.saved.report(self.log)
        return piece

    def find_order(self, log: Log) -> None:
        if self.exported is None:
            self.piece.order = snapshot_order(self.snapshot, self.saved, log)

    def _labelled(self) -> Piece:
        self._report_hidden_labels()
        annotations, staves = self.snapshot.annotations, self.snapshot.staves
        found = [(label, staves[annotations[i].staff][1]) for i, label in self.labels.items() if label.text]
        similes = [
            sign._replace(
                start=self._tick(sign.start), end=self._tick(sign.end), source=self._tick(sign.source)
            )
            for sign in self.snapshot.similes
        ]
        labels = [label for label, _ in found] + repeated_labels(found, similes)
        words = (
            PlainText(
                self._tick(tick), text, staves[staff][0], "words", self.snapshot.transposition(staff, tick)
            )
            for index, (tick, staff, kind, text, visible) in enumerate(annotations)
            if kind == "staff-text" and visible and index not in self.labels
        )
        labels += labels_in_text(self.piece, words, labels, Options(), self.log)
        return replace(self.piece, sections=resolve_labels(self.piece, labels, self.log, Options()))

    def _report_hidden_labels(self) -> None:
        place, annotations = self.piece.place, self.snapshot.annotations
        reopen = "save the score, close it, open it again, and then try once more"
        if hidden := [label for label in self.labels.values() if not label.text]:
            cause = (
                f"this MuseScore keeps the text of {counted(len(hidden), 'label')} from plugins, as it does "
                "after opening MusicXML"
            )
            if self.exported is None:
                raise InputError(f"{cause}; {reopen}", place(hidden[0].tick))
            self.log.warn(
                "hidden-labels", f"{cause}, and the result lacks that; {reopen}", place(hidden[0].tick)
            )
        if self._simplified:
            message = (
                f"this MuseScore hides fresh numerals from plugins, and may have made V65/V a V; {reopen}"
            )
            self.log.warn("simplified-numerals", message, place(self._simplified[0].tick))
        named = {label.tick for label in self.labels.values() if label.kind == "symbol"}
        bare = [tick for a in annotations if a.kind == "diagram" and (tick := self.tick(a)) not in named]
        if bare and self.exported is None:
            message = (
                "this MuseScore hides the chord symbols of fret diagrams from plugins, so any that this one "
                f"has is left out; {SAVE_AND_RETRY}"
            )
            self.log.warn("hidden-diagram-symbols", message, place(bare[0]))
        symbols = [a.text for a in annotations if a.kind == "symbol"]
        if self.exported is None and (text := doubtful_b(symbols, self.note_names)):
            message = (
                f"the B of {text!r} is read as B flat; if the score's note names were just changed, {reopen}"
            )
            self.log.warn("changed-note-names", message)


def _looks_like_numeral(text: str) -> bool:
    reading = read_annotation(text, Context(), Key(Pitch(0)), nashville=False)
    return bool(text) and (
        reading.understood or bool(re.fullmatch(r"(\S+: )?[#b]?[IViv]+[^a-zA-Z\s]\S*", text))
    )


def _misread(text: str, twin: RawLabel) -> bool:
    """The export knows the root and bass also where the text dates from other note names."""
    chord = parse_symbol(text)
    return chord is None or (
        twin.chord is not None and (chord.root, chord.bass) != (twin.chord.root, twin.chord.bass)
    )
