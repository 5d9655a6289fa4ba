"""A request of the plugin, and its answer."""

import os
from collections.abc import Callable
from dataclasses import replace

from .. import conversion
from ..errors import InputError, Log, OutputError
from ..formats.table.listing import SHOWN_COLUMNS, shown_rows
from ..model import Piece
from ..model.plain_data import Data, Fields
from ..model.section import DOUBTFUL_BELOW
from ..options import LabelChoice, Options
from ..storage import files, limits
from . import edits
from .open_score import OpenScore
from .snapshot import Snapshot

PROTOCOL = 1


def answer(request: Fields, log: Log) -> Data:
    """The members of a successful answer, other than its versions and warnings."""
    if request.data.get("protocol") != PROTOCOL:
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
        return text
    from urllib.request import url2pathname

    path = text.removeprefix("file:")
    return url2pathname(path.removeprefix("//") if path.startswith("///") else path)


def _output(request: Fields, extensions: tuple[str, ...]) -> str:
    path = _path(request, "output")
    if path.lower().endswith(extensions):
        return path
    # The dialog has not asked about replacing a file of the longer name.
    if os.path.exists(path + extensions[0]):
        raise OutputError(
            "exists already; choose it by its whole name to replace it", file=path + extensions[0]
        )
    return path + extensions[0]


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


def _rows(piece: Piece) -> list[Data]:
    return [
        {
            **{name: row[name] for name in SHOWN_COLUMNS},
            "doubtful": float(row["confidence"] or 1) < DOUBTFUL_BELOW,
        }
        for row in shown_rows(piece)
    ]


def _plan(request: Fields, score: OpenScore, piece: Piece, span: tuple[int, int], log: Log) -> Data:
    options = _options(request)
    chosen = request.child("options", "the options").data
    if chosen.get("symbols") is chosen.get("numerals") is False:
        piece, options = replace(piece, sections=[]), replace(options, keep=True)
    return edits.plan(score, piece, options, span, log)


def _export(request: Fields, log: Log) -> Data:
    options, path = _options(request), _output(request, (".mid", ".midi"))
    piece = _score(request, log).performed(options.repeats)
    _save(path, conversion.render(replace(piece, source=""), "midi", options, log))
    symbols = sum(bool(section.symbol) and not section.carried for section in piece.sections)
    numerals = sum(bool(section.numeral) and not section.carried for section in piece.sections)
    counts = f"{len(piece.measures)} measures, {symbols} chord symbols, {numerals} Roman numerals"
    return {"summary": f"Wrote {path}: {counts}."}


def _import(request: Fields, log: Log) -> Data:
    from ..alignment import transfer

    analysis = conversion.parse(conversion.load(_path(request, "path")), Options(), log)
    name = os.path.basename(analysis.source)
    if not analysis.sections:
        raise InputError('there is no harmony in this file; "Analyze harmony" can find it', file=name)
    if "score" not in request:
        return {
            "summary": f"{name} has {len(analysis.sections)} sections. No score is open.",
            "rows": _rows(analysis),
        }
    score = _score(request, Log())
    if score.exported is None:
        score.piece.order = score.snapshot.playing_order(Log())
    with log.about(name):
        piece = transfer(analysis, replace(score.piece, source="the open score"), log)
    return {
        "summary": f"{name} has {len(piece.sections)} sections for this score.",
        "rows": _rows(piece),
        "plan": _plan(request, score, piece, (0, piece.end), log),
    }


def _notate(request: Fields, log: Log) -> Data:
    source, path = _path(request, "path"), _output(request, (".musicxml", ".mxl", ".mei"))
    if files.identity(source) == files.identity(path):
        raise OutputError("this is the file that was read; choose another name", file=path)
    _save(
        path, conversion.converted(conversion.load(source), conversion.format_of_name(path), Options(), log)
    )
    return {"summary": f"Wrote {path}. Open it with File > Open."}


def _analyze(request: Fields, log: Log) -> Data:
    from ..analysis import analyze

    score = _score(request, log)
    scale = score.piece.resolution / score.snapshot.piece.resolution
    selection = request.numbers("selection", 0, 2**31) if "selection" in request else []
    start, end = (round(tick * scale) for tick in (*selection, 0, 0)[:2])
    span = (start, min(end or score.piece.end, score.piece.end))
    # The whole score is the context, also of a selection.
    piece = analyze(score.labelled() if _options(request).keep else score.piece, log)
    piece = edits.within(piece, *span)
    first, last = (piece.measure_at(tick).number for tick in (span[0], span[1] - 1))
    where = f"measures {first} to {last}" if selection else "the whole score"
    return {
        "summary": f"Found {len(piece.sections)} sections in {where}. Check those in red first.",
        "rows": _rows(piece),
        "plan": _plan(request, score, piece, span, log),
    }


_ACTIONS: dict[str, Callable[[Fields, Log], Data]] = {
    "export": _export,
    "import": _import,
    "notate": _notate,
    "analyze": _analyze,
}
