"""A request of the plugin, and its answer."""

import os
from collections.abc import Callable
from dataclasses import replace

from .. import conversion
from ..errors import InputError, Log, OutputError, counted
from ..model import Piece
from ..model.plain_data import Data, Fields
from ..options import LabelChoice, Options
from ..storage import files, limits
from . import edits, review
from .open_score import OpenScore
from .snapshot import Snapshot

PROTOCOLS = (1, 2)


def protocol_of(request: Fields) -> int:
    """The one to answer in."""
    asked = request.data.get("protocol")
    return asked if type(asked) is int and asked in PROTOCOLS else PROTOCOLS[0]


def answer(request: Fields, log: Log) -> Data:
    """The members of a successful answer, other than its versions and warnings."""
    if request.data.get("protocol") != protocol_of(request):
        raise InputError(
            'the plugin is from another version of hmidi-bridge; run "hmidi-bridge install-plugin"'
        )
    action = _ACTIONS.get(request.text("action"))
    if action is None:
        raise request.wrong("action", f"one of {', '.join(_ACTIONS)}")
    return action(request, log)


def _path(request: Fields, name: str) -> str:
    """Qt's dialogs give a URL, and MuseScore's a path."""
    text = str(request.data.get(name) or "")
    if not text:
        raise request.wrong(name, "a file")
    if not text.startswith("file:"):
        # A typed name may be short.
        return os.path.join(request.text("folder"), os.path.expanduser(text))
    from urllib.request import url2pathname

    path = text.removeprefix("file:")
    return url2pathname(path.removeprefix("//") if path.startswith("///") else path)


def _output(request: Fields, extensions: tuple[str, ...]) -> str:
    path = _path(request, "output")
    whole = path if path.lower().endswith(extensions) else path + extensions[0]
    # No dialog has asked about replacing a file of a typed name, or of a longer one.
    if (whole != path or request.flag("typed")) and os.path.exists(whole):
        raise OutputError(
            "exists already; choose it by its whole name in the dialog to replace it", file=whole
        )
    return whole


def _save(path: str, data: bytes) -> None:
    try:
        files.write_whole(path, data)
    except OutputError as error:
        error.cause += "; choose another folder"
        raise


def _options(request: Fields) -> Options:
    chosen = request.child("options", "the options")
    symbols, numerals = (chosen.data.get(name, True) for name in ("symbols", "numerals"))
    labels: LabelChoice = "both" if symbols == numerals else "symbols" if symbols else "numerals"
    return Options(
        repeats=chosen.data.get("repeats") is not False,
        markers=chosen.flag("markers"),
        xf=chosen.flag("xf"),
        chord_track=chosen.flag("chord_track"),
        as_written=chosen.flag("as_written"),
        labels=labels,
        staff=chosen.number("staff", 1, limits.NOTES) if type(chosen.data.get("staff")) is int else None,
        keep=not chosen.flag("replace"),
        color_nonchord=chosen.flag("color_nonchord"),
    )


def _score(request: Fields, log: Log) -> OpenScore:
    if "score" not in request:
        raise InputError("no score is open")
    musicxml = files.read_whole(_path(request, "musicxml")) if "musicxml" in request else None
    return OpenScore(Snapshot(request.child("score", "the score")), musicxml, log)


def _preview(request: Fields, score: OpenScore, piece: Piece, span: tuple[int, int], log: Log) -> Data:
    """The rows as they were found, and the plan with the user's changes to them."""
    options, protocol = _options(request), protocol_of(request)
    changed = review.reviewed(score, piece, request.children("changes", "a change"), log)
    chosen = request.child("options", "the options").data
    if chosen.get("symbols") is chosen.get("numerals") is False:
        changed, options = changed._replace(piece=replace(piece, sections=[])), replace(options, keep=True)
    plan = edits.plan(score, changed, options, span, protocol, log)
    if protocol == 1:
        return {"rows": review.rows(piece), "plan": plan}
    return {"rows": review.placed_rows(score, piece), "plan": plan, "note_names": score.note_names}


def _retype(request: Fields, log: Log) -> Data:
    row, change = request.child("row", "the row"), request.child("change", "the change")
    return {"summary": "", "cells": review.retyped_cells(row, change, request.text("note_names"))}


