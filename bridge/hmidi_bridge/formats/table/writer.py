"""The harmony table, written: one row for each section."""

from ...errors import Log
from ...labels.rows import TIME_COLUMNS, rows, used_columns
from ...model import Piece
from ...options import Options
from ...storage.cells import table_text


def _text(table: list[dict[str, str]], delimiter: str) -> str:
    columns = used_columns(table)
    return table_text([columns, *([row[name] for name in columns] for row in table)], delimiter)


def write(piece: Piece, options: Options, log: Log) -> bytes:
    return _text(rows(piece, options.symbols), "\t").encode("utf-8", "replace")


def write_csv(piece: Piece, options: Options, log: Log) -> bytes:
    """With a byte-order mark and decimals, or a spreadsheet would spoil accents and take 3/2 for a date."""
    table = rows(piece, options.symbols)
    for row in table:
        for name in TIME_COLUMNS:
            above, _, below = row[name].partition("/")
            row[name] = f"{int(above) / int(below):.10f}".rstrip("0") if below else above
    return _text(table, ",").encode("utf-8-sig", "replace")
