"""`stats`: shares of chords, keys and progressions in a corpus, or the places of one progression."""

import os
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from functools import partial

from .. import conversion
from ..conversion.folders import ANALYSES, SCORES, expanded, one_for_each_piece
from ..errors import InputError, Log, OutputError
from ..options import Options
from ..report.counting import Hit, Tally, query_words, search, tally_of
from ..report.statistics import hits_bytes, tallies_bytes
from ..storage import files
from . import arguments
from .batch import run_each
from .console import show

_OUTPUTS = ("text", "tsv", "csv", "json", "html")


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "labelled scores, HarmonicMIDI files or analyses")
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    parser.add_argument("--format", choices=_OUTPUTS, help="default: by the extension of -o, else text")
    parser.add_argument("--group-by", choices=("folder", "composer", "file"), help="compare groups of files")
    parser.add_argument("--analyze", action="store_true", help="analyse the files that have no labels")
    parser.add_argument(
        "--search", metavar="CHORDS", help='list the places of a progression, such as "ii6 V7 I"'
    )
    parser.add_argument(
        "--top", type=arguments.positive, default=15, metavar="N", help="rows of each kind in text and HTML"
    )
    arguments.add_reading(parser)


def _counted(
    options: Options, analyse: bool, words: list[str], named: frozenset[str], path: str, log: Log
) -> tuple[str, Tally, list[Hit]]:
    try:
        source = conversion.load(path)
    except InputError as error:
        # A folder also holds notes and lists with these extensions.
        if path in named or not path.lower().endswith((".txt", ".tsv", ".csv")):
            raise
        log.warn("skipped-file", f"skipped: {error.cause}")
        return "", Tally(), []
    piece = conversion.parse(source, options, log)
    if analyse and not any(section.chord for section in piece.sections):
        from ..analysis import analyze

        piece = analyze(piece, log)
    if not any(section.chord for section in piece.sections):
        log.warn("no-harmony", "there are no labels to count" + "; --analyze finds them" * (not analyse))
        return "", Tally(), []
    return piece.composer, Tally(1) if words else tally_of(piece), list(search(piece, words)) if words else []


def _composer(family: list[str]) -> str:
    """A table has no composer, but the score beside it may."""
    for path in family:
        try:
            if composer := conversion.parse(conversion.load(path), Options(), Log()).composer:
                return composer
        except InputError:
            continue
    return "unknown composer"


def run(args: Namespace) -> int:
    words = query_words(args.search) if args.search is not None else []
    output = None if args.output == "-" else args.output
    found = expanded(args.inputs, (*ANALYSES, *SCORES, "midi"))
    if output and files.identity(output) in {files.identity(path) for path in found} - {None}:
        raise OutputError("this is an input; give another -o", file=output)
    families = one_for_each_piece(found, args.inputs)
    groups: defaultdict[str, Tally] = defaultdict(Tally)
    hits: list[Hit] = []

    def take(path: str, result: tuple[str, Tally, list[Hit]]) -> None:
        composer, tally, places = result
        if tally.files:
            names = {"folder": os.path.dirname(path) or ".", "file": path, None: "all"}
            groups[names.get(args.group_by) or composer or _composer(families[path])].merge(tally)
            hits.extend(places)

    job = partial(_counted, arguments.options_from(args), args.analyze, words, frozenset(args.inputs))
    status = run_each(list(families), job, take, args)
    if status and not groups:
        return status
    extension = os.path.splitext(output or "")[1].lower().lstrip(".")
    format = args.format or (extension if extension in _OUTPUTS else "html" if extension == "htm" else "text")
    hits.sort(key=lambda hit: hit.file)
    data = (
        hits_bytes(hits, format, args.search)
        if words
        else tallies_bytes(dict(sorted(groups.items())), format, args.top)
    )
    if output:
        files.write_whole(output, data)
    else:
        show(data)
    return status
