"""Safe XML reading, and changing a document without disturbing the rest of it.

Nothing is ever fetched: no DTD, no external entity. Entities of a document's own are refused.
"""

import re
from dataclasses import dataclass

from lxml import etree

from .. import limits
from ..errors import InputError, Log
from .decoding import decode, evident_encoding

Element = etree._Element
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)[\"']")
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+", re.DOTALL)


def xml_safe(text: str) -> str:
    """Text without the control characters that XML cannot hold."""
    return _FORBIDDEN.sub(" ", text)


def prolog_length(text: str) -> int:
    """How many characters stand before the root element."""
    match = _PROLOG.match(text)
    return match.end() if match else 0


def _decoded(data: bytes, log: Log) -> tuple[str, str]:
    declared = _DECLARED.match(data[:200])
    return decode(data, log, declared[1].decode() if declared else "")


def parse_xml(data: bytes, log: Log, keep_layout: bool = False) -> Element:
    """The root element. Without `keep_layout`, comments and indentation are dropped, which is faster."""
    if evident_encoding(data)[1] or not data.isascii():
        data = _decoded(data, log)[0].encode("utf-8", "replace")
    limits.require_at_most(data.count(b"<") - data.count(b"</"), limits.XML_ELEMENTS, "XML elements")
    body = data.lstrip().rstrip(b"\x00\x1a \r\n\t")
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        collect_ids=False,
        remove_blank_text=not keep_layout,
        remove_comments=not keep_layout,
        remove_pis=not keep_layout,
        strip_cdata=not keep_layout,
    )
    try:
        root = etree.fromstring(body, parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", error.msg or "")
        line = (error.lineno or 1) + data.count(b"\n", 0, data.find(b"<"))
        raise InputError(f"the XML is broken: {cause}", f"line {line}") from None
    doctype = root.getroottree().docinfo.internalDTD
    if doctype is not None and (entity := next(iter(doctype.iterentities()), None)) is not None:
        raise InputError(f"the DOCTYPE declares the entity {entity.name!r}; entities are not expanded")
    return root


@dataclass
class Document:
    """A file opened for editing. It is saved with its own prolog, encoding and line ends."""

    root: Element
    mark: bytes
    encoding: str
    prolog: str
    newline: str
    final_space: str

    @staticmethod
    def open(data: bytes, log: Log) -> "Document":
        text, encoding = _decoded(data, Log())
        return Document(
            parse_xml(data, log, keep_layout=True),
            evident_encoding(data)[0],
            encoding,
            text[: prolog_length(text)],
            "\r\n" if "\r\n" in text else "\n",
            text[len(text.rstrip()) :],
        )

    def save(self) -> bytes:
        nodes = [self.root, *self.root.itersiblings()]
        body = "\n".join(etree.tostring(node, encoding="unicode", with_tail=False) for node in nodes)
        text = self.prolog + body.replace("\n", self.newline) + self.final_space
        return self.mark + text.encode(self.encoding, "xmlcharrefreplace")


def insert_indented(parent: Element, index: int, element: Element) -> None:
    """Insert a child, laid out like its neighbours."""
    inner = parent.text if len(parent) and parent.text and not parent.text.strip() else ""
    if "\n" in inner:
        outer = parent[-1].tail or ""
        step = inner[len(outer) :] if inner.startswith(outer) and inner != outer else "  "
        _indent(element, "\n" + inner.rpartition("\n")[2], step)
    if index >= len(parent) > 0:
        element.tail, parent[-1].tail = parent[-1].tail, inner or None
    else:
        element.tail = inner or None
    parent.insert(index, element)


def _indent(element: Element, margin: str, step: str) -> None:
    if len(element) and not element.text and not any(child.tail for child in element):
        element.text = margin + step
        for child in element:
            _indent(child, margin + step, step)
            child.tail = margin + step
        element[-1].tail = margin


def remove_indented(element: Element) -> None:
    """Remove an element and the line that it stood on."""
    parent, before = element.getparent(), element.getprevious()
    assert parent is not None
    if before is None:
        parent.text = element.tail
    else:
        before.tail = element.tail
    parent.remove(element)
