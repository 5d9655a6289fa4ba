"""Measure what is done with performances, on the dev folders of ../shared/data.

python tools/evaluate_played.py [embed] [pairs] [analyze] [beats] [shifted]
"""

import argparse
import io
import runpy
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import mean

import mido

import hmidi_bridge
from evaluate import plain_midi
from hmidi_bridge import MismatchError, Piece
from hmidi_bridge.alignment.played.route import find_route
from hmidi_bridge.analysis.played.steadying import on_found_beats

SHARED = Path(__file__).resolve().parents[2] / "shared"
DATA = SHARED / "data"
TAKES = sorted(DATA.glob("played/dev/*.mid"))
SCORER = runpy.run_path(str(SHARED / "tools/score_timed.py"))


@cache
def labelled(name: str) -> Piece:
    path = next(DATA.glob(f"[ar]*/*/{name}.mxl"))
    return hmidi_bridge.read(hmidi_bridge.embed(path, path.with_suffix(".tsv"), warnings=[]))


def score_name(take: Path) -> str:
    return take.name.split(".")[0]


@cache
def reference(path: Path) -> list[object]:
    if path.suffix == ".mid":
        return SCORER["read"](path.with_suffix(".tsv"))
    return list(map(SCORER["span"], hmidi_bridge.table(labelled(path.stem))))


def agreeing(path: Path, piece: Piece, delay: Fraction = Fraction()) -> Counter[str]:
    spans = map(SCORER["span"], hmidi_bridge.table(piece))
    moved = [span._replace(start=span.start - delay, end=span.end - delay) for span in spans]
    return SCORER["compare"](reference(path), moved)


def show(name: str, times: list[Counter[str]]) -> None:
    figures = SCORER["percentages"](sum(times, Counter()))
    print(f"  {name:34}", *(f"{metric} {value:5.1f} " for metric, value in figures.items()), flush=True)


def embed() -> None:
    """The labelled score laid onto each performance"""
    files = {take: hmidi_bridge.embed(take, labelled(score_name(take)), warnings=[]) for take in TAKES}
    show("all", [agreeing(take, hmidi_bridge.read(data)) for take, data in files.items()])


def pairs() -> None:
    """Each performance with the scores of the others, and with other movements of the same sonatas"""
    names = {*map(score_name, TAKES), *(f"beethoven-movement-{name}" for name in ("08-3", "26-2", "26-3"))}
    wrong = [(take, name) for take in TAKES for name in sorted(names - {score_name(take)})]
    refused = 0
    for take, name in wrong:
        try:
            hmidi_bridge.embed(take, labelled(name), warnings=[])
            print(f"  {take.name} takes {name}")
        except MismatchError:
            refused += 1
    print(f"  {refused} of {len(wrong)} are refused")


def analyze() -> None:
    """The analyser"""
    show("the performance alone", [agreeing(take, hmidi_bridge.analyze(take)) for take in TAKES])
    analysed = cache(lambda name: hmidi_bridge.analyze(labelled(name), replace=True))
    files = {take: hmidi_bridge.embed(take, analysed(score_name(take)), warnings=[]) for take in TAKES}
    show("its score, and then embed", [agreeing(t, hmidi_bridge.read(data)) for t, data in files.items()])


def _beat_figures(take: Path) -> tuple[float, float, float]:
    played, score = hmidi_bridge.read(take), labelled(score_name(take))
    steady = on_found_beats(played).piece
    found = {
        (old.start, old.midi): new.start
        for parts in zip(played.parts, steady.parts, strict=True)
        for old, new in zip(*(part.notes for part in parts), strict=True)
    }
    places: list[tuple[int, int]] = []
    for written, note in find_route(score, played).pairs:
        if not places or written.start != places[-1][0]:
            places.append((written.start, found[note.start, note.midi]))
    rhythm = [
        z > y and (b - a) * (z - y) == (c - b) * (y - x)
        for (a, x), (b, y), (c, z) in zip(places, places[1:], places[2:], strict=False)
        if a < b < c
    ]
    lines = [(not score.locate(a)[1], not steady.locate(x)[1]) for a, x in places]
    return (
        mean(rhythm),
        mean(ours for real, ours in lines if real),
        mean(real for real, ours in lines if ours),
    )


def beats() -> None:
    """Found beats beside the score's, as the mean of the performances"""
    names = ("ratios of neighbouring values", "bar lines that are found", "found bar lines that are right")
    for name, values in zip(names, zip(*map(_beat_figures, TAKES), strict=True), strict=True):
        print(f"  {name:34} {100 * mean(values):5.1f}")


def off_the_barlines(data: bytes, delay: Fraction) -> Piece:
    """The notes so much later, and a short first measure not declared."""
    file, piece = mido.MidiFile(file=io.BytesIO(data)), hmidi_bridge.read(data)
    first, second = piece.measures[:2]
    for track in file.tracks:
        timed = []
        for tick, message in zip(accumulate(message.time for message in track), track, strict=True):
            if message.type == "time_signature" and tick == second.start and first.length < second.length:
                tick = 0
            is_kept = message.is_meta and not tick
            timed.append((0 if is_kept else tick + int(delay * piece.resolution), message))
        timed.sort(key=lambda pair: pair[0])
        for (last, _), (tick, message) in pairwise([(0, None), *timed]):
            message.time = tick - last
        track[:] = (message for _, message in timed)
    return hmidi_bridge.from_mido(file)


def shifted() -> None:
    """Sequenced files off their bar lines"""
    files = {path: plain_midi(hmidi_bridge.read(path)) for path in sorted(DATA.glob("analysis/dev/*.mxl"))}
    show("as they are", [agreeing(path, hmidi_bridge.analyze(data)) for path, data in files.items()])
    for delay in map(Fraction, ("0", "1.3")):
        moved = ((path, off_the_barlines(data, delay)) for path, data in files.items())
        times = [agreeing(path, hmidi_bridge.analyze(piece), delay) for path, piece in moved]
        show(f"no pickup, {float(delay):g} quarters late", times)


def main() -> None:
    parts = {part.__name__: part for part in (embed, pairs, analyze, beats, shifted)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    for name in chosen:
        print(parts[name].__doc__, flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
