"""Time whole processes side by side, and print each beside its target. It needs the `dev` extra and POSIX.

    python tools/benchmark.py [peers] [notation] [reduction] [played] [mscz] [start] [scale] [batch] [plugin]

Times are the best of several runs, in turn, so that a busy moment hurts no one program.
"""

import argparse
import compileall
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from multiprocessing import Pool
from pathlib import Path
from statistics import median
from typing import NamedTuple

from long_inputs import write_recital, write_repeated

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared/data"
QUARTET = DATA / "analysis/train/beethoven-quartet-op59-no3-4.mxl"
LABELLED_QUARTET = DATA / "musicxml/labelled" / QUARTET.name
SYMPHONY = DATA / "reduction/train/beethoven-symphony9-1.ensemble.mxl"
BRIDGE = str(Path(sys.executable).with_name("hmidi-bridge"))
Command = Sequence[object]
_PEERS = {
    "lxml": "import zipfile, lxml.etree; z = zipfile.ZipFile(IN);"
    "lxml.etree.fromstring(z.read(max(z.infolist(), key=lambda member: member.file_size)))",
    "verovio": "import verovio; t = verovio.toolkit(); t.setOptions({'breaks': 'none'});"
    "t.loadFile(IN); t.renderToMIDIFile('peer.mid')",
    "partitura": "import partitura; partitura.save_score_midi(partitura.load_score(IN), 'peer.mid')",
    "music21": "import music21; s = music21.converter.parse(IN, forceSource=True, storePickle=False);"
    "s.write('midi', 'peer.mid')",
}


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(commands: Mapping[str, Command], rounds: int) -> dict[str, Cost]:
    costs: dict[str, Cost] = {}
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": os.getcwd()}
    for _ in range(rounds):
        for name, command in commands.items():
            began = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = status
            if status:
                raise SystemExit(f"{name} failed: {command}")
            cost = Cost(
                time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            )
            costs[name] = min(cost, costs.get(name, cost))
    return costs


def report(costs: Mapping[str, Cost]) -> None:
    for name, cost in costs.items():
        print(f"  {name:34}{cost.seconds:8.3f} s {cost.megabytes:6.0f} MB")


def ratio(what: str, value: float, target: str) -> None:
    print(f"  {what:34}{value:8.2f} x   target: {target}")


def peers() -> None:
    """The 7,000-note quartet to MIDI"""
    commands: dict[str, Command] = {
        "xml2hmidi": [BRIDGE, "xml2hmidi", QUARTET, "-o", "a.mid"],
        "analyze to a table": [BRIDGE, "analyze", QUARTET, "-o", "a.tsv"],
        "analyze into the score": [BRIDGE, "analyze", QUARTET, "-o", "a.mxl"],
    }
    scripts = {
        name: [sys.executable, "-c", code.replace("IN", repr(str(QUARTET)))]
        for name, code in _PEERS.items()
        if importlib.util.find_spec(name)
    }
    slow: dict[str, Command] = {
        name: scripts.pop(name) for name in ("partitura", "music21") if name in scripts
    }
    if musescore := shutil.which("mscore3"):
        slow["MuseScore 3"] = [musescore, "-o", "peer.mid", QUARTET]
    costs = measure(commands | scripts, 7) | measure(slow, 2)
    report(costs)
    ours = costs["xml2hmidi"].seconds
    ratio("verovio / xml2hmidi", costs["verovio"].seconds / ours, "at least 3")
    ratio("music21 / xml2hmidi", costs["music21"].seconds / ours, "at least 25")
    ratio("xml2hmidi / lxml", ours / costs["lxml"].seconds, "toward 2")
    for name in list(commands)[1:]:
        ratio(f"{name} / xml2hmidi", costs[name].seconds / ours, "at most 5")
        ratio(f"{name} / verovio", costs[name].seconds / costs["verovio"].seconds, "at most 1")


