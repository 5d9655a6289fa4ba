"""Comparisons as text, as a table and as JSON."""

import json
from collections.abc import Mapping
from typing import Any

from ..errors import counted, printable
from ..formats.table.listing import aligned
from ..storage.cells import table_text
from .comparison import CONFIDENCE_BANDS, FIGURES, Agreement, Comparison, Difference

_USUAL_CADENCES = ("PAC", "IAC", "HC", "any")


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 1)


def _cell(value: object) -> str:
    return "" if value is None else f"{value:g}" if isinstance(value, float) else printable(str(value))


def _bands(agreement: Agreement) -> list[dict[str, float]]:
    sums = agreement.confidence
    return [
        {
            "from": band / CONFIDENCE_BANDS,
            "quarters": round(scored, 1),
            "stated": round(100 * sums[band, "stated"] / scored, 1),
            "agreed": round(100 * sums[band, "agreed"] / scored, 1),
        }
        for band in range(CONFIDENCE_BANDS)
        if (scored := sums[band, "scored"])
    ]


def _cadences(agreement: Agreement) -> dict[str, dict[str, object]]:
    kinds = sorted({kind for kind, _ in agreement.cadences}, key=lambda kind: (kind == "any", kind))
    return {
        kind: {
            **{side: agreement.cadences[kind, side] for side in ("reference", "other", "both")},
            "f1": _rounded(agreement.cadence_f1(kind)),
        }
        for kind in kinds
    }


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    agreement = comparison.agreement
    return {
        "agreement": {name: _rounded(agreement.percent(name)) for name in FIGURES},
        "quarters": round(agreement.quarters["full", "scored"], 3),
        "cadences": _cadences(agreement),
        "confidence": _bands(agreement),
        "differences": [difference._asdict() for difference in comparison.differences],
    }


def _figures(rows: list[tuple[str, Agreement]]) -> list[list[str]]:
    kinds = _USUAL_CADENCES if any(agreement.cadences for _, agreement in rows) else ()
    table = [["name", *FIGURES, *kinds]]
    for name, agreement in rows:
        values = (*map(agreement.percent, FIGURES), *map(agreement.cadence_f1, kinds))
        table.append([printable(name), *("" if value is None else f"{value:.1f}" for value in values)])
    return table


def _details(agreement: Agreement) -> list[str]:
    lines = []
    if cadences := _cadences(agreement):
        rows = [[printable(kind), *map(_cell, counts.values())] for kind, counts in cadences.items()]
        lines += ["", *aligned([["cadences", "reference", "other", "both", "F1"], *rows])]
    if bands := _bands(agreement):
        rows = [list(map(_cell, band.values())) for band in bands]
        lines += ["", *aligned([["confidence from", "quarters", "stated %", "agreed %"], *rows])]
    return lines


def _json(data: object) -> bytes:
    return (json.dumps(data, ensure_ascii=False, indent=1) + "\n").encode("utf-8", "replace")


def _text(lines: list[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode("utf-8", "replace")


def comparison_bytes(comparison: Comparison, format: str) -> bytes:
    if format == "json":
        return _json(comparison_data(comparison))
    table = [list(Difference._fields), *(list(map(_cell, row)) for row in comparison.differences)]
    if format == "tsv":
        return table_text(table).encode("utf-8", "replace")
    figures = [row[1 : 1 + len(FIGURES)] for row in _figures([("", comparison.agreement)])]
    lines = ["Agreement, in percent of the reference's time", *aligned(figures)]
    lines += [*_details(comparison.agreement), "", counted(len(comparison.differences), "difference")]
    return _text(lines + (aligned(table) if comparison.differences else []))


def comparisons_bytes(comparisons: Mapping[str, Comparison], format: str) -> bytes:
    """Several pieces, or groups of them, and their sum."""
    total = Agreement()
    for comparison in comparisons.values():
        total.add(comparison.agreement)
    if format == "json":
        summed = comparison_data(Comparison(total, []))
        del summed["differences"]
        return _json(summed | {"pieces": {name: comparison_data(each) for name, each in comparisons.items()}})
    table = _figures([*((name, each.agreement) for name, each in comparisons.items()), ("all", total)])
    if format == "tsv":
        return table_text(table).encode("utf-8", "replace")
    return _text(aligned(table) + _details(total))
