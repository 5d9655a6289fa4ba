"""Harmony, a chord table and trees into an existing MEI file, with the rest of it left as it is."""

import re
from collections.abc import Iterator

from lxml import etree

from ...errors import Log
from ...labels.dialects import styled_symbol
from ...labels.plan import label_staves, plan_labels, replaced_kinds
from ...labels.symbols import transposed_symbol
from ...labels.tags import tags_of
from ...model import Chord, Piece, Section
from ...model.chord_table import MADE_UP_ID, ChordDef
from ...model.splitting import in_file
from ...notation.typed_labels import TypedLabels
from ...options import NONCHORD_COLOR, Options
from ...playback.similes import Simile, restated
from ...storage.xmlfile import (
    XML_ID,
    Document,
    Element,
    add_child,
    insert_indented,
    remove_indented,
    restore_namespace,
    strip_namespaces,
    xml_safe,
)
from .chord_defs import definition_element, definition_of, read_definition
from .harm import NUMERAL_TYPE, read_labels
from .identifiers import Identifiers
from .markup import reference, stamp
from .music import Music
from .reader import chord_table
from .texts import plain_texts, remove_text
from .tree_reader import TreeReader, tree_elements
from .tree_writer import ANALYSIS_NAMESPACE, TreeWriter


def annotate(data: bytes, piece: Piece, options: Options, log: Log) -> bytes:
    document = Document.open(data, Log())
    namespace = strip_namespaces(document.root)
    _Annotator(document.root, piece, options, log).run()
    restore_namespace(document.root, namespace)
    return document.save()


