"""`reduce`: an ensemble score for piano."""

import os
from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log
from ..options import Options
from ..reduction.features import DIVISIONS, FEATURES
from ..reduction.levels import LEVELS
from ..reduction.models import chosen_model
from ..reduction.reducer import Settings, reduced, shows_analysis
from . import arguments
from .progress import progress_bar
from .writing import write_each


def add_division(parser: ArgumentParser) -> None:
    help = "StrongBeats counts the notes on multiples of so many quarters (default: 1)"
    parser.add_argument("--division", type=arguments.number, choices=DIVISIONS, help=help)


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "scores or MIDI files")
    arguments.add_output(parser, usual="NAME.reduced.musicxml")
    parser.add_argument("--level", choices=LEVELS, default="full", help="how hard it may be (default: full)")
    help = "keep this part on a staff above the piano: its name, id or number; may be repeated"
    parser.add_argument("--solo", action="append", default=[], metavar="PART", help=help)
    parser.add_argument("--model", metavar="FILE", help='choose the notes by a model from "train reduction"')
    help = "keep the notes that have at least N of the features"
    parser.add_argument("--threshold", type=arguments.number, metavar="N", help=help)
    help = f"for --threshold, with commas (default: all): {', '.join(FEATURES)}"
    parser.add_argument("--features", action="append", metavar="A,B", help=help)
    add_division(parser)
    arguments.add_all_options(parser)
    parser.set_defaults(mark=".reduced", usual_format="musicxml")


def _reduced(
    options: Options, settings: Settings, has_bar: bool, source: Source, format: str, log: Log
) -> tuple[bytes, str]:
    format = format or "musicxml"
    settings = settings._replace(shows_analysis=shows_analysis(options, format))
    with progress_bar("reducing", has_bar) as progress:
        piece = reduced(conversion.parse(source, options, log), settings, log, progress)
        return conversion.render(piece, format, options, log), format


def run(args: Namespace) -> int:
    model = chosen_model(args.model, args.threshold, args.features, args.division)
    # Several files have a bar of their own.
    has_bar = not args.quiet and len(args.inputs) == 1 and not os.path.isdir(args.inputs[0])
    make = partial(_reduced, arguments.options_from(args), Settings(args.level, args.solo, model), has_bar)
    return write_each(args, make, (*SCORES, "midi"), [args.model] if args.model else [])
