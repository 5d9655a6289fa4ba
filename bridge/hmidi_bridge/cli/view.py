"""`view`: a web page for each file."""

from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log, MismatchError
from ..model import Piece
from ..model.attacks import is_freely_played, struck_notes
from ..options import Options
from ..report.sound import Recording
from ..report.view import view_page
from ..tasks.viewing import scene_of
from . import arguments
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "scores, MIDI files or analyses")
    arguments.add_output(parser, formats=False)
    parser.add_argument(
        "--score", help="show the file's harmony in this score; a performance is followed in it"
    )
    parser.add_argument("--analyze", action="store_true", help="analyse what has no labels")
    shown = parser.add_mutually_exclusive_group()
    help = "show MIDI in notation, as a new score"
    shown.add_argument("--engrave", dest="engraves", action="store_const", const=True, help=help)
    help = "show a score as a piano roll"
    shown.add_argument("--roll", dest="engraves", action="store_const", const=False, help=help)
    arguments.add_reading(parser)
    arguments.add_lining_up(parser)
    arguments.add_score(parser)
    parser.add_argument("--tree", action="store_true", help="add the key, function and degree tree")


def _in_score(piece: Piece, score: Source, options: Options, log: Log) -> tuple[Piece, Recording | None]:
    """A performance is what plays. If it has no labels, the score keeps its own."""
    is_played = piece.has_pulse or piece.addressing == "played"
    if options.offset is not None or not (is_played and struck_notes(piece)):
        return conversion.transferred(score, piece, options, log), None
    from ..alignment.played.judging import believed_route

    if piece.sections:
        shown = conversion.transferred(score, piece, options, log)
    else:
        shown = conversion.parse(score, options, log)
    try:
        with log.about(piece.source):
            route = believed_route(shown, piece, Log() if piece.sections else log, shown)
    except MismatchError:
        if is_freely_played(piece):
            raise
        # A backing track has other notes than its lead sheet.
        return shown if piece.sections else conversion.transferred(score, piece, options, log), None
    return shown, Recording(piece, route.passages)


def _page(
    options: Options,
    score: str | None,
    analyse: bool,
    engraves: bool | None,
    source: Source,
    _: str,
    log: Log,
) -> tuple[bytes, str]:
    if source.format in conversion.THROUGH_MUSICXML:
        source = conversion.editable(source, options, log)
    piece = conversion.parse(source, options, log)
    recording = None
    if score:
        source = conversion.editable(conversion.load(score), options, log)
        piece, recording = _in_score(piece, source, options, log)
    if analyse:
        from ..analysis import analyze

        piece = analyze(piece, log)
    scene = scene_of(piece, source, options, log, engraves=engraves, recording=recording)
    return view_page(scene, log), "html"


def run(args: Namespace) -> int:
    make = partial(_page, arguments.options_from(args), args.score, args.analyze, args.engraves)
    return write_each(args, make, (*SCORES, "midi"), [args.score] if args.score else [])
