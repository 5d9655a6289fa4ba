"""Harmony into an existing MusicXML score, with the rest of it left as it is."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from ...errors import Log
from ...labels.plan import label_staves, plan_labels, replaced_kinds, silences
from ...labels.resolve import kind_of
from ...labels.symbols import parse_symbol, transposed_symbol
from ...model import Piece
from ...model.splitting import in_file
from ...notation.typed_labels import TypedLabels
from ...options import NONCHORD_COLOR, Options
from ...playback.similes import restated
from ...storage.archive import with_member
from ...storage.xmlfile import Document, Element, remove_indented, restore_namespace, strip_namespaces
from .container import measures_by_part, unpacked
from .directions import remove_text
from .harmony_writer import figures_element, text_element
from .label_maker import LabelMaker
from .part_reader import PartReader
from .placement import PartEditor
from .reader import read_music

Place = tuple[int, Fraction]
"""A measure's index, and quarters from its start."""


def annotate(data: bytes, piece: Piece, options: Options, log: Log) -> bytes:
    member, score = unpacked(data, Log())
    document = Document.open(score, Log())
    namespace = strip_namespaces(document.root)
    _Annotator(document.root, piece, options, log).run()
    restore_namespace(document.root, namespace)
    return with_member(data, member, document.save()) if member else document.save()


class _Annotator:
    def __init__(self, root: Element, piece: Piece, options: Options, log: Log) -> None:
        self.root, self.piece, self.options, self.log = root, piece, options, log
        self.score, self.readers = read_music(
            root, Log(), "with elements" if options.color_nonchord else "none"
        )
        self.staves = label_staves(self.score, options.staff)
        self.contents = [measures for _, measures in measures_by_part(root)]
        self.editor = cache(lambda part: PartEditor(self.contents[part], self.score.parts[part].staves > 1))
        self.editors: set[PartEditor] = set()
        self.taken: set[tuple[str, Place]] = set()
        self.written: set[str] = set()
        self.in_file = in_file(self.score)
        self.labels = LabelMaker(options, map(str, root.xpath("//harmony/@id")))

    def run(self) -> None:
        similes = [s for r in self.readers for s in r.similes if (s.part, s.staff) in self.staves.values()]
        shown = restated(self.piece, similes, self.score.resolution)
        plan = plan_labels(shown, self.options.labels, self.log, bracketed_cadences=True)
        typed = self._clear_text()
        self._clear({self.piece.locate(entry.section.start): entry.symbol for entry in plan})
        for tick in silences(self.piece):
            for editor, place, staff in self._room("blank", tick):
                editor.add_harmony(text_element(""), *place, staff)
        figures: defaultdict[tuple[PartEditor, int, int], list[tuple[Fraction, Element]]] = defaultdict(list)
        for section, symbol, numeral in plan:
            for editor, place, staff in self._room("symbol", section.start) if symbol else ():
                element = self.labels.symbol(symbol, section, editor.transposition(*place, staff))
                editor.add_harmony(element, *place, staff)
            for editor, place, staff in self._room("numeral", section.start) if numeral else ():
                element = self.labels.numeral(numeral, section, editor.transposition(*place, staff))
                editor.add_harmony(element, *place, staff)
            for editor, place, staff in self._room("figures", section.start) if section.figures else ():
                figures[editor, place[0], staff].append((place[1], figures_element(section.figures)))
        for (editor, index, staff), group in figures.items():
            editor.add_figures(group, index, staff)
        for editor in self.editors:
            editor.finish()
        typed.report(self.written, self.log)
        if self.options.standard_numerals and self.root.get("version", "1.0") < "4.0":
            self.root.set("version", "4.0")
        if self.options.color_nonchord:
            for reader in self.readers:
                self._color(reader)

    def _room(self, kind: str, tick: int) -> Iterator[tuple[PartEditor, Place, int]]:
        """Where a label goes; nothing if the score keeps its own there."""
        place = self.piece.locate(tick)
        if (kind, place) in self.taken or (kind == "blank" and self.options.keep):
            return
        part, staff = self.staves[kind]
        place = self.in_file(*place)
        self.written.add(kind)
        if place[0] >= len(self.contents[part]):
            part, staff = max(range(len(self.contents)), key=lambda i: len(self.contents[i])), 1
        self.editors.add(self.editor(part))
        yield self.editor(part), place, staff

    def _clear_text(self) -> TypedLabels:
        texts = [typed for reader in self.readers for typed in reader.marks.texts]
        real = [label for reader in self.readers for label in reader.labels]
        typed = TypedLabels(self.piece, self.score.resolution, texts, real, self.options)
        self.taken |= {(label.kind, self.piece.locate(label.tick)) for label in typed.kept}
        for element in typed.replaced:
            remove_text(element)
        return typed

    def _clear(self, symbols: dict[Place, str]) -> None:
        """A chord symbol that stays the same is left alone, with its fret diagram and position."""
        replaced = replaced_kinds(self.piece, self.options)
        for reader in self.readers:
            for label, element in reader.label_elements:
                kind, place = kind_of(label), self.score.locate(label.tick)
                wanted = transposed_symbol(symbols.get(place, ""), -label.transposition)
                has_diagram = element.find("frame") is not None
                same = label.text == wanted or (
                    has_diagram and label.chord and label.chord == parse_symbol(wanted)
                )
                stays = same and self.options.staff is None and self.options.symbols == "english"
                if kind not in replaced or (kind == "symbol" and stays):
                    self.taken.add((kind, place))
                    continue
                if has_diagram:
                    message = "a fret diagram is removed with its chord symbol; --keep keeps both"
                    self.log.warn_once("diagram-removed", message, self.score.place(label.tick))
                remove_indented(element)
            if "figures" not in replaced:
                self.taken |= {
                    ("figures", self.score.locate(f.tick)) for f in reader.labels if f.kind == "figures"
                }
        for element in list(self.root.iter("figured-bass")) if "figures" in replaced else ():
            remove_indented(element)

    def _color(self, reader: PartReader) -> None:
        roles = {
            (self.piece.locate(n.start), n.midi) for part in self.piece.parts for n in part.notes if n.role
        }
        for note, element in reader.elements or ():
            if not note.grace and (self.score.locate(note.start), note.midi) in roles:
                for colored in (element, *element.iterfind("notehead")):
                    colored.set("color", NONCHORD_COLOR)
