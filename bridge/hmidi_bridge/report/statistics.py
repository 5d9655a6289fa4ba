"""A corpus's tallies, or the hits of a search, as text, a table or JSON."""

import json
from collections.abc import Iterator, Mapping

from ..errors import counted, printable
from ..formats.table.listing import aligned
from ..storage.cells import table_text
from .counting import CATEGORIES, MODES, Hit, Share, Tally

COLUMNS = ("group", "mode", "category", "item", "count", "count_percent", "quarters", "duration_percent")


def _rows(groups: Mapping[str, Tally]) -> Iterator[tuple[object, ...]]:
    for name, tally in groups.items():
        for mode in MODES:
            for category in CATEGORIES:
                for item, times, *figures in tally.shares(mode, category):
                    yield name, mode, category, item, times, *(round(figure, 2) for figure in figures)


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "replace")


def _as_json(data: object) -> bytes:
    return _encoded(json.dumps(data, indent=1, ensure_ascii=False) + "\n")


def _as_table(rows: list[tuple[object, ...]], format: str) -> bytes:
    return _encoded("\ufeff" + table_text(rows, ",") if format == "csv" else table_text(rows))


def tallies_bytes(groups: Mapping[str, Tally], format: str, top: int) -> bytes:
    if format == "html":
        from .charts import statistics_page

        return statistics_page(groups, top)
    if format == "json":
        rows = [dict(zip(COLUMNS, row, strict=True)) for row in _rows(groups)]
        return _as_json({"files": {name: tally.files for name, tally in groups.items()}, "shares": rows})
    if format != "text":
        return _as_table([COLUMNS, *_rows(groups)], format)
    lines = []
    for name, tally in groups.items():
        lines += [f"{name}: {counted(tally.files, 'file')}", ""]
        for category in CATEGORIES:
            lines += _category_lines(tally, category, top)
    return _encoded("".join(printable(line) + "\n" for line in lines))


def _category_lines(tally: Tally, category: str, top: int) -> list[str]:
    overall, *by_mode = (tally.shares(mode, category) for mode in MODES)
    modes = [{share.item: share for share in shares} for shares in by_mode]

    def cells(share: Share) -> list[str]:
        figures = (
            share.count_share,
            share.duration_share,
            *(m[share.item].count_share if share.item in m else 0 for m in modes),
        )
        return [share.item.replace("→", ">"), f"{share.times:6}", *(f"{figure:7.1f}%" for figure in figures)]

    table = [[category, " count", "by count", " by time", "in major", "in minor"], *map(cells, overall[:top])]
    more = [f"and {len(overall) - top} more"] * (len(overall) > top)
    return [*aligned(table), *more, ""] if overall else []


def hits_bytes(hits: list[Hit], format: str, query: str) -> bytes:
    if format == "html":
        from .charts import hits_page

        return hits_page(hits, query)
    if format == "json":
        return _as_json([hit._asdict() for hit in hits])
    if format != "text":
        return _as_table([Hit._fields, *hits], format)
    lines = aligned([list(Hit._fields), *map(list, hits)]) if hits else []
    return _encoded("".join(printable(line) + "\n" for line in (*lines, f"{len(hits)} found")))
