"""`view`: a web page for each file."""

from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion import Source
from ..errors import Log
from ..options import Options
from ..report.view import view_page
from . import arguments
from .paths import SCORES
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "scores, MIDI files or analyses")
    arguments.add_output(parser, formats=False)
    parser.add_argument("--score", help="show the file's harmony in this score")
    parser.add_argument("--analyze", action="store_true", help="analyse what has no labels")
    arguments.add_reading(parser)
    arguments.add_lining_up(parser)
    arguments.add_score(parser)
    parser.add_argument("--tree", action="store_true", help="add the key, function and degree tree")


def _page(
    options: Options, score: str | None, analyse: bool, source: Source, _: str, log: Log
) -> tuple[bytes, str]:
    if source.format in conversion.THROUGH_MUSICXML:
        source = conversion.editable(source, options, log)
    piece = conversion.parse(source, options, log)
    if score:
        source = conversion.editable(conversion.load(score), options, log)
        piece = conversion.transferred(source, piece, options, log)
    if analyse:
        from ..analysis import analyze

        piece = analyze(piece, log)
    piece = conversion.with_tree(piece, options, log)
    # The page shows the trees itself, so none is lost with the score's format.
    format = conversion.own_format(source)
    is_score = format in ("musicxml", "mxl", "mei")
    labelled = conversion.rewritten(source, piece, format, options, Log()) if is_score else None
    return view_page(piece, labelled, log, options.symbols), "html"


def run(args: Namespace) -> int:
    make = partial(_page, arguments.options_from(args), args.score, args.analyze)
    return write_each(args, make, (*SCORES, "midi"), [args.score] if args.score else [])
