"""The page's routes. The browser keeps the opened file and the piece as JSON, so the server keeps nothing."""

import json
from collections.abc import Callable
from dataclasses import replace

from .. import conversion, formats
from ..analysis import analyze_with_style
from ..conversion import Source
from ..errors import InputError, Log, UsageError
from ..labels.readings import with_runner_up
from ..labels.retyping import with_typed_numeral, with_typed_symbol
from ..model import Piece
from ..options import Options
from ..report.view import stage_html
from ..tasks.correcting import with_section
from ..tasks.viewing import scene_of
from .converting import ANALYSING, COMMON, FORMAT
from .parameters import OPTIONS, Parameter, options_of
from .reducing import A_FILE, ARRANGING, arranged
from .work import Made, Route, Work, made

State = tuple[Source | None, Piece]
"""A reduction has no file."""


def _state(work: Work) -> State:
    given, options = work.given, options_of(work.given)
    # Its warnings were shown when it was opened.
    log = Log() if "piece" in given else work.log
    source = work.source(given["file"]) if "file" in given else None
    if source and source.format in conversion.THROUGH_MUSICXML:
        source = conversion.editable(source, options, log)
    if "piece" in given:
        return source, conversion.parse(work.source(given["piece"]), Options(), log)
    if source is None:
        raise UsageError("file or piece must be given")
    return source, conversion.parse(source, options, log)


def _analysed(work: Work, source: Source | None, piece: Piece) -> State:
    work.progress("analysing", None)
    with work.log.about(piece.source):
        piece, _ = analyze_with_style(
            piece,
            work.log,
            replace_labels=work.given.get("replace", False),
            style=work.given.get("style", "auto"),
            keep_barlines=work.given.get("keep_barlines", False),
        )
    return source, piece


def _embedded(work: Work, source: Source | None, piece: Piece) -> State:
    from ..alignment import transfer

    if "analysis" not in work.given:
        raise UsageError("analysis must be given")
    options = options_of(work.given)
    analysis = conversion.parse(work.source(work.given["analysis"]), options, work.log)
    with work.log.about(analysis.source):
        return source, transfer(analysis, piece, work.log, options.offset)


def _reduced(work: Work, source: Source | None, piece: Piece) -> State:
    return None, arranged(work, piece, None, False)


def _corrected(work: Work, source: Source | None, piece: Piece) -> State:
    given = work.given
    if not 0 <= (index := given.get("section", -1)) < len(piece.sections):
        raise UsageError("choose a chord first")
    old = piece.sections[index]
    if given.get("runner_up"):
        new = with_runner_up(old)
    elif "numeral" in given:
        new = with_typed_numeral(old, " ".join(given["numeral"].split()), old.key)
        new = new if old.symbol or not old.numeral else replace(new, symbol="")
    elif "symbol" in given:
        new = with_typed_symbol(old, " ".join(given["symbol"].split()), old.key)
        # A lead sheet gets no stray numeral.
        new = new if old.numeral or not old.symbol else replace(new, numeral="")
    else:
        raise InputError("type a chord symbol or a Roman numeral, or N.C. for no chord")
    return source, with_section(piece, index, new)


_STEPS: dict[str, Callable[[Work, Source | None, Piece], State]] = {
    "analyze": _analysed,
    "embed": _embedded,
    "reduce": _reduced,
    "correct": _corrected,
}


def _view(work: Work) -> Made:
    given = work.given
    work.progress("reading", None)
    source, piece = _state(work)
    if "step" in given:
        source, piece = _STEPS[given["step"]](work, source, piece)
    work.progress("engraving", None)
    scene = scene_of(piece, source, options_of(given), work.log, engraves=not given.get("roll"))
    shown = {
        "stage": stage_html(scene, work.log),
        "piece": formats.writer("json")(piece, Options(), Log()).decode(),
        "has_file": source is not None,
        "parts": [part.name for part in piece.parts],
        "warnings": [notice._asdict() for notice in dict.fromkeys(work.log.notices)],
    }
    return made(json.dumps(shown).encode(), "json", piece.source)


def _download(work: Work) -> Made:
    (source, piece), format, options = _state(work), work.given["format"], options_of(work.given)
    if source is None:
        return made(conversion.render(piece, format, options, work.log), format, piece.source, ".reduced")
    if format == "midi" and options.chord_track:
        return made(conversion.render(piece, format, options, work.log), format, source.name)
    return made(conversion.rewritten(source, piece, format, options, work.log), format, source.name)


_STATE = (
    Parameter("file", "file", f"the file that was opened: {A_FILE}"),
    Parameter("piece", "file", "the `piece` of an earlier answer of /view"),
    Parameter("ticket", "text", "any name, by which /progress knows this job"),
)
ROUTES = {
    "/view": Route(
        "For the page: take a step, and give the viewer's HTML and the piece as JSON",
        (
            *_STATE,
            Parameter("step", "text", "what to do first", choices=tuple(_STEPS)),
            *ANALYSING,
            Parameter("analysis", "file", f"to embed: {A_FILE}"),
            *ARRANGING,
            Parameter("section", "integer", "the one to correct", least=0),
            Parameter("symbol", "text", "its new chord symbol"),
            Parameter("numeral", "text", "or its new Roman numeral"),
            Parameter("runner_up", "switch", "or take its runner-up"),
            Parameter("roll", "switch", "a piano roll in place of notation"),
            *OPTIONS,
        ),
        _view,
        gives="application/json",
    ),
    "/download": Route(
        "For the page: the piece as a file",
        (*_STATE, FORMAT._replace(is_required=True), *COMMON),
        _download,
        True,
    ),
}
