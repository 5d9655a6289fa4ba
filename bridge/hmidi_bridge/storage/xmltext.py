"""XML as text, for new documents: a tree of a whole symphony would take ten times the memory."""

from .xmlfile import xml_safe

PROLOG = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": " "})


def escaped(text: object) -> str:
    return xml_safe(str(text)).translate(_ENTITIES)


def attributes(named: dict[str, object], joint: str = "-") -> str:
    """`_` in a name stands for the `joint`, and None leaves the attribute out."""
    return "".join(
        f' {name.replace("_", joint)}="{value if type(value) is int else escaped(value)}"'
        for name, value in named.items()
        if value is not None
    )


def wrapped(tag: str, markup: str = "", /, **named: object) -> str:
    """An element around other elements."""
    return f"<{tag}{attributes(named)}>{markup}</{tag}>" if markup else f"<{tag}{attributes(named)}/>"


def leaf(tag: str, text: object, /, **named: object) -> str:
    """An element with text."""
    return wrapped(tag, escaped(text), **named)
