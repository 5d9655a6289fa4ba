"""`embed`: an analysis into an existing file."""

from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log
from ..options import Options
from ..tasks.labelling import embedded
from . import arguments
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("target", metavar="TARGET", help="a MIDI file or a score")
    help = "a table, .lab, RomanText, Šukola-Ferková text, JSON, a labelled score or a HarmonicMIDI file"
    parser.add_argument("analysis", metavar="ANALYSIS", help=help)
    arguments.add_output(parser)
    arguments.add_lining_up(parser)
    arguments.add_all_options(parser)


def _embedded(options: Options, analysis: str, target: Source, format: str, log: Log) -> tuple[bytes, str]:
    return embedded(target, conversion.load(analysis), format, options, log)


def run(args: Namespace) -> int:
    args.inputs = [args.target]
    make = partial(_embedded, arguments.options_from(args), args.analysis)
    return write_each(args, make, (*SCORES, "midi"), [args.analysis])
