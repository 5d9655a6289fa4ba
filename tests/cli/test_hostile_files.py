"""Files made to exhaust or mislead us, each tried in a process with little memory and time."""

import io
import os
import subprocess
import sys
import zipfile
import zlib

import pytest

from hmidi_bridge.formats.midi.smf import meta
from midi_files import SCALE, TAG, midi_file
from scores import bar, mei, score
from support import harmony

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits")
NOTE = '<note xml:id="n" pname="c" oct="4" dur="1"/>'
DETAIL = f"{TAG} 00 FF6908 00{b'hdetail'.hex()} 00 FF6903 010160"


def zip_bomb(lying=False):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as member,
    ):
        for _ in range(600):
            member.write(bytes(2**20))
    return (
        output.getvalue().replace((600 * 2**20).to_bytes(4, "little"), b"\1\1\0\0")
        if lying
        else output.getvalue()
    )


def with_doctype(inside):
    return (
        score("C4:4")
        .replace(b"?>", f"?><!DOCTYPE score-partwise [{inside}]>".encode(), 1)
        .replace(b"Part 1", b"&e;")
    )


def doubling(tag, first):
    return first + "".join(
        f'<{tag} xml:id="c{n + 1}"><{tag} copyof="#c{n}"/><{tag} copyof="#c{n}"/></{tag}>' for n in range(60)
    )


HOSTILE = {
    "zip bomb": (zip_bomb, "bytes unpacked"),
    "zip that lies": (lambda: zip_bomb(lying=True), "damaged"),
    "entity expansion": (lambda: with_doctype('<!ENTITY a "ha"><!ENTITY e "&a;&a;&a;&a;">'), "entity"),
    "external entity": (lambda: with_doctype('<!ENTITY e SYSTEM "secret.txt">'), "entity"),
    "deep nesting": (lambda: score("<a>" * 5000 + "</a>" * 5000), "depth"),
    "a billion repeats": (
        lambda: score("C4:4 :)").replace(b'"backward"', b'"backward" times="1000000000"'),
        "measures after repeats",
    ),
    "many repeated notes": (
        lambda: score("C4+E4+G4 " * 500 + ":)").replace(b'"backward"', b'"backward" times="1500"'),
        "notes after repeats",
    ),
    "zero divisions": (lambda: score("C4:4").replace(b">12<", b">0<"), "<divisions> is '0'"),
    "endless note": (lambda: score("C4:4").replace(b">48<", b">999999999999<"), "quarter notes"),
    "long label": (lambda: score(f"{{{'I' * 100_000}}} C4:4"), "characters in a label"),
    "cyclic copyof": (
        lambda: mei(bar('<note xml:id="a" copyof="#b"/><note xml:id="b" copyof="#a"/>')),
        "circle",
    ),
    "copy of its own parent": (lambda: mei(bar('<beam xml:id="a"><beam copyof="#a"/></beam>')), "circle"),
    "doubling copies": (lambda: mei(bar(doubling("beam", f'<beam xml:id="c0">{NOTE}</beam>'))), "copyof"),
    "copy from another file": (lambda: mei('<measure copyof="secret.txt#m1"/>'), "not in this file"),
    "cyclic expansion": (
        lambda: mei(
            f'<section xml:id="a"><expansion plist="#b"/>{bar(NOTE)}</section><section xml:id="b"><expansion plist="#a"/></section>'
        ),
        "circle",
    ),
    "cyclic tree": (
        lambda: mei(bar(NOTE) + '<eTree xml:id="t"><eTree copyof="#t"/></eTree>'),
        "contains itself",
    ),
    "doubling tree": (
        lambda: mei(bar(NOTE) + doubling("eTree", '<eTree xml:id="c0"><eLeaf/></eTree>')),
        "nodes in trees",
    ),
    "lying track length": (lambda: midi_file(SCALE)[:18] + b"\x7f\xff\xff\xff" + bytes(20), "it claims"),
    "lying event length": (lambda: midi_file("00 FF01 FFFFFF7F"), "claims more bytes"),
    "endless midi": (lambda: midi_file("FFFFFF7F 903C40 " * 50, division=1), "quarter notes"),
    "a billion measures in the detail": (
        lambda: midi_file(f"{DETAIL} 00 FF690A 02 FFFFFF7F 0101040400"),
        "measures",
    ),
    "bomb in the detail": (
        lambda: midi_file(f"{DETAIL} 00 {meta(0x69, bytes([5]) + zlib.compress(bytes(2**27))).hex()}"),
        "unpacked",
    ),
    "table with a huge measure": (lambda: b"mc\tsymbol\n999999999\tC\n", "measures"),
    "romantext copying": (lambda: b"m1 C: I b2 V b3 I b4 V\n" + b"m2-99999 = m1-99998\n" * 50, "labels"),
    "deep json": (lambda: b'{"a":' + b"[" * 100_000, "nested"),
}


def limited():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (700 * 2**20, 700 * 2**20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


@pytest.mark.parametrize("name", HOSTILE)
def test_refused_with_its_cause(name, saved, tmp_path):
    make, cause = HOSTILE[name]
    saved("secret.txt", "the secret itself")
    command = [
        sys.executable,
        "-m",
        "hmidi_bridge",
        "convert",
        saved("in", make()),
        "-o",
        tmp_path / "out.mid",
    ]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limited, cwd=tmp_path)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr[-500:]
    assert cause in done.stderr
    assert "itself" not in done.stderr.replace("contains itself", "")
    assert not (tmp_path / "out.mid").exists()


def test_a_doctype_and_an_include_open_no_file(saved):
    broken = saved("broken.dtd", "<!this would be an error>")
    include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{broken.as_uri()}"/><part-list>'
    data = score("[C] C4:4").replace(
        b"?>", f'?><!DOCTYPE score-partwise SYSTEM "{broken.as_uri()}">'.encode(), 1
    )
    assert harmony(data.replace(b"<part-list>", include.encode()), "symbol") == ["C"]
