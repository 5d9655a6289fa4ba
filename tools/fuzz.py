"""Fuzz one of our parsers with atheris (`pip install atheris`).

    python tools/fuzz.py midi -max_total_time=300

A target returns whether it took the data. It may refuse data with a BridgeError; any other error, and
a file of ours that we cannot read back, is a finding.
"""

import contextlib
import copy
import random
import runpy
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

# The package is imported late, so that atheris can instrument it.
if TYPE_CHECKING:
    from hmidi_bridge import Piece

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
_VALUES = "0 1 2 3 7 -1 99 1000000 0.5 1e9 nan 1/3 -3/4 1/0 1m+2 x yes no start stop"
XML_TARGETS = ("musicxml", "mei", "musescore")
_LABELS = "F#m7b5/A B♭Δ7 C6/9 D|C H7(add9,no3) c:viio7 V65/V .C.I{ V(64) Ger65 I[V7 ii[add4] 6m7 V.ii%6|HC}"

_KERN = """**kern\t**kern\t**harm\t**mxhm
*>[A,A,B]\t*>[A,A,B]\t*\t*
*>A\t*>A\t*\t*
*k[f#]\t*ITrd1c2\t*G:\t*
*M3/4\t*M3/4\t*\t*
4G\t8qa\t.\t.
=1\t=1\t=1\t=1
*^\t*\t*\t*
2.D\t[2.F# 2.A\t2.dd;\tV7b\tD dominant/F#
*v\t*v\t*\t*\t*
=:|!\t=:|!\t=\t=
*>B\t*>B\t*\t*
12G\t4r\tI\tG major
*-\t*-\t*-\t*-
"""
_ABC = """X:1\nT:Tune\nM:6/8\nL:1/8\nQ:3/8=90\nP:AAB\nK:Ador clef=treble-8\nP:A\nV:1
E|:"Am"A>Bc {/d}(3e^fg a|1"G/B"[GBd]3- [GBd]2z:|2 !segno!"E7"^G6 & E6||\nw:la la-la
P:B\n[K:C][M:2/4]!p!Hc4|Z2|!D.S.!c4|]\nV:2\nx|:A,6|1G,6:|2E,6|]
"""
_TABLES = ("Bar;Beat;Chord;Key\n1;1;Am;A minor\n;3,5;E7/G#\n2;1;%\n", "0.0\t1.5\tC:min7/b3\n1.5\t2\tN\n")
_TYPED = {
    "chart": (
        "D,h,Fis7,B,Es-Dur,%,/A,N.C.",
        "Re,Sim7,Sol7+,La4/Mi,Mib(Do),C7M(9),Bm7(5-)",
        "D:maj7/3,B:(1),N,A:sus4(b7)",
        "D: I,IIm7,bVIImaj7,V4-3,-,V6/4-5/3,I (PAC),6m,b7,5/7",
    ),
    "kern": (_KERN,),
    "abc": (_ABC,),
    "unnamed": (_KERN, _ABC, *_TABLES),
}


def _file(format: str | None, data: bytes) -> bool:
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


def _chart(data: bytes) -> bool:
    """Labels between commas, over a tune: their dialect is decided, as labels and as plain text."""
    import hmidi_bridge
    from hmidi_bridge.errors import Log
    from hmidi_bridge.labels.plain_text import PlainText, labels_in_text
    from hmidi_bridge.labels.resolve import RawLabel, resolve_labels
    from hmidi_bridge.options import Options

    tune = _tune()
    texts = list(enumerate(text[:500] for text in data.decode(errors="replace").split(",")[:24]))
    step, options = 2 * tune.resolution, Options(text_labels="yes")
    typed = labels_in_text(
        tune, [PlainText(n * step, text, 0, "words") for n, text in texts], [], options, Log()
    )
    for labels in (typed, [RawLabel(n * step, "text", text) for n, text in texts]):
        piece = replace(tune, sections=resolve_labels(tune, labels, Log(), options))
        for style in ("english", "german", "solfege", "harte"):
            hmidi_bridge.write(piece, format="text", warnings=[], symbols=style)
    return True


