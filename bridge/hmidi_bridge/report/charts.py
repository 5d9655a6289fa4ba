"""Corpus statistics as a web page, with bar charts and a heat map in SVG."""

from collections.abc import Mapping

from ..errors import counted
from ..storage.xmlfile import Element
from .counting import ARROW, CATEGORIES, MODES, Hit, Share, Tally
from .html import add, add_table, new_page, page_bytes

_LABEL_WIDTH, _BAR_WIDTH, _ROW = 165, 150, 22
_CELL, _MARGIN = 30, 62
_BY_COUNT, _BY_TIME = "#2563a8", "#e3a72f"
_MODE_TITLES = {"all": "All keys", "major": "Major keys", "minor": "Minor keys"}


def statistics_page(groups: Mapping[str, Tally], top: int) -> bytes:
    root, body = new_page("Harmony statistics")
    report = add(body, "div", "report")
    add(report, "h1", None, "Harmony statistics")
    legend = add(
        report,
        "p",
        "quiet",
        "; ".join(f"{name}: {counted(tally.files, 'file')}" for name, tally in groups.items()),
    )
    for color, text in ((_BY_COUNT, "by count"), (_BY_TIME, "by duration")):
        add(legend, "b", None, f" ■ {text}", style=f"color:{color}")
    for category in CATEGORIES:
        charts = [
            (mode, name, tally.shares(mode, category)) for name, tally in groups.items() for mode in MODES
        ]
        charts = [chart for chart in charts if chart[2]]
        if not charts:
            continue
        add(report, "h2", None, category.capitalize())
        longest = max(
            max(share.count_share, share.duration_share) for _, _, shares in charts for share in shares
        )
        for draw_map in (False, True) if category == "two chords" else (False,):
            cards = add(report, "p", "cards")
            for mode, name, shares in charts:
                card = add(cards, "span", "card")
                add(card, "b", None, f"{name}: " * (len(groups) > 1) + _MODE_TITLES[mode])
                add(card, "br")
                if draw_map:
                    _add_heat_map(card, shares, min(top, 10))
                else:
                    _add_bars(card, shares[:top], longest)
    return page_bytes(root)


def _add_bars(parent: Element, shares: list[Share], longest: float) -> None:
    chart = add(
        parent, "svg", "bars", width=_LABEL_WIDTH + _BAR_WIDTH + 52, height=_ROW * len(shares), role="img"
    )
    for index, share in enumerate(shares):
        row = add(chart, "g", transform=f"translate({_LABEL_WIDTH} {index * _ROW})")
        add(
            row,
            "title",
            None,
            f"{share.item}: {share.times} times, {share.duration_share:.1f}% of the duration",
        )
        add(row, "text", None, share.item, x=-6, y=14, text_anchor="end")
        widths = [_BAR_WIDTH * value / longest for value in (share.count_share, share.duration_share)]
        add(row, "rect", y=2, width=widths[0], height=10, fill=_BY_COUNT)
        add(row, "rect", y=13, width=widths[1], height=5, fill=_BY_TIME)
        add(row, "text", None, f"{share.count_share:.1f}%", x=max(widths) + 5, y=14)


def _add_heat_map(parent: Element, shares: list[Share], size: int) -> None:
    """From the row's chord to the column's, as a percentage of all that follows the row's chord."""
    counts = {tuple(share.item.split(ARROW)): share.times for share in shares}
    names = list(dict.fromkeys(name for pair in counts for name in pair))[:size]
    side = _MARGIN + _CELL * len(names) + 5
    chart = add(parent, "svg", "heat-map", width=side, height=side, role="img")
    add(chart, "text", None, "from ↓ to →", y=12, fill="#5b626b")
    for row, origin in enumerate(names):
        middle = _MARGIN + _CELL * (row + 0.5) + 4
        add(chart, "text", None, origin, x=_MARGIN - 5, y=middle, text_anchor="end")
        add(chart, "text", None, origin, transform=f"translate({middle} {_MARGIN - 5}) rotate(-90)")
        total = sum(count for pair, count in counts.items() if pair[0] == origin) or 1
        for column, goal in enumerate(names):
            share = counts.get((origin, goal), 0) / total
            x, y = _MARGIN + _CELL * column, _MARGIN + _CELL * row
            cell = add(
                chart,
                "rect",
                x=x,
                y=y,
                width=_CELL - 1,
                height=_CELL - 1,
                fill=_BY_COUNT,
                opacity=0.05 + 0.95 * share**0.6,
            )
            add(cell, "title", None, f"{origin}{ARROW}{goal}: {counts.get((origin, goal), 0)} times")
            if share >= 0.005:
                color = "white" if share > 0.35 else "#1f2328"
                add(
                    chart,
                    "text",
                    None,
                    round(100 * share),
                    x=x + _CELL / 2,
                    y=y + 19,
                    text_anchor="middle",
                    fill=color,
                )


def hits_page(hits: list[Hit], query: str) -> bytes:
    root, body = new_page(query)
    report = add(body, "div", "report")
    add(report, "h1", None, f"{query}: {len(hits)} found")
    add_table(report, Hit._fields, hits)
    return page_bytes(root)