def _export(request: Fields, log: Log) -> Data:
    options, path = _options(request), _output(request, (".mid", ".midi"))
    piece = _score(request, log).sounding(with_labels=True, with_repeats=options.repeats, with_signs=True)
    _save(path, conversion.render(replace(piece, source=""), "midi", options, log))
    symbols = sum(bool(section.symbol) and not section.carried for section in piece.sections)
    numerals = sum(bool(section.numeral) and not section.carried for section in piece.sections)
    counts = map(
        counted, (len(piece.measures), symbols, numerals), ("measure", "chord symbol", "Roman numeral")
    )
    return {"summary": f"Wrote {path}: {', '.join(counts)}.", "file": path}


def _import(request: Fields, log: Log) -> Data:
    from ..alignment import transfer

    analysis = conversion.parse(conversion.load(_path(request, "path")), Options(), log)
    name = os.path.basename(analysis.source)
    if not analysis.sections:
        raise InputError('there is no harmony in this file; "Analyze harmony" can find it', file=name)
    if "score" not in request:
        summary = f"{name} has {counted(len(analysis.sections), 'section')}. No score is open."
        return {"summary": summary, "rows": review.rows(analysis), "file": analysis.source}
    # What is amiss in the score's notes does not matter to its labels.
    score = _score(request, Log())
    score.find_order(Log())
    with log.about(name):
        piece = transfer(analysis, replace(score.piece, source="the open score"), log)
    summary = f"{name} has {counted(len(piece.sections), 'section')} for this score."
    return {
        "summary": summary,
        "file": analysis.source,
        **_preview(request, score, piece, (0, piece.end), log),
    }


def _notate(request: Fields, log: Log) -> Data:
    source, path = _path(request, "path"), _output(request, (".musicxml", ".mxl", ".mei"))
    if files.identity(source) == files.identity(path):
        raise OutputError("this is the file that was read; choose another name", file=path)
    _save(
        path, conversion.converted(conversion.load(source), conversion.format_of_name(path), Options(), log)
    )
    return {"summary": f"Wrote {path}. Open it with File > Open.", "file": path}


def _selection(request: Fields, score: OpenScore) -> tuple[int, int] | None:
    scale = score.piece.resolution / score.snapshot.piece.resolution
    ticks = request.numbers("selection", 0, 2**31) if "selection" in request else []
    start, end = (round(tick * scale) for tick in (*ticks, 0, 0)[:2])
    return (start, min(end or score.piece.end, score.piece.end)) if ticks else None


def _reduce(request: Fields, log: Log) -> Data:
    from .opening import start_editor
    from .reducing import free_path, reduction

    score = _score(request, log)
    typed = "output" in request and _output(request, (".musicxml", ".mxl"))
    piano, what = reduction(request, score, _selection(request, score), log)
    path = typed or free_path(request.text("folder"), score.snapshot.data.text("name"))
    _save(path, conversion.render(piano, conversion.format_of_name(path), _options(request), log))
    is_opened = "editor" in request and start_editor(request.text("editor"), path)
    return {"summary": f"Wrote the piano reduction of {what} to {path}.", "file": path, "opened": is_opened}


def _analyze(request: Fields, log: Log) -> Data:
    from ..analysis import analyze_with_style

    score = _score(request, log)
    selection = _selection(request, score)
    span = selection or (0, score.piece.end)
    # The whole score is the context, also of a selection.
    sounding = score.sounding(with_labels=_options(request).keep, with_repeats=False)
    piece, style = analyze_with_style(sounding, log)
    piece = edits.within(piece, *span)
    first, last = (piece.measure_at(tick).number for tick in (span[0], span[1] - 1))
    where = f"measure {first}" if first == last else f"measures {first} to {last}"
    result = _preview(request, score, piece, span, log)
    summary = (
        f"Found {counted(len(piece.sections), 'section')} in {where if selection else 'the whole score'}."
    )
    if doubtful := sum(row["doubtful"] for row in result["rows"]):
        summary += f" Check the {counted(doubtful, 'doubtful row')} first."
    if style:
        summary += f" The style is {style}."
    return {"summary": summary, **result}


_ACTIONS: dict[str, Callable[[Fields, Log], Data]] = {
    "export": _export,
    "import": _import,
    "notate": _notate,
    "analyze": _analyze,
    "reduce": _reduce,
    "retype": _retype,
}