@cache
def _tune() -> "Piece":
    import hmidi_bridge

    return hmidi_bridge.read(SAMPLES / "oh-susanna.musicxml")


_OUTPUTS = ("midi", "tsv", "lab", "json", "text", "sukola", "romantext")
TARGETS: dict[str, Callable[[bytes], bool]] = {
    "label": _label,
    "chart": _chart,
    "unnamed": partial(_file, None),
    **{
        name: partial(_file, name)
        for name in ("midi", "tsv", "lab", "json", "sukola", "romantext", "kern", "abc", *XML_TARGETS)
    },
}


def seeds(name: str) -> list[bytes]:
    import hmidi_bridge

    if name == "label":
        return [label.encode() for label in _LABELS.split()]
    if name in _TYPED:
        return [text.encode() for text in _TYPED[name]]
    sys.path.append(str(ROOT / "tests"))
    signed = runpy.run_path(str(ROOT / "tests/signed_scores.py"))["SIGNED"]
    if name == "musescore":
        return [*runpy.run_path(str(ROOT / "tests/mscx.py"))["rich_scores"](), signed[name]]
    if name in ("musicxml", "mei"):
        return [*(path.read_bytes() for path in sorted(SAMPLES.glob(f"*.{name}"))), signed[name]]
    pieces = map(hmidi_bridge.read, (*sorted(SAMPLES.glob("*.musicxml")), signed["musicxml"]))
    return [hmidi_bridge.write(piece, format=name, warnings=[], markers=True) for piece in pieces]


def _cases(name: str) -> list[bytes]:
    from hmidi_bridge.formats import FORMATS

    extensions = (*FORMATS[name].extensions, *[".csv"] * (name == "tsv")) if name in FORMATS else ()
    paths = sorted(ROOT.glob("tests/cases/*/*"))
    return [path.read_bytes() for path in paths if path.suffix in extensions and path.stem != "cases"]


def rearranged(data: bytes, longest: int, seed: int) -> bytes:
    """Well-formed XML with a few other values or elements, since changed bytes seldom get past its parser."""
    from lxml import etree

    choose, root = random.Random(seed), etree.fromstring(data)
    for _ in range(choose.randint(1, 4)):
        elements = list(root.iterdescendants(etree.Element)) or [etree.SubElement(root, "empty")]
        element, other = choose.choice(elements), choose.choice(elements)
        value = choose.choice([*_VALUES.split(), "", other.text or "", *other.attrib.values()])
        match choose.randrange(6):
            case 0:
                element.getparent().remove(element)
            case 1:
                element.addprevious(copy.deepcopy(other))
            case 2:
                element.attrib.update(other.attrib)
            case 3 | 4 if element.attrib:
                element.set(choose.choice(element.keys()), value)
            case _:
                element.text = value
    changed = etree.tostring(root)
    return changed if len(changed) <= longest else data


def _mutated(data: bytes, longest: int, seed: int) -> bytes:
    import atheris
    from lxml import etree

    with contextlib.suppress(etree.XMLSyntaxError):
        if seed % 4:
            return rearranged(data, longest, seed)
    return atheris.Mutate(data, longest)


def main() -> None:
    import atheris

    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"{__doc__}\nTargets: {', '.join(TARGETS)}")
    with tempfile.TemporaryDirectory() as corpus:
        with atheris.instrument_imports(include=["hmidi_bridge"]):
            for number, seed in enumerate([*seeds(sys.argv[1]), *_cases(sys.argv[1])]):
                TARGETS[sys.argv[1]](seed)
                Path(corpus, str(number)).write_bytes(seed)
        arguments = [sys.argv[0], corpus, "-timeout=20", *sys.argv[2:]]
        if sys.argv[1] in XML_TARGETS:
            atheris.Setup([*arguments, "-max_len=50000"], TARGETS[sys.argv[1]], custom_mutator=_mutated)
        else:
            atheris.Setup(arguments, TARGETS[sys.argv[1]])
        atheris.Fuzz()


if __name__ == "__main__":
    main()
