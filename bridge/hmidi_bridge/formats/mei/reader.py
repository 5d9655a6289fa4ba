"""An MEI file as a piece."""

from ...errors import InputError, Log
from ...labels.harmony_tree import labels_of_tree
from ...labels.plain_text import labels_in_text
from ...labels.resolve import resolve_labels
from ...model import Piece
from ...model.chord_table import ChordDef
from ...options import Options
from ...playback.marking import settle_marks
from ...playback.similes import repeated_labels
from ...storage.xmlfile import Element, parse_xml, strip_namespaces
from .chord_defs import read_definition
from .harm import read_labels
from .marks import MarkReader
from .music import Music
from .texts import directions, lyrics
from .tree_reader import TreeReader, tree_elements


def read(data: bytes, options: Options, log: Log) -> Piece:
    root = parse_xml(data, log, keep_spaces=True)
    strip_namespaces(root)
    if root.tag not in ("mei", "meiCorpus", "music"):
        raise InputError(f"this is not MEI: its root element is <{root.tag!s}>")
    music = Music(root, options.movement, log)
    piece = music.piece
    _read_credits(root, music)
    piece.chord_table = chord_table(root)
    if elements := tree_elements(root):
        reader = TreeReader(music, log)
        piece.trees = [reader.read(element) for element in elements]
    found = read_labels(music, piece.chord_table, log)
    labels = [label for label, _ in found]
    words, sung = list(directions(music)), list(lyrics(music))
    texts = [text for text, _ in words] + [text for text, _, _ in sung]
    typed = labels_in_text(piece, texts, labels, options, log)
    settle_marks(piece, MarkReader(music, words, sung).markings, texts, typed)
    labels += typed
    if similes := music.similes():
        names = (music.timing.staff_names(element) for _, element in found)
        staves = [music.staves[own[0]].number if own else 1 for own in names]
        staves += [1] * (len(labels) - len(found))
        labels += repeated_labels(list(zip(labels, staves, strict=True)), similes)
    if all(label.kind == "figures" for label in labels):
        labels += labels_of_tree(piece)
    piece.sections = resolve_labels(piece, labels, log, options)
    return piece


def chord_table(root: Element) -> list[ChordDef]:
    return [read_definition(element) for element in root.iter("chordDef")]


def _read_credits(root: Element, music: Music) -> None:
    def first(*paths: str) -> Element | None:
        found = (root.find(f"meiHead/fileDesc/titleStmt/{path}") for path in paths)
        return next((element for element in found if element is not None), None)

    if (title := first("title")) is not None:
        music.piece.title = " ".join((title.text or "").split()) or music.markup.text(title)
    if (composer := first("composer", "/*[@role='composer']", "/*[@role='creator']")) is not None:
        music.piece.composer = music.markup.text(composer)
    if (analyst := first("/*[@role='analyst']")) is not None:
        music.piece.analyst = music.markup.text(analyst)
