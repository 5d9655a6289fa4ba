"""`<harm>` elements as raw labels."""

from collections.abc import Iterator

from ...errors import Log
from ...labels.resolve import Kind, RawLabel, kind_of
from ...model.chord_table import ChordDef
from ...storage.signs import plain_signs
from ...storage.xmlfile import Element
from .chord_defs import chord_of
from .markup import at, reference
from .music import Music

NUMERAL_TYPE = "mscore-roman"
"""What MuseScore's importer looks for."""
_NUMERAL_WORDS = ("roman", "numeral", "rna", "nashville")


def read_labels(music: Music, table: list[ChordDef], log: Log) -> list[tuple[RawLabel, Element]]:
    definitions = {entry.id: entry for entry in table}
    found = []
    for index, bar in enumerate(music.bars):
        for element in (element for element in bar.controls if element.tag == "harm"):
            tick = music.timing.start_of(element, index)
            if tick is None:
                log.warn(
                    "label-unplaced",
                    f"{music.markup.text(element)!r} has no beat or note to stand on",
                    at(element),
                )
                continue
            staves = music.timing.staff_names(element)
            for label in _labels(music, element, tick, definitions, staves, log):
                label.end = music.timing.end_of(element, index, tick)
                label.part = music.staves[staves[0]].part if staves else 0
                label.transposition = bar.transpositions.get(staves[0], 0) if staves else 0
                label.tags = tuple(element.get("type", element.get("label", "")).split())
                found.append((index, label, element))
    _leave_barlines(music, found, log)
    return [(label, element) for _, label, element in found]


def _leave_barlines(music: Music, found: list[tuple[int, RawLabel, Element]], log: Log) -> None:
    """A label on the closing barline goes to its measure's last note, if the next measure has its own."""
    downbeats = {
        (label.tick, label.kind) for index, label, _ in found if label.tick < music.bars[index].measure.end
    }
    for index, label, _ in found:
        end = music.bars[index].measure.end
        if label.tick == end and ((end, label.kind) in downbeats or end == music.piece.end):
            events = music.structure.layers.measures[index]
            label.tick = max((music.timing.tick_of(event) for event in events if event.length), default=end)
            message = "labels on a closing barline are moved to the last note before it"
            log.warn_once("label-on-barline", message, music.piece.place(label.tick))


def _labels(
    music: Music, element: Element, tick: int, definitions: dict[str, ChordDef], staves: list[str], log: Log
) -> Iterator[RawLabel]:
    markup = music.markup
    source = markup.original(element)
    stacks = [child for child in markup.children(source) if child.tag == "fb"]
    figures = [plain_signs(markup.text(f)).replace(" ", "") for fb in stacks for f in markup.children(fb)]
    if any(figures):
        yield RawLabel(tick, "figures", " ".join(filter(None, figures)))
    text, pointer = markup.text(source), reference(source.get("chordref"))
    entry = definitions.get(pointer)
    if not (text or entry):
        if source.get("inth") and not any(figures):
            log.warn("unparsed-label", "a label that has only @inth is not read", at(element))
        elif pointer:
            log.warn(
                "unparsed-label",
                f"the chord table has no {pointer!r}, and the label has no text",
                at(element),
            )
        return
    described = f"{source.get('type', '')} {source.get('label', '')}".lower()
    kind: Kind = "numeral" if any(word in described for word in _NUMERAL_WORDS) else "text"
    label = RawLabel(tick, kind, text or (entry.label if entry else ""), chord_id=entry.id if entry else "")
    label.kind = kind_of(label) if label.text else "symbol"
    if entry and label.kind == "symbol":
        label.chord = chord_of(
            entry, plain_signs(label.text), music.staves[staves[0]].tuning if staves else ""
        )
    yield label
