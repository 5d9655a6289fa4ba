"""Self-contained pages, built as trees so that text from a file can only ever be text."""

import base64
import hashlib
import json
from collections.abc import Iterable
from importlib.resources import files

from lxml import etree

from ..storage.xmlfile import Element, add_child

FUNCTION_COLORS = {"T": "#4c8fd6", "S": "#e3a72f", "D": "#d6604d"}
UNKNOWN_COLOR = "#c9ccd1"


def asset(name: str, package: str = __package__) -> str:
    return files(package).joinpath(name).read_text("utf-8")


def new_page(title: str, script: str = "", has_server: bool = False) -> tuple[Element, Element]:
    """The root and the body. The page may load nothing but from its server, and run only this script."""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; font-src data:; script-src 'sha256-{digest}'"
    policy += "; connect-src 'self'; img-src data:" * has_server
    root = etree.Element("html", lang="en")
    head = add_child(root, "head")
    add_child(head, "meta", charset="utf-8")
    add_child(head, "meta", http_equiv="Content-Security-Policy", content=policy)
    add_child(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add_child(head, "title", title)
    add_child(head, "style", asset("page.css"))
    return root, add_child(root, "body")


def add(
    parent: Element, tag: str, kind: str | None = None, text: object = None, /, **attributes: object
) -> Element:
    """`kind` is the element's class."""
    rounded = {
        name: round(value, 3) if isinstance(value, float) else value for name, value in attributes.items()
    }
    return add_child(parent, tag, text, **{"class": kind}, **rounded)


def add_table(parent: Element, header: Iterable[str], rows: Iterable[Iterable[object]]) -> list[Element]:
    """Returns the rows."""
    table = add(parent, "table")
    first = add(add(table, "thead"), "tr")
    for name in header:
        add(first, "th", None, name)
    body = add(table, "tbody")
    for row in rows:
        line = add(body, "tr")
        for cell in row:
            add(line, "td", None, cell)
    return list(body)


def add_data(parent: Element, data: object) -> None:
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    add(parent, "script", None, text, type="application/json", id="data")


def page_bytes(root: Element) -> bytes:
    return b"<!DOCTYPE html>\n" + etree.tostring(root, method="html", encoding="utf-8")
