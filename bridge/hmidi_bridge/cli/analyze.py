"""`analyze`: the automatic analysis, inside each file or in another format."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from shutil import get_terminal_size

from ..analysis.vocabulary import STYLES
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log
from ..tasks.labelling import analysed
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
    help = "go by a MIDI file's own bar lines, also where the music seems to be off them"
    parser.add_argument("--keep-barlines", action="store_true", help=help)
    arguments.add_all_options(parser)


def _analysed(args: Namespace, source: Source, format: str, log: Log) -> tuple[bytes, str]:
    options = arguments.options_from(args)
    data, format, style = analysed(
        source,
        format,
        options,
        log,
        replace_labels=args.replace,
        style=args.style,
        keep_barlines=args.keep_barlines,
        model=args.model,
    )
    if style and args.style == "auto" and not args.quiet:
        if sys.stderr.isatty():
            # A progress bar may stand on this line, and an old Windows console knows no code to clear it.
            sys.stderr.write(f"\r{' ' * (get_terminal_size().columns - 1)}\r")
        say(f"{source.name}: analysed in the {style} style")
    return data, format


def run(args: Namespace) -> int:
    return write_each(args, partial(_analysed, args), (*SCORES, "midi"))