def notation() -> None:
    """New scores from MIDI"""
    subprocess.run([BRIDGE, "xml2hmidi", SYMPHONY, "-o", "symphony.mid", "-q"], check=True)
    subprocess.run([BRIDGE, "xml2hmidi", QUARTET, "-o", "plain.mid", "--plain", "-q"], check=True)
    subprocess.run([BRIDGE, "strip", "plain.mid", "-o", "bare.mid", "-q"], check=True)
    commands: dict[str, Command] = {
        "xml2hmidi": [BRIDGE, "xml2hmidi", QUARTET, "-o", "a.mid"],
        "hmidi2xml": [BRIDGE, "hmidi2xml", "a.mid", "-o", "a.musicxml"],
        "hmidi2xml, bare MIDI": [BRIDGE, "hmidi2xml", "bare.mid", "-o", "a.musicxml"],
        "hmidi2mei": [BRIDGE, "hmidi2mei", "a.mid", "-o", "a.mei"],
    }
    slow: dict[str, Command] = {
        f"the symphony to {suffix}": [BRIDGE, "convert", "symphony.mid", "-o", f"a{suffix}"]
        for suffix in (".musicxml", ".mei")
    }
    if musescore := shutil.which("mscore3"):
        slow["MuseScore 3"] = [musescore, "-o", "peer.musicxml", "bare.mid"]
    costs = measure(commands, 7) | measure(slow, 2)
    report(costs)
    for name in (name for name in costs if name != "xml2hmidi" and "symphony" not in name):
        target = "at most 2.5" if name == "hmidi2xml" else "none"
        ratio(f"{name} / xml2hmidi", costs[name].seconds / costs["xml2hmidi"].seconds, target)


def reduction() -> None:
    """Piano reduction, with its analysis"""
    commands: dict[str, Command] = {
        name: [BRIDGE, name, QUARTET, "-o", output]
        for name, output in (("xml2hmidi", "a.mid"), ("reduce", "a.musicxml"))
    }
    costs = measure(commands, 7) | measure(
        {"the symphony": [BRIDGE, "reduce", SYMPHONY, "-o", "a.musicxml"]}, 1
    )
    report(costs)
    ratio("reduce / xml2hmidi", costs["reduce"].seconds / costs["xml2hmidi"].seconds, "at most 8")
    ratio("the symphony / 400 MB", costs["the symphony"].megabytes / 400, "under 1")


def mscz() -> None:
    """Scores of MuseScore 4 to MIDI, beside their own MusicXML exports"""
    ratios = {}
    for path in sorted((DATA / "musescore/whole").glob("*.mscz")):
        files = {suffix: path.with_suffix(suffix) for suffix in (".mscz", ".mxl")}
        costs = measure({name: [BRIDGE, "xml2hmidi", file, "-o", "a.mid"] for name, file in files.items()}, 7)
        ratios[path.stem] = costs[".mscz"].seconds / costs[".mxl"].seconds
        report({path.stem + name: cost for name, cost in costs.items()})
    ratio(f"the median of {len(ratios)}", median(ratios.values()), "at most 1.5")
    ratio("the worst", max(ratios.values()), "at most 1.5")


def start() -> None:
    """Starting up"""
    commands: dict[str, Command] = {
        "import lxml.etree": [sys.executable, "-c", "import lxml.etree"],
        "--help": [BRIDGE, "--help"],
        "a lead sheet": [BRIDGE, "xml2hmidi", ROOT / "samples/oh-susanna.musicxml", "-o", "a.mid"],
    }
    costs = measure(commands, 15)
    for name in list(commands)[1:]:
        ratio(f"{name} / import", costs[name].seconds / costs["import lxml.etree"].seconds, "at most 3")


def _apart(job: Callable[..., None], *arguments: object) -> None:
    """In another process, since a child starts with the memory of its parent."""
    with Pool(1) as pool:
        pool.apply(job, arguments)


def played() -> None:
    """Lining up a performance of nine minutes, and an hour"""
    take = DATA / "played/train/beethoven-sonata-32-1.take1.mid"
    score = DATA / "analysis/train/beethoven-sonata-32-1.mxl"
    subprocess.run([BRIDGE, "embed", score, score.with_suffix(".tsv"), "-o", "score.mxl", "-q"], check=True)
    others = sorted(take.parent.glob("beethoven-sonata-*.take1.mid"))[:7]
    _apart(write_repeated, Path("score.mxl"), 7)
    _apart(write_recital, [take] * 7, "7.mid")
    _apart(write_recital, [*others[:4], take, *others[4:]], "recital.mid")
    jobs = {
        "analyze": ["analyze", take],
        "embed": ["embed", take, "score.mxl"],
        "seven times both": ["embed", "7.mid", "7.musicxml"],
        "in a recital of eight": ["embed", "recital.mid", "score.mxl"],
        "analyze seven times": ["analyze", "7.mid"],
    }
    costs = measure({name: [BRIDGE, *words, "-o", "a.mid"] for name, words in jobs.items()}, 3)
    report(costs)
    ratio("embed / analyze", costs["embed"].seconds / costs["analyze"].seconds, "at most 2")
    ratio("embed / 300 MB", costs["embed"].megabytes / 300, "under 1")
    for name in list(jobs)[2:]:
        ratio(f"{name} / once", costs[name].seconds / costs[jobs[name][0]].seconds, "about 7, not 49")


