"""A piece's labels as signs of the parts that take them."""

from collections import defaultdict
from functools import cache

from lxml import etree

from ....errors import Log
from ....labels.plan import label_staves, plan_labels, silences
from ....model import Piece
from ....notation.engraving.parts import settings_of
from ....options import Options
from ....storage.xmlfile import Element
from ..harmony_writer import figures_element, text_element
from ..label_maker import LabelMaker
from .signs import PLACE, Sign


def label_signs(piece: Piece, options: Options, log: Log) -> dict[int, list[Sign]]:
    """By the index of the part."""
    staves, maker = label_staves(piece, options.staff), LabelMaker(options)
    settings = cache(lambda part: settings_of(piece.parts[part], piece))
    signs: defaultdict[int, list[Sign]] = defaultdict(list)

    def add(kind: str, tick: int, element: Element) -> None:
        part, staff = staves[kind]
        opening, _, closing = etree.tostring(element, encoding="unicode").rpartition("</")
        text = f"{opening}{PLACE}</{closing}"
        signs[part].append(Sign(tick, staff, text, kind=kind))

    def fifths(kind: str, tick: int) -> int:
        return int(settings(staves[kind][0])[piece.measure_index(tick)].fifths)

    for tick in silences(piece):
        add("blank", tick, text_element(""))
    for section, symbol, numeral in plan_labels(piece, options.labels, log, bracketed_cadences=True):
        tick = section.start
        if symbol:
            add("symbol", tick, maker.symbol(symbol, section, fifths("symbol", tick)))
        if numeral:
            add("numeral", tick, maker.numeral(numeral, section, fifths("numeral", tick)))
        if section.figures:
            add("figures", tick, figures_element(section.figures))
    return signs
