"""`compare`: how far two analyses of a piece agree and where they differ; or the same for two folders."""

import os
from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion.folders import ANALYSES, MARK, SCORES, expanded, one_for_each_piece
from ..errors import InputError, Log, OutputError, UsageError
from ..model import Piece
from ..options import Options
from ..report.comparison import Agreement, Comparison, compare
from ..report.comparison_text import comparison_bytes, comparisons_bytes
from ..storage import files
from . import arguments
from .batch import run_each
from .console import say, show, warning_lines

_OUTPUTS = ("text", "tsv", "json")


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument(
        "reference", metavar="REFERENCE", help="an analysis of any format, or a folder of them"
    )
    help = "another of the same piece; or a folder, with files of the same names or all of this one piece"
    parser.add_argument("other", metavar="OTHER", help=help)
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    parser.add_argument("--format", choices=_OUTPUTS, help="default: by the extension of -o, else text")
    help = "for folders, add up the files whose names are the same up to the first hyphen"
    parser.add_argument("--groups", action="store_true", help=help)
    arguments.add_lining_up(parser)
    arguments.add_reading(parser)


def _named(folder: str) -> dict[str, str]:
    paths = one_for_each_piece(expanded([folder], (*ANALYSES, *SCORES, "midi")), [])
    return {os.path.splitext(os.path.relpath(path, folder))[0].removesuffix(MARK): path for path in paths}


def _compared(options: Options, pairs: dict[str, tuple[str, str | None]], path: str, log: Log) -> Comparison:
    def read(name: str) -> Piece:
        return conversion.parse(conversion.load(name), options, log)

    reference, other = pairs[path]
    if other is None:
        log.warn("nothing-to-compare", "the other folder has no file of this name, so it counts as all wrong")
    return compare(read(reference), read(other) if other else None, log, options.offset)


def _pairs(args: Namespace, log: Log) -> dict[str, tuple[str, str, str | None]]:
    """A name, a reference and its counterpart, by the one of these files that messages are about."""
    if not os.path.isdir(args.other):
        if os.path.isdir(args.reference):
            raise UsageError("the reference is a folder, so this has to be one too", file=args.other)
        return {args.other: ("", args.reference, args.other)}
    others = _named(args.other)
    if not os.path.isdir(args.reference):
        own = files.identity(args.reference)
        return {
            p: (name, args.reference, p) for name, p in others.items() if not own or files.identity(p) != own
        }
    references = _named(args.reference)
    if not references.keys() & others.keys():
        raise InputError(f"no file here has the name of one in {args.reference}", file=args.other)
    for name in sorted(others.keys() - references.keys()):
        with log.about(others[name]):
            log.warn("nothing-to-compare", "there is no reference of this name, so it is left out")
    return {others.get(name, path): (name, path, others.get(name)) for name, path in references.items()}


def run(args: Namespace) -> int:
    log, output = Log(), None if args.output == "-" else args.output
    pairs = _pairs(args, log)
    inputs = {files.identity(path) for _, *paths in pairs.values() for path in paths if path}
    if output and files.identity(output) in inputs - {None}:
        raise OutputError("this is an input; give another -o", file=output)
    for line in warning_lines(log.notices) if args.strict or not args.quiet else ():
        say(line)
    results: dict[str, Comparison] = {}

    def take(path: str, comparison: Comparison) -> None:
        name = pairs[path][0]
        if args.groups and name:
            results.setdefault(name.split("-")[0], Comparison(Agreement(), [])).agreement.add(
                comparison.agreement
            )
        else:
            results[name] = comparison

    job = partial(_compared, arguments.options_from(args), {path: pair[1:] for path, pair in pairs.items()})
    status = run_each(list(pairs), job, take, args) or int(args.strict and bool(log.notices))
    if not results:
        if not status:
            raise InputError("the folder has nothing but the reference", file=args.other)
        return status
    extension = os.path.splitext(output or "")[1].lower().lstrip(".")
    format = args.format or (extension if extension in _OUTPUTS else "text")
    if "" in results:
        data = comparison_bytes(results[""], format)
    else:
        data = comparisons_bytes(dict(sorted(results.items())), format)
    if output:
        files.write_whole(output, data)
    else:
        show(data)
    return status