def scale() -> None:
    """Ten times the labelled quartet, beside once"""
    for times in (1, 10):
        _apart(write_repeated, LABELLED_QUARTET, times)
    jobs = {
        "xml2hmidi": "xml2hmidi N.musicxml -o N.mid",
        "hmidi2xml --score": "hmidi2xml N.mid --score N.musicxml -o out.musicxml",
        "hmidi2xml": "hmidi2xml N.mid -o out.musicxml",
        "hmidi2mei": "hmidi2mei N.mid -o N.mei",
        "mei2hmidi": "mei2hmidi N.mei -o out.mid",
        "hmidi2mei --score": "hmidi2mei N.mid --score N.mei -o out.mei",
        "strip": "strip N.mid -o bare-N.mid",
        "dump": "dump N.musicxml -o N.tsv",
        "embed": "embed bare-N.mid N.tsv -o out.mid",
        "check": "check N.mid",
        "analyze": "analyze bare-N.mid -o out.mid",
        "reduce": "reduce N.musicxml -o out.musicxml",
        "stats": "stats N.mid",
        "view": "view N.musicxml -o out.html",
    }
    for name, words in jobs.items():
        once, tenfold = measure(
            {size: [BRIDGE, *words.replace("N", size).split()] for size in ("1", "10")}, 1
        ).values()
        growth = (
            f"{tenfold.seconds / once.seconds:5.1f} x time {tenfold.megabytes / once.megabytes:5.1f} x memory"
        )
        print(f"  {name:20}{once.seconds:6.2f} s  {growth}   target: at most about 12", flush=True)


def batch() -> None:
    """A folder of scores"""
    folder = DATA / "analysis/train"
    costs = measure(
        {f"--jobs {jobs}": [BRIDGE, "xml2hmidi", folder, "-o", "out", "-j", jobs] for jobs in (1, 2)}, 3
    )
    for name, cost in costs.items():
        rate = len(list(folder.glob("*.mxl"))) / cost.seconds
        print(f"  {name:34}{rate:8.0f} files a second {cost.megabytes:6.0f} MB")
    ratio("two cores / one", costs["--jobs 1"].seconds / costs["--jobs 2"].seconds, "at least 1.7")


def plugin() -> None:
    """The plugin's export of the labelled quartet in MuseScore 3"""
    sys.path.insert(0, str(ROOT / "tests"))
    from musescore import MuseScore

    editor = MuseScore(Path.cwd() / "home")
    # MuseScore 3.2 reads numerals only in the shape that we write.
    subprocess.run(
        [BRIDGE, "embed", LABELLED_QUARTET, LABELLED_QUARTET, "-o", "quartet.mxl", "-q"], check=True
    )
    score = editor.convert(Path.cwd() / "quartet.mxl", Path.cwd() / "quartet.mscx")
    export = {"action": "export", "output": Path.cwd() / "a.mid"}
    answers = editor.run(score, *[{"action": "writeScore"}, export, export | {"musicxml": None}] * 3)
    if errors := [answer["error"] for answer in answers if "error" in answer]:
        raise SystemExit(errors[0])
    own, *ours = (min(answer["seconds"] for answer in answers[turn::3]) for turn in range(3))
    print(f"  {'MuseScore: MusicXML export':34}{own:8.2f} s")
    for name, seconds in zip(("with writeScore", "from the snapshot"), ours, strict=True):
        print(f"  {name:34}{seconds:8.2f} s   target: at most {own + 2:.2f}")


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        part.__name__: part
        for part in (peers, notation, reduction, played, mscz, start, scale, batch, plugin)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    # As pip does when it installs, and has done for the peers.
    compileall.compile_dir(ROOT / "bridge", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in chosen:
            print(parts[name].__doc__, flush=True)
            parts[name]()
        os.chdir(ROOT)


if __name__ == "__main__":
    main()
