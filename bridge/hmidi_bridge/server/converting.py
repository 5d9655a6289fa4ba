"""The routes that do what a command does."""

from .. import conversion
from ..analysis.vocabulary import STYLES
from ..formats import FORMATS
from ..reduction.features import DIVISIONS, FEATURES
from ..reduction.models import model_from
from ..reduction.reducer import shows_analysis
from ..tasks.labelling import analysed, embedded
from .parameters import OPTIONS, Parameter, options_of
from .reducing import A_FILE, ARRANGING, arranged, saved_model
from .work import Made, Route, Work, made

WRITABLE = tuple(name for name, format in FORMATS.items() if format.write)
FILE = Parameter("file", "file", A_FILE, is_required=True)
FORMAT = Parameter("format", "text", "of the result", choices=WRITABLE)
ANALYSING = (
    Parameter("replace", "switch", "ignore the labels that are there"),
    Parameter("style", "text", "the conventions (default: auto)", choices=("auto", *STYLES)),
    Parameter("keep_barlines", "switch", "go by a MIDI file's own bar lines"),
)
COMMON = (
    *OPTIONS,
    Parameter("strict", "switch", "treat warnings as errors"),
    Parameter("answer", "text", "`file` gives the result alone (default: json)", choices=("json", "file")),
)


def _convert(work: Work) -> Made:
    source, format = work.source(work.given["file"]), work.given["format"]
    return made(conversion.converted(source, format, options_of(work.given), work.log), format, source.name)


def _analyze(work: Work) -> Made:
    given, source = work.given, work.source(work.given["file"])
    data, format, style = analysed(
        source,
        given.get("format", ""),
        options_of(given),
        work.log,
        replace_labels=given.get("replace", False),
        style=given.get("style", "auto"),
        keep_barlines=given.get("keep_barlines", False),
    )
    return made(data, format, source.name)._replace(style=style)


def _embed(work: Work) -> Made:
    given = work.given
    target, analysis = work.source(given["file"]), work.source(given["analysis"])
    return made(
        *embedded(target, analysis, given.get("format", ""), options_of(given), work.log), target.name
    )


def _reduce(work: Work) -> Made:
    given, options = work.given, options_of(work.given)
    format = given.get("format", "musicxml")
    load = (lambda: saved_model(work, "model")) if "model" in given else None
    model = model_from(load, given.get("threshold"), given.get("features"), given.get("division"))
    piece = conversion.parse(work.source(given["file"]), options, work.log)
    piano = arranged(work, piece, model, shows_analysis(options, format))
    return made(conversion.render(piano, format, options, work.log), format, piece.source, ".reduced")


ROUTES = {
    "/convert": Route("Convert a file", (FILE, FORMAT._replace(is_required=True), *COMMON), _convert, True),
    "/analyze": Route(
        "Find chords, keys, numerals and cadences", (FILE, FORMAT, *ANALYSING, *COMMON), _analyze, True
    ),
    "/embed": Route(
        "Add an analysis to a MIDI file or a score",
        (FILE, Parameter("analysis", "file", A_FILE, is_required=True), FORMAT, *COMMON),
        _embed,
        True,
    ),
    "/reduce": Route(
        "Arrange a score for piano",
        (
            FILE,
            FORMAT,
            *ARRANGING,
            Parameter("model", "file", "a saved model's name, or an upload"),
            Parameter("threshold", "number", "keep the notes that have so many of the features"),
            Parameter("features", "text", f"with commas: {', '.join(FEATURES)}", repeats=True),
            Parameter("division", "number", "of StrongBeats, in quarters", choices=DIVISIONS),
            *COMMON,
        ),
        _reduce,
        True,
    ),
}
