"""`analyze`: the automatic analysis, inside each file or in another format."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

from .. import conversion
from ..analysis import analyze_with_style
from ..analysis.vocabulary import STYLES
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log
from ..formats import FORMATS
from . import arguments
from .console import say
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "scores or MIDI files")
    arguments.add_output(parser)
    parser.add_argument(
        "--replace", action="store_true", help="ignore the labels that are there, and replace them"
    )
    parser.add_argument("--model", metavar="FILE.npz", help='a model from "hmidi-bridge train analysis"')
    help = "the conventions of the analysis (default: decided from the music)"
    parser.add_argument("--style", choices=("auto", *STYLES), default="auto", help=help)
    arguments.add_all_options(parser)


def _analysed(args: Namespace, source: Source, format: str, log: Log) -> tuple[bytes, str]:
    options = arguments.options_from(args)
    if source.format in conversion.THROUGH_MUSICXML:
        source = conversion.editable(source, options, log)
    piece, style = analyze_with_style(
        conversion.parse(source, options, log),
        log,
        replace_labels=args.replace,
        model=args.model,
        style=args.style,
    )
    own = conversion.own_format(source)
    format = format or (own if FORMATS[own].write else "tsv")
    data = conversion.rewritten(source, piece, format, replace(options, part=None), log)
    if style and args.style == "auto" and not args.quiet:
        if sys.stderr.isatty():
            sys.stderr.write("\r\x1b[K")  # A progress bar may stand on this line.
        say(f"{source.name}: analysed in the {style} style")
    return data, format


def run(args: Namespace) -> int:
    return write_each(args, partial(_analysed, args), (*SCORES, "midi"))
