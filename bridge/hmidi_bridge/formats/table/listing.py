"""A piece's harmony as aligned text, for people to read."""

from ...errors import Log, counted, printable
from ...labels.rows import rows, shown_beat
from ...model import Piece
from ...model.tree import tree_lines
from ...options import Options, SymbolStyle

SHOWN_COLUMNS = (
    "measure",
    "beat",
    "symbol",
    "key",
    "numeral",
    "function",
    "cadence",
    "figures",
    "confidence",
)


def shown_rows(piece: Piece, style: SymbolStyle = "english") -> list[dict[str, str]]:
    """The table's rows with the beat as a musician counts it, and any cycle beside the cadence."""
    table = rows(piece, style)
    for row, section in zip(table, piece.sections, strict=True):
        row["beat"] = shown_beat(piece, section)
        row["cadence"] = " ".join(filter(None, (section.cadence, section.cycle)))
    return table


def shown_columns(table: list[dict[str, str]]) -> list[str]:
    """Those that some row fills. A free performance has its seconds after the beat."""
    names = (*SHOWN_COLUMNS[:2], "seconds", *SHOWN_COLUMNS[2:])
    return [name for name in names if any(row.get(name) for row in table)]


def aligned(table: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]


def write(piece: Piece, options: Options, log: Log) -> bytes:
    table = shown_rows(piece, options.symbols)
    lines = [
        text for text in (piece.title, piece.composer, piece.analyst and f"Analyst: {piece.analyst}") if text
    ]
    notes = sum(len(part.notes) for part in piece.parts)
    lines += [
        ", ".join(map(counted, (len(piece.measures), notes, len(table)), ("measure", "note", "section")))
    ]
    if table:
        columns = shown_columns(table)
        lines += ["", *aligned([columns, *([row[name] for name in columns] for row in table)])]
    for tree in piece.trees:
        lines += ["", *tree_lines(tree)]
    return "".join(printable(line) + "\n" for line in lines).encode("utf-8", "replace")
