"""Whether a route through a score is believed, and what the user is told about it."""

from itertools import groupby, pairwise

from ...errors import Log, MismatchError, counted
from ...model import Piece
from ...model.clock import Clock
from .route import FEW_ATTACKS, Route, find_route

_SAME_PIECE, _SAME_NOTES, _LEAST_GAIN = 0.6, 0.8, 0.35
_MOST_NAMED = 4


def believed_route(score: Piece, performance: Piece, log: Log, target: Piece) -> Route:
    """`target` is the one of the two that messages name."""
    route, name = find_route(score, performance), target.source or "the target"
    written, played = sum(map(len, route.steps.notes)), sum(len(attack.notes) for attack in route.attacks)
    agreeing = len({id(note) for _, note in route.pairs})
    fewer = max(min(written, played), 1)
    if not route.passages or agreeing < _SAME_PIECE * fewer or route.gain < _LEAST_GAIN * fewer:
        raise MismatchError(
            f"this is a different piece from {name}: at any tempo, "
            f"too few of their notes come in the same order (at best {min(agreeing / fewer, 1):.0%})"
        )
    inside = played - sum(len(attack.notes) for stray in route.strays for attack in stray)
    if agreeing < _SAME_NOTES * inside:
        log.warn(
            "notes-differ", f"only {agreeing / inside:.0%} of the notes that are played are in the score"
        )
    _report_omissions(route, score, log)
    _report_additions(route, score, Clock(performance), log)
    return route


def _minutes(seconds: float) -> str:
    return f"{int(seconds // 60)}:{int(seconds % 60):02}"


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (
        len(names) > _MOST_NAMED
    )


def _report_omissions(route: Route, score: Piece, log: Log) -> None:
    """A first ending goes with its repeat, which a player may leave out."""
    heard = {
        index
        for passage in route.passages
        for index in range(score.measure_index(passage.start), score.measure_index(passage.end - 1) + 1)
    }
    due = sorted({i for i in map(score.measure_index, route.steps.ticks) if not score.measures[i].endings})
    runs = [list(run) for is_heard, run in groupby(due, heard.__contains__) if not is_heard]
    if runs:
        numbers = ((score.measures[run[0]].number, score.measures[run[-1]].number) for run in runs)
        names = [first if first == last else f"{first} to {last}" for first, last in numbers]
        left = counted(sum(map(len, runs)), "measure")
        log.warn(
            "partly-played", f"the performance has only a part of the score; it lacks {left}: {_some(names)}"
        )


def _report_additions(route: Route, score: Piece, clock: Clock, log: Log) -> None:
    if strays := [stray for stray in route.strays if len(stray) > FEW_ATTACKS]:
        names = [f"{_minutes(stray[0].seconds)} to {_minutes(stray[-1].seconds)}" for stray in strays]
        log.warn(
            "not-in-score", f"what is played from {_some(names)} is not in the score, and is not lined up"
        )
    jumps = [
        f"from measure {score.measure_at(last.end - 1).number} to {score.measure_at(passage.start).number} "
        f"at {_minutes(clock.seconds(passage.warp.targets[0]))}"
        for last, passage in pairwise(route.passages)
        if not passage.is_signed and passage.start != last.end
    ]
    if jumps:
        log.warn("unwritten-jump", f"with no sign for it in the score, the player goes {_some(jumps)}")
