"""Fuzz one of our parsers with atheris (`pip install atheris`).

    python tools/fuzz.py midi -max_total_time=300

A target returns whether it took the data. It may refuse data with a BridgeError; any other error, and
a file of ours that we cannot read back, is a finding.
"""

import runpy
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
_LABELS = "F#m7b5/A B♭Δ7 C6/9 D|C H7(add9,no3) c:viio7 V65/V .C.I{ V(64) Ger65 I[V7 ii[add4] 6m7 V.ii%6|HC}"


def _file(format: str, data: bytes) -> bool:
    import hmidi_bridge
    from hmidi_bridge.formats.midi.inspection import event_lines, faults

    try:
        if format == "midi":
            faults(data, hmidi_bridge.errors.Log())
            list(event_lines(data, hmidi_bridge.errors.Log()))
            hmidi_bridge.strip(data, warnings=[])
        piece = hmidi_bridge.read(data, format=format)
        if len(piece.measures) + len(piece.order) > 300:
            return True
        written = {
            name: hmidi_bridge.write(piece, format=name, warnings=[], xf=True, tree=True) for name in _OUTPUTS
        }
        if format in ("midi", "musicxml", "mei"):
            written[format] = hmidi_bridge.embed(data, piece, warnings=[])
    except hmidi_bridge.BridgeError:
        return False
    for name in written.keys() - {"text", "sukola", "romantext"}:
        try:
            hmidi_bridge.read(written[name], format=name)
        except hmidi_bridge.LimitError:
            continue
    return True


def _label(data: bytes) -> bool:
    from hmidi_bridge import Key, Pitch
    from hmidi_bridge.labels.annotations import Context, read_annotation
    from hmidi_bridge.labels.naming import numeral_for
    from hmidi_bridge.labels.symbols import parse_symbol, symbol_for, transposed_symbol

    text, key = data.decode(errors="replace")[:500], Key(Pitch(2, -1), "minor")
    chords = [chord for chord in (parse_symbol(text), read_annotation(text, Context(), key).chord) if chord]
    return all(
        symbol_for(chord) and numeral_for(chord, key) and transposed_symbol(text, 3) for chord in chords
    )


_OUTPUTS = ("midi", "tsv", "json", "text", "sukola", "romantext")
TARGETS: dict[str, Callable[[bytes], bool]] = {
    "label": _label,
    **{
        name: partial(_file, name)
        for name in ("midi", "tsv", "json", "sukola", "romantext", "musicxml", "mei", "musescore")
    },
}


def seeds(name: str) -> list[bytes]:
    import hmidi_bridge

    if name == "label":
        return [label.encode() for label in _LABELS.split()]
    if name == "musescore":
        return runpy.run_path(str(ROOT / "tests/mscx.py"))["rich_scores"]()
    if name in ("musicxml", "mei"):
        return [path.read_bytes() for path in sorted(SAMPLES.glob(f"*.{name}"))]
    pieces = (hmidi_bridge.read(path) for path in sorted(SAMPLES.glob("*.musicxml")))
    return [hmidi_bridge.write(piece, format=name, warnings=[], markers=True) for piece in pieces]


def main() -> None:
    import atheris

    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"{__doc__}\nTargets: {', '.join(TARGETS)}")
    with tempfile.TemporaryDirectory() as corpus:
        with atheris.instrument_imports(include=["hmidi_bridge"]):
            for number, seed in enumerate(seeds(sys.argv[1])):
                TARGETS[sys.argv[1]](seed)
                Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([sys.argv[0], corpus, "-timeout=20", *sys.argv[2:]], TARGETS[sys.argv[1]])
        atheris.Fuzz()


if __name__ == "__main__":
    main()
