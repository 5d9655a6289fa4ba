"""`train reduction`: a model from the user's own pairs."""

from argparse import ArgumentParser, Namespace

from ..errors import Log, OutputError, counted
from ..reduction.features import FEATURES, TEXTURE
from ..reduction.models import learning_settings, serialised
from ..reduction.pairs import examples_of, pairs_in
from ..reduction.training import trained
from ..storage import files
from .arguments import whole
from .console import require_no_warnings, say, warning_lines
from .progress import progress_bar
from .reduce import add_division


def configure(parser: ArgumentParser, name: str) -> None:
    help = "folders with NAME.ensemble.EXT and NAME.piano.EXT, and NAME.melody.tsv if you have it"
    parser.add_argument("folders", nargs="+", metavar="FOLDER", help=help)
    parser.add_argument("-o", "--output", required=True, metavar="MODEL", help="the model's file")
    help = (
        f"what the model may see, with commas: {', '.join(FEATURES)}; or {TEXTURE}, which is all of "
        f"these and register, motion, doubling and instruments (default: {TEXTURE})"
    )
    parser.add_argument("--features", action="append", metavar="A,B", help=help)
    add_division(parser)
    help = f"with {TEXTURE}, do not start from the shipped model; this needs many pairs"
    parser.add_argument("--from-scratch", action="store_true", help=help)
    parser.add_argument("--seed", type=whole, default=0, metavar="N", help="default: 0")


def run(args: Namespace) -> int:
    settings, log = learning_settings(args.features, args.division), Log()
    try:
        pairs = pairs_in(args.folders, log)
        if files.identity(args.output) in {files.identity(path) for pair in pairs for path in pair if path}:
            raise OutputError("this is an input; give another -o", file=args.output)
        with progress_bar("reading", not args.quiet) as progress:
            examples = examples_of(pairs, log, progress)
    finally:
        for line in warning_lines(log.notices) if args.strict or not args.quiet else ():
            say(line)
    if args.strict:
        require_no_warnings(log.notices, "")
    with progress_bar("learning", not args.quiet) as progress:
        model = trained(examples, settings, from_scratch=args.from_scratch, seed=args.seed, progress=progress)
    files.write_whole(args.output, serialised(model))
    if not args.quiet:
        notes = sum(len(example.tones) for example in examples)
        say(f"wrote {args.output}, learned from {counted(len(examples), 'pair')} with {notes:,} notes")
    return 0