class _Annotator:
    def __init__(self, root: Element, piece: Piece, options: Options, log: Log) -> None:
        self.root, self.piece, self.options, self.log = root, piece, options, log
        self.music = Music(root, options.movement, Log())
        self.version = int((re.match("[3-9](?![0-9])", root.get("meiversion", "5")) or "3")[0])
        names = {(staff.part, staff.number): name for name, staff in self.music.staves.items()}
        self.staves = {kind: names[at] for kind, at in label_staves(self.music.piece, options.staff).items()}
        self.taken: set[tuple[str, object]] = set()
        self.written: set[str] = set()
        self.in_file = in_file(self.music.piece)
        self._clear()
        self.ids = Identifiers(root)
        self.defined = {entry.id: entry for entry in chord_table(root)}
        self.new_definitions: list[ChordDef] = []
        self.references: dict[object, str] = {}

    def _clear(self) -> None:
        replaced = replaced_kinds(self.piece, self.options)
        found = read_labels(self.music, chord_table(self.root), Log())
        real, resolution = [label for label, _ in found], self.music.piece.resolution
        self.typed = TypedLabels(self.piece, resolution, plain_texts(self.music), real, self.options)
        self.taken |= {(label.kind, self.piece.locate(label.tick)) for label in self.typed.kept}
        for element in self.typed.replaced:
            remove_text(element)
        for label, element in found:
            if label.kind not in replaced:
                self.taken.add((label.kind, self.music.piece.locate(label.tick)))
            elif element.getparent() is not None:
                remove_indented(element)
        used = {reference(harm.get("chordref")) for harm in self.root.iter("harm")}
        for element in list(self.root.iter("chordDef")):
            if (name := element.get(XML_ID, "")).startswith(MADE_UP_ID) and name not in used:
                remove_indented(element)
        # A tree of the score's own stays, unless the analysis brings one of its type.
        types = {tree.type for tree in self.piece.trees}
        reader = TreeReader(self.music, Log())
        self.kept_trees = []
        for element in tree_elements(self.root):
            tree = reader.read(element)
            if tree.type in types and not self.options.keep:
                remove_indented(element)
            else:
                self.kept_trees.append(tree)

    def run(self) -> None:
        for entry in self.piece.chord_table:
            self.references[entry.id] = self._define(entry)
        shown = restated(self.piece, self._copies(), self.music.piece.resolution)
        sections = shown.sections
        starts = {s.start for s in sections if s.chord or s.symbol or s.numeral or s.no_chord} | {
            self.piece.end
        }
        for section, symbol, numeral in plan_labels(
            shown, self.options.labels, self.log, bracketed_cadences=True
        ):
            for kind, text in (("symbol", symbol), ("numeral", numeral), ("figures", section.figures)):
                for harm, fifths in self._harm(kind, section, section.end not in starts) if text else ():
                    self._fill(harm, kind, text, section, fifths)
        self.typed.report(self.written, self.log)
        self._write_table()
        self._write_roles()
        self._write_trees()

    def _harm(self, kind: str, section: Section, ends_early: bool) -> Iterator[tuple[Element, int]]:
        """A new element in its measure, and its staff's transposition; nothing if the place is taken."""
        index, offset = self.piece.locate(section.start)
        if (kind, (index, offset)) in self.taken:
            return
        bars, score = self.music.bars, self.music.piece
        index, offset = self.in_file(index, offset)
        bar, staff = bars[index], self.staves[kind]
        if bar.staves and staff not in bar.staves:
            staff = bar.staves[0 if kind == "symbol" else -1]
        scope = self.music.structure.definitions.staff(staff).scope
        slot = bar.slots.get(scope) or next(iter(bar.slots.values()))
        # Under a sign for several measures, the beats are counted on from its first.
        first = index - slot.turn
        offset += score.quarters(bar.measure.start - bars[first].measure.start)
        beat = stamp(offset, bars[first].measure.meter.unit)
        harm = etree.Element("harm", staff=staff.removeprefix(scope), tstamp=beat)
        if ends_early:
            last = self.piece.measure_index(section.end - 1)
            last, end = self.in_file(last, self.piece.quarters(section.end - self.piece.measures[last].start))
            harm.set("tstamp2", f"{last - first}m+{stamp(end, bars[last].measure.meter.unit)}")
        harm.set("place", "above" if kind == "symbol" else "below")
        self.written.add(kind)
        yield harm, bar.transpositions.get(staff, 0) if kind == "symbol" else 0
        insert_indented(slot.element, len(slot.element), harm)

    def _copies(self) -> list[Simile]:
        """The stretches that take earlier labels unless they have their own."""
        bars, staves = self.music.bars, self.music.staves
        sources = {bar.element: bar.measure for bar in reversed(bars)}
        labelled = {(staves[name].part, staves[name].number) for name in self.staves.values()}
        found = [simile for simile in self.music.similes() if (simile.part, simile.staff) in labelled]
        for bar in (bar for bar in bars if bar.element.get("copyof")):
            source = sources.get(self.music.markup.original(bar.element), bar.measure)
            found.append(Simile(bar.measure.start, bar.measure.end, source.start, 0, 0))
        return found

    def _fill(self, harm: Element, kind: str, text: str, section: Section, fifths: int) -> None:
        if kind == "figures":
            stack = add_child(harm, "fb")
            for figure in text.split():
                add_child(stack, "f", figure.replace("b", "♭").replace("#", "♯"))
            return
        text = transposed_symbol(text, -fifths)
        harm.text = xml_safe(styled_symbol(text, self.options.symbols) if kind == "symbol" else text)
        if words := [NUMERAL_TYPE] * (kind == "numeral") + tags_of(section):
            harm.set("type" if self.version > 3 else "label", " ".join(words))
        name = self.references.get(section.chord_id)
        if section.chord and (name is None or (fifths and section.chord_id.startswith(MADE_UP_ID))):
            name = self._reference(section.chord.transposed(-fifths))
        if name:
            harm.set("chordref", f"#{name}")

    def _reference(self, chord: Chord) -> str:
        if chord not in self.references:
            entry = definition_of(chord, "")
            same = (name for name, known in self.defined.items() if known._replace(id="") == entry)
            self.references[chord] = next(same, "") or self._define(entry)
        return self.references[chord]

    def _define(self, entry: ChordDef) -> str:
        if entry.id and self.defined.get(entry.id) == entry:
            return entry.id
        names = {
            member.id: self.ids.claim(member.id, "hmidi-member-") for member in entry.members if member.id
        }
        entry = entry._replace(
            id=self.ids.claim(entry.id, MADE_UP_ID),
            label=xml_safe(entry.label),
            members=tuple(member._replace(id=names.get(member.id, "")) for member in entry.members),
            barres=tuple(
                b._replace(first=names.get(b.first, ""), last=names.get(b.last, "")) for b in entry.barres
            ),
        )
        self.defined[entry.id] = read_definition(definition_element(entry, self.version))
        self.new_definitions.append(entry)
        return entry.id

    def _write_table(self) -> None:
        score = self.music.structure.movements[0].score
        table = score.find(".//chordTable")
        if table is None and self.new_definitions:
            definition = score.find(".//scoreDef")
            if definition is None:
                insert_indented(score, 0, definition := etree.Element("scoreDef"))
            insert_indented(
                definition, len(definition.findall("timeline")), table := etree.Element("chordTable")
            )
        for entry in self.new_definitions if table is not None else ():
            assert table is not None
            insert_indented(table, len(table), definition_element(entry, self.version))
        for empty in [table for table in self.root.iter("chordTable") if table.find("chordDef") is None]:
            remove_indented(empty)

    def _write_roles(self) -> None:
        roles = {
            (self.piece.locate(n.start), n.midi): n.role for p in self.piece.parts for n in p.notes if n.role
        }
        for note, event in self.music.notes if roles else ():
            role = roles.get((self.music.piece.locate(note.start), note.midi), "")
            if re.fullmatch(r"\w+", role) and not note.grace and not event.is_copy:
                if not (self.options.keep and note.role):
                    event.element.set("mfunc", role)
                if self.options.color_nonchord and role != "ct":
                    event.element.set("color", NONCHORD_COLOR)

    def _write_trees(self) -> None:
        head = self.root.find("meiHead")
        in_header = self.options.tree_placement == "header" and head is not None
        writer = TreeWriter(self.music, self.ids, ANALYSIS_NAMESPACE if in_header else "", self.log)
        elements = [writer.element(tree) for tree in self.piece.trees if tree not in self.kept_trees]
        if elements and in_header and head is not None:
            extra = head.find("extMeta")
            if extra is None:
                revisions = head.find("revisionDesc")
                insert_indented(
                    head,
                    len(head) if revisions is None else head.index(revisions),
                    extra := etree.Element("extMeta"),
                )
            holder = etree.Element(f"{{{ANALYSIS_NAMESPACE}}}analyses", nsmap={"hier": ANALYSIS_NAMESPACE})
            holder.extend(elements)
            insert_indented(extra, len(extra), holder)
        else:
            score = self.music.structure.movements[-1].score
            parent = [score, *score.findall("section")][-1]
            for element in elements:
                insert_indented(parent, len(parent), element)
        for empty in [e for e in self.root.iter(f"{{{ANALYSIS_NAMESPACE}}}analyses") if not len(e)]:
            remove_indented(empty)
