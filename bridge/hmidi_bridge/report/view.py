"""One web page that shows a piece with its harmony, and plays it."""

import os
from itertools import groupby
from typing import NamedTuple

from lxml import etree

from ..errors import Log
from ..formats.table.listing import shown_columns, shown_rows
from ..model import Piece
from ..model.section import DOUBTFUL_BELOW
from ..model.tree import tree_lines
from ..options import SymbolStyle
from ..storage.xmlfile import Element
from .engraver import engraved_pages
from .html import FUNCTION_COLORS, UNKNOWN_COLOR, add, add_data, add_table, asset, new_page, page_bytes
from .roll import add_roll
from .runner_up import add_runner_ups
from .sound import Recording, playback

_PIXELS_A_SECTION = 14


class Scene(NamedTuple):
    piece: Piece
    score: bytes | None
    """The piece as MusicXML or MEI with its labels, if it is to be engraved."""
    symbols: SymbolStyle = "english"
    recording: Recording | None = None
    """What plays, if not the piece."""


def viewer_script() -> str:
    return '"use strict";\n' + asset("numerals.js") + asset("view.js") + asset("runner_up.js")


def view_page(scene: Scene, log: Log) -> bytes:
    script = viewer_script()
    root, body = new_page(_title(scene.piece), script)
    body.set("class", "view")
    _fill_stage(add(body, "div", id="stage"), scene, log)
    add(body, "script", None, script)
    return page_bytes(root)


def stage_html(scene: Scene, log: Log) -> str:
    """All of the viewer but its script and style, for a page that has those."""
    _fill_stage(stage := etree.Element("div"), scene, log)
    return "".join(etree.tostring(child, method="html", encoding="unicode") for child in stage)


def _title(piece: Piece) -> str:
    return piece.title or os.path.basename(piece.source)


def _fill_stage(body: Element, scene: Scene, log: Log) -> None:
    piece, score, symbols, recording = scene
    header = add(body, "header")
    add(header, "button", None, "Play", id="play")
    add(header, "h1", None, _title(piece))
    add(header, "span", "quiet", " · ".join(filter(None, (piece.composer, piece.analyst))))
    add(header, "span", id="now")
    _add_timeline(add(body, "div", "timeline"), piece)
    main, rows = add(body, "main"), shown_rows(piece, symbols)
    music = add(main, "div", "music", tabindex=0, role="group", aria_label="music")
    for page in engraved_pages(score, piece, log) if score else ():
        add(music, "div", "page").append(page)
    if not len(music):
        add_roll(music, piece, rows)
    aside = add(main, "aside", tabindex=0, aria_label="chords")
    _add_sections(aside, piece, rows)
    add_runner_ups(header, aside, piece, symbols)
    labels = [
        "   ".join(filter(None, (row["symbol"], row["key"] and f"{row['key']}: {row['numeral']}")))
        for row in rows
    ]
    add_data(body, {"labels": labels, **playback(piece, recording)})


def _add_sections(aside: Element, piece: Piece, rows: list[dict[str, str]]) -> None:
    for tree in piece.trees:
        heading, *lines = tree_lines(tree)
        details = add(aside, "details")
        add(details, "summary", None, heading)
        add(details, "pre", None, "\n".join(lines))
    if not rows:
        add(aside, "pre", None, "This file has no labels.\nAn analysis finds them.")
        return
    columns = shown_columns(rows)
    lines_of_table = add_table(aside, columns, ([row[name] for name in columns] for row in rows))
    for index, (line, section) in enumerate(zip(lines_of_table, piece.sections, strict=True)):
        line.set("data-section", str(index))
        if "numeral" in columns:
            line[columns.index("numeral")].set("class", "numeral")
        if section.confidence is not None and section.confidence < DOUBTFUL_BELOW:
            line.set("class", "doubtful")


def _add_timeline(timeline: Element, piece: Piece) -> None:
    style = f"min-width:{_PIXELS_A_SECTION * len(piece.sections)}px"
    keys, functions, cadences = (
        add(timeline, "div", "lane", style=style, aria_label=name)
        for name in ("keys", "functions", "cadences")
    )

    def block(lane: Element, kind: str | None, text: object, first: int, last: int, color: str) -> None:
        start, end = piece.sections[first].start, piece.sections[last].end
        place = f"left:{start / piece.end:.3%};width:{(end - start) / piece.end:.3%};background:{color}"
        add(lane, "div", kind, text, style=place, title=f"{text} {piece.place(start)}", data_section=first)

    for key, run in groupby(range(len(piece.sections)), lambda index: piece.sections[index].key):
        members = list(run)
        if key:
            block(
                keys,
                None,
                key,
                members[0],
                members[-1],
                f"hsl({key.signature * 30 + 150} 45% {72 if key.is_minor else 84}%)",
            )
    for index, section in enumerate(piece.sections):
        block(
            functions,
            None,
            section.function,
            index,
            index,
            FUNCTION_COLORS.get(section.function, UNKNOWN_COLOR),
        )
        is_cycle_start = section.cycle and (not index or piece.sections[index - 1].cycle != section.cycle)
        if name := section.cadence or (section.cycle if is_cycle_start and not section.automatic else ""):
            block(cadences, "cadence", f"▲{name}", index, index, "none")
