"""Safe XML reading, and changing a document without disturbing the rest of it.

Nothing is ever fetched: no DTD, no external entity. Entities of a document's own are refused.
"""

import re
from dataclasses import dataclass

from lxml import etree

from ..errors import InputError, Log
from . import limits
from .decoding import decode, evident_encoding
from .patterns import deferred

Element = etree._Element
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_DECLARED = deferred(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)[\"']")
_FORBIDDEN = deferred("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MISC = r"\s+|<\?.*?\?>|<!--.*?-->"
_DOCTYPE = r"""<!DOCTYPE(?:[^>\["']|"[^"]*"|'[^']*'|\[.*?\]\s*(?=>))*+>"""
_PROLOG = deferred(f"(?:{_MISC}|{_DOCTYPE})*+", re.DOTALL)
_PROLOG_BYTES = deferred(_PROLOG.pattern.encode(), re.DOTALL)
_ENTITY = deferred(rb"<!ENTITY\s+(?:%\s+)?(\S{1,40})")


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


def parse_xml(data: bytes, log: Log, keep_layout: bool = False, keep_spaces: bool = False) -> Element:
    """The root element. Unless they are asked for, comments and indentation are dropped, which is faster."""
    if evident_encoding(data)[1] or not data.isascii():
        data = _decoded(data, log)[0].encode("utf-8", "replace")
    limits.require_at_most(data.count(b"<") - data.count(b"</"), limits.XML_ELEMENTS, "XML elements")
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        collect_ids=False,
        remove_blank_text=not (keep_layout or keep_spaces),
        remove_comments=not keep_layout,
        remove_pis=not keep_layout,
        strip_cdata=not keep_layout,
    )
    try:
        root = etree.fromstring(_without_prolog(data).rstrip(b"\x00\x1a \r\n\t"), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", error.msg or "")
        raise InputError(f"the XML is broken: {cause}", f"line {error.lineno or 1}") from None
    return root


def _without_prolog(data: bytes) -> bytes:
    """The parser never sees a DOCTYPE, so it has nothing to fetch or expand. Line numbers stay."""
    match = _PROLOG_BYTES.match(data)
    prolog = match[0] if match else b""
    if entity := _ENTITY.search(prolog):
        name = entity[1].decode(errors="replace")
        raise InputError(f"the DOCTYPE declares the entity {name!r}; entities are not expanded")
    if data.startswith((b"<!", b"<?"), len(prolog)):
        raise InputError("the XML is broken: a comment or declaration before the root does not end")
    return b"\n" * prolog.count(b"\n") + data[len(prolog) :]


def strip_namespaces(root: Element) -> str:
    """Take the root's namespace off every element in it, and return it as `{uri}`."""
    prefix = str(root.tag)[: str(root.tag).find("}") + 1]
    if prefix:
        for element in root.iter(prefix + "*"):
            element.tag = str(element.tag)[len(prefix) :]
    return prefix


def restore_namespace(root: Element, prefix: str) -> None:
    if prefix:
        for element in root.iter("{}*"):
            element.tag = prefix + str(element.tag)


def text_of(element: Element | None) -> str:
    """All the text inside an element, with runs of white space as one space."""
    return "" if element is None else " ".join("".join(map(str, element.itertext())).split())


def add_child(parent: Element, tag: str, content: object = None, /, **attributes: object) -> Element:
    """Append an element. `_` in an attribute's name stands for `-`, and None leaves it out."""
    given = {k.replace("_", "-"): xml_safe(str(v)) for k, v in attributes.items() if v is not None}
    child = etree.SubElement(parent, tag, given)
    child.text = None if content is None else xml_safe(str(content))
    return child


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
