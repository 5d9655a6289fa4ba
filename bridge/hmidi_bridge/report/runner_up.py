"""The viewer's buttons that take a doubtful section's runner-up, and save the table with those taken."""

import json
import os
from dataclasses import replace

from ..formats.table.listing import shown_rows
from ..labels.readings import with_runner_up
from ..labels.rows import rows, used_columns
from ..model import Piece
from ..options import SymbolStyle
from ..storage.cells import table_text
from ..storage.xmlfile import Element
from .html import FUNCTION_COLORS, UNKNOWN_COLOR, add


def add_runner_ups(header: Element, aside: Element, piece: Piece, symbols: SymbolStyle) -> None:
    """`aside` has the table of sections. runner_up.js does the rest."""
    names = [cell.text or "" for cell in aside.iterfind(".//thead//th")]
    for line, section in zip(aside.iterfind(".//tbody/tr"), piece.sections, strict=False):
        if section.cadence and section.cadence_confidence is not None and "cadence" in names:
            text = f"{section.cadence} {section.cadence_confidence:.2f} {section.cycle}"
            line[names.index("cadence")].text = text.strip()
    if not any(section.runner_up for section in piece.sections):
        return
    aside.set("class", "wide")
    second = replace(piece, sections=list(map(with_runner_up, piece.sections)))
    tables = rows(piece, symbols), rows(second, symbols)
    columns = used_columns(tables[0])
    own, taken = ([table_text([[row.get(name, "") for name in columns]]) for row in t] for t in tables)
    add(aside.findall(".//thead/tr")[0], "th", None, "runner-up")
    lines = zip(aside.iterfind(".//tbody/tr"), piece.sections, shown_rows(second, symbols), strict=True)
    for index, (line, section, row) in enumerate(lines):
        cell = add(line, "td")
        if other := section.runner_up:
            numeral = other.numeral if other.key == section.key else f"{other.key}: {other.numeral}"
            data = {
                "cells": [row.get(name, line[at].text) for at, name in enumerate(names)],
                "label": f"{row['symbol']}   {row['key']}: {row['numeral']}",
                "function": row["function"],
                "color": FUNCTION_COLORS.get(row["function"], UNKNOWN_COLOR),
                "line": taken[index],
            }
            title = f"take this reading (confidence {other.confidence:.2f})"
            text = f"{row['symbol']} · {numeral}"
            add(cell, "button", "plain", text, title=title, data_other=json.dumps(data))
    name = os.path.splitext(os.path.basename(piece.source))[0] or "harmony"
    saved = json.dumps({"header": table_text([columns]), "lines": own})
    add(
        header,
        "button",
        "plain",
        "Save table",
        id="save-table",
        hidden="",
        name=f"{name}.tsv",
        data_table=saved,
    )
