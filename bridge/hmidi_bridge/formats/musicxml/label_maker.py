"""The `<harmony>` element of a section's label, for a new score or an existing one."""

from collections.abc import Iterable
from copy import deepcopy
from functools import cache
from itertools import count

from ...labels.symbols import parse_symbol, symbol_for, transposed_symbol
from ...labels.tags import tags_of
from ...model import Section
from ...options import Options
from ...storage.xmlfile import Element
from .harmony_reader import TAGGED_ID
from .harmony_writer import numeral_element, symbol_element


class LabelMaker:
    """`fifths` are those of the label's staff, from written to concert pitch."""

    def __init__(self, options: Options, used_ids: Iterable[str] = ()) -> None:
        self.options = options
        used = {name.partition(".")[0] for name in used_ids}
        self._ids = (name for number in count(1) if (name := f"{TAGGED_ID}{number}") not in used)
        self._symbol = cache(symbol_element)

    def symbol(self, text: str, section: Section, fifths: int) -> Element:
        if section.chord and section.chord_id and not parse_symbol(text):
            text = symbol_for(section.chord)  # Only a chord table can define a name of its own.
        return self._marked(
            deepcopy(self._symbol(transposed_symbol(text, -fifths), self.options.symbols)), section
        )

    def numeral(self, text: str, section: Section, fifths: int) -> Element:
        return self._marked(numeral_element(text, section, self.options.standard_numerals, fifths), section)

    def _marked(self, element: Element, section: Section) -> Element:
        if tags := tags_of(section):
            element.set("id", ".".join((next(self._ids), *tags)))
        return element
