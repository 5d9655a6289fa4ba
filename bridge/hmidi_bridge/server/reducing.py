"""/simple, /learn and /load: the routes of the system that the reduction comes from."""

from .. import conversion
from ..errors import Log, UsageError
from ..model import Piece
from ..options import Options
from ..reduction import models
from ..reduction.features import DIVISIONS, FEATURES, USUAL_DIVISION
from ..reduction.levels import LEVELS
from ..reduction.models import Model
from ..reduction.pairs import Pair, examples_from
from ..reduction.reducer import Settings, reduced
from ..reduction.training import trained
from .folder import model_name
from .parameters import Parameter
from .work import Made, Route, Work, made

A_FILE = "an uploaded file, or the name of one in the server's folder"
ARRANGING = (
    Parameter("level", "text", "how hard it may be (default: full)", choices=tuple(LEVELS)),
    Parameter("solo", "text", "a part that stays above the piano: its name, id or number", repeats=True),
)
_TARGET = Parameter("targetXml", "file", f"the score to reduce: {A_FILE}", is_required=True)
_FEATURES = (
    *(Parameter(name, "switch", "1 chooses this feature") for name in FEATURES),
    Parameter("StrongBeatsDivision", "number", "in quarters (default: 1)", choices=DIVISIONS),
)
_SHOWN = Options(labels="numerals", color_nonchord=True)


def _features(work: Work) -> list[str] | None:
    """None if the request names none."""
    if not any(name in work.given for name in FEATURES):
        return None
    if chosen := [name for name in FEATURES if work.given.get(name)]:
        return chosen
    raise UsageError(f"no feature is 1; choose at least one of {', '.join(FEATURES)}")


def _target(work: Work) -> Piece:
    return conversion.parse(work.source(work.given["targetXml"]), Options(), work.log)


def arranged(work: Work, piece: Piece, model: Model | None, shows_analysis: bool) -> Piece:
    settings = Settings(work.given.get("level", "full"), work.given.get("solo", ()), model, shows_analysis)
    with work.log.about(piece.source):
        return reduced(piece, settings, work.log, lambda share: work.progress("reducing", share))


def _answer(work: Work, piece: Piece, model: Model, name: str = "") -> Made:
    """Only a model that has given a result is saved."""
    data = conversion.render(arranged(work, piece, model, True), "musicxml", _SHOWN, work.log)
    if name:
        work.folder.save_model(name, models.serialised(model))
    return made(data, "musicxml", piece.source, ".reduced")._replace(model=name)


def _simple(work: Work) -> Made:
    given = work.given
    name = model_name(given["modelName"]) if "modelName" in given else ""
    division = given.get("StrongBeatsDivision", USUAL_DIVISION)
    model = models.threshold_model(given["threshold"], _features(work), division)
    return _answer(work, _target(work), model, name)


def _learn(work: Work) -> Made:
    given = work.given
    name, ensembles, pianos = model_name(given.get("modelName")), given["sampleInXml"], given["sampleOutXml"]
    if len(ensembles) != len(pianos):
        counts = f"{len(ensembles)} against {len(pianos)}"
        raise UsageError(
            f"each sampleInXml needs one sampleOutXml, in the same order, and there are {counts}"
        )
    division = given.get("StrongBeatsDivision")
    settings = models.learning_settings(_features(work) or (list(FEATURES) if division else None), division)
    piece = _target(work)
    pairs = (
        Pair(work.source(first), work.source(second)) for first, second in zip(ensembles, pianos, strict=True)
    )
    examples = examples_from(pairs, work.log)
    model = trained(
        examples, settings, from_scratch=False, seed=0, progress=lambda s: work.progress("learning", s)
    )
    # As it is stored, so that /load gives the same score.
    return _answer(work, piece, models.parsed(models.serialised(model)), name)


def saved_model(work: Work, parameter: str) -> Model:
    file = work.given[parameter]
    with Log().about(file.name):
        return models.parsed(work.folder.read_model(file))


def _load(work: Work) -> Made:
    model = saved_model(work, "modelFile")
    return _answer(work, _target(work), model)


ROUTES = {
    "/simple": Route(
        "Reduce by a threshold on the chosen features, or on all if none is named",
        (
            _TARGET,
            Parameter("threshold", "number", "a note is kept if it has so many features", is_required=True),
            *_FEATURES,
            Parameter("modelName", "text", "saves the settings under this name"),
            *ARRANGING,
        ),
        _simple,
    ),
    "/learn": Route(
        "Train on pairs, save the model, and reduce; with no feature named, go on from the shipped model",
        (
            _TARGET,
            Parameter("sampleInXml", "file", f"an ensemble score: {A_FILE}", is_required=True, repeats=True),
            Parameter("sampleOutXml", "file", "its piano version, likewise", is_required=True, repeats=True),
            *_FEATURES,
            Parameter("modelName", "text", "the model's name (default: the time)"),
            *ARRANGING,
        ),
        _learn,
    ),
    "/load": Route(
        "Reduce by a saved model",
        (
            _TARGET,
            Parameter(
                "modelFile", "file", "a modelName, the header X-Model-Name, or an upload", is_required=True
            ),
            *ARRANGING,
        ),
        _load,
    ),
}
