"""The viewer with controls. page.js fills its stage."""

from collections.abc import Iterable

from ..formats import FORMATS
from ..reduction.levels import LEVELS
from ..report.html import add, asset, new_page, page_bytes
from ..report.view import viewer_script
from ..storage.xmlfile import Element
from .converting import ANALYSING, WRITABLE

_TITLES = {"tsv": "table", "csv": "table for spreadsheets", "lab": "timed chords", "json": "JSON"}


def _select(parent: Element, label: str, name: str, choices: Iterable[tuple[object, object]]) -> None:
    select = add(add(parent, "label", None, f"{label} "), "select", name=name)
    for value, text in choices:
        add(select, "option", None, text, value=value)


def _switch(parent: Element, label: str, name: str) -> None:
    add(add(parent, "label"), "input", type="checkbox", name=name, value=1).tail = f" {label}"


def _form(parent: Element, name: str, label: str) -> Element:
    return add(parent, "form", id=name, aria_label=label)


def _add_tools(tools: Element) -> None:
    analyze = _form(tools, "analyze", "Analyse")
    add(analyze, "button", None, "Analyse")
    _select(analyze, "Style", "style", ((style, style) for style in ANALYSING[1].choices))
    _switch(analyze, "Replace labels", "replace")
    add(analyze, "button", "plain", "Labels from a file…", type="button", id="choose-labels")

    reduce = _form(tools, "reduce", "Piano reduction")
    add(reduce, "button", None, "Reduce for piano")
    _select(reduce, "Level", "level", ((level, level) for level in reversed(LEVELS)))
    solos = add(reduce, "details", id="solos")
    add(solos, "summary", None, "Solo parts")
    add(solos, "div")

    show = _form(tools, "show", "What is shown and saved")
    labels = {
        "auto": "as in the file",
        "symbols": "chord symbols",
        "numerals": "Roman numerals",
        "both": "both",
    }
    _select(show, "Labels", "labels", labels.items())
    _switch(show, "Red non-chord tones", "color_nonchord")
    _switch(show, "Piano roll", "roll")

    download = _form(tools, "download", "Download")
    add(download, "button", None, "Download")
    titles = {
        name: f"{_TITLES.get(name, FORMATS[name].title)} ({(*FORMATS[name].extensions, '.txt')[0]})"
        for name in WRITABLE
    }
    _select(download, "as", "format", titles.items())

    correct = _form(tools, "correct", "Correct the chosen chord")
    add(correct, "span", "quiet", id="place")
    for label, name in (("Symbol", "symbol"), ("Numeral", "numeral")):
        field = add(correct, "label", None, f"{label} ")
        add(field, "input", name=name, size=9, autocomplete="off", autocapitalize="off", spellcheck="false")
    add(correct, "button", None, "Correct")


def page(upload_bytes: int) -> bytes:
    script = viewer_script() + asset("page.js", __package__)
    root, body = new_page("hmidi-bridge", script, has_server=True)
    add(root[0], "style", None, asset("page.css", __package__))
    add(root[0], "link", rel="icon", href="data:,")
    body.set("class", "view")
    body.set("data-upload-limit", str(upload_bytes))
    top = add(body, "div", "top")
    add(top, "strong", None, "hmidi-bridge")
    add(top, "button", None, "Open a file…", id="choose")
    add(top, "button", "plain", "Undo", id="undo", hidden="")
    add(top, "progress", id="progress", hidden="", aria_label="progress")
    add(top, "span", id="status", role="status")
    add(top, "button", "plain", "Stop", id="stop", hidden="")
    for name in ("file", "labels-file"):
        add(top, "input", type="file", id=name, hidden="")
    _add_tools(add(body, "div", "tools", id="tools", hidden=""))
    add(body, "p", "message", id="error", role="alert", hidden="")
    warnings = add(body, "details", "message", id="warnings", hidden="", open="")
    add(warnings, "summary")
    add(warnings, "ul", tabindex=0)
    welcome = add(add(body, "div", id="stage"), "div", "welcome")
    add(welcome, "h1", None, "Drop a score or a MIDI file here")
    add(welcome, "p", None, "See and hear its harmony, analyse it, correct a chord, or reduce it for piano.")
    add(welcome, "p", "quiet", "MusicXML, MuseScore, MEI, MIDI, kern and ABC. Nothing leaves this computer.")
    add(body, "script", None, script)
    return page_bytes(root)
