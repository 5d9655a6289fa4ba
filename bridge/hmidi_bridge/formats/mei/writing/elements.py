"""Elements in MEI's spelling, and the ids that others point at."""

from ....storage.xmltext import attributes


def element(tag: str, markup: str = "", /, **named: object) -> str:
    """`_` in an attribute's name stands for a dot."""
    given = attributes(named, ".").replace(" xml.id=", " xml:id=", 1)
    return f"<{tag}{given}>{markup}</{tag}>" if markup else f"<{tag}{given}/>"


class Names:
    """Only what is pointed at gets an id, so every pointer is asked for before its element is written."""

    def __init__(self) -> None:
        self._names: dict[object, str] = {}

    def pointer(self, thing: object) -> str:
        return "#" + self._names.setdefault(thing, f"n{len(self._names) + 1}")

    def of(self, thing: object) -> str | None:
        return self._names.get(thing)
