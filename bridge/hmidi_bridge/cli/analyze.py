"""`analyze`: the automatic analysis, inside each file or in another format."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

from .. import conversion
from ..analysis import analyze
from ..conversion import Source
from ..errors import Log
from ..formats import FORMATS
from ..options import Options
from . import arguments
from .paths import SCORES
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "scores or MIDI files")
    arguments.add_output(parser)
    parser.add_argument(
        "--replace", action="store_true", help="ignore the labels that are there, and replace them"
    )
    parser.add_argument("--model", metavar="FILE.npz", help="a model from tools/train.py")
    arguments.add_all_options(parser)


def _analysed(
    options: Options, replace_labels: bool, model: str | None, source: Source, format: str, log: Log
) -> tuple[bytes, str]:
    if source.format in conversion.THROUGH_MUSICXML:
        source = conversion.editable(source, options, log)
    piece = analyze(conversion.parse(source, options, log), log, replace_labels=replace_labels, model=model)
    own = conversion.own_format(source)
    format = format or (own if FORMATS[own].write else "tsv")
    return conversion.rewritten(source, piece, format, replace(options, part=None), log), format


def run(args: Namespace) -> int:
    make = partial(_analysed, arguments.options_from(args), args.replace, args.model)
    return write_each(args, make, (*SCORES, "midi"))
