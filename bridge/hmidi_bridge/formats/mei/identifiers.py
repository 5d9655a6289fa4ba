"""xml:id values that are valid and that no other element of the document has."""

import re
from collections import Counter

from ...storage.xmlfile import XML_ID, Element


class Identifiers:
    def __init__(self, root: Element) -> None:
        self._used = {name for element in root.iter() if (name := element.get(XML_ID))}
        self._counts: Counter[str] = Counter()

    def claim(self, wanted: str, stem: str) -> str:
        """The wanted id if it can be had, else a new one."""
        name = wanted if re.fullmatch(r"[A-Za-z_À-ÖØ-öø-˿][-.0-9A-Za-z_À-ÖØ-öø-˿]*", wanted) else ""
        while not name or name in self._used:
            self._counts[stem] += 1
            name = f"{stem}{self._counts[stem]}"
        self._used.add(name)
        return name

    def pointer(self, element: Element, stem: str) -> str:
        """A pointer to an element, which gets an id if it has none."""
        if not element.get(XML_ID):
            element.set(XML_ID, self.claim("", stem))
        return f"#{element.get(XML_ID)}"
