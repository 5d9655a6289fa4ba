import io
import zipfile

import pytest

from hmidi_bridge import InputError
from hmidi_bridge.conversion.detect import detect


def zipped(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in names:
            archive.writestr(name, "x")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "called"),
    [
        (b"{title: Song}\n[C]la la [G]la", "ChordPro"),
        (b"{t:Song}\n{start_of_chorus}", "ChordPro"),
        (b"Oh [Bb]when the [F7]saints", "ChordPro"),
        (b"My song\nC      G\nsome words here\nAm   F\nand more", "chord sheet"),
        (b"| C | F | G7 | % |", "chord sheet"),
        (b"e|---0---3---|\nB|---1---0---|", "tablature"),
        (b"\x18FICHIER GUITAR PRO v5.10", "Guitar Pro"),
        (zipped("Content/score.gpif"), "Guitar Pro"),
        (b"\x0fSIBELIUS\0\0", "Sibelius"),
        (b"ENIGMA BINARY FILE\0", "Finale"),
        (zipped("META-INF/container.xml", "NotationMetadata.xml", "score.dat"), "Finale"),
        (zipped("META-INF/container.xml", "score.dtn"), "Dorico"),
        (b"\\version \"2.24\"\n{ c' d' }", "LilyPond"),
        (b"%PDF-1.7\n", "PDF"),
        (b"RIFF\0\0\0\0WAVEfmt ", "recording"),
        (b"ID3\x04\0\0", "recording"),
        (b"\x89PNG\r\n", "picture"),
        (b'<?xml version="1.0"?><svg width="1"/>', "picture"),
        (zipped("xl/workbook.xml"), "spreadsheet"),
        (b"{\\rtf1\\ansi bar,chord}", "word processor"),
        (b'<html><a href="irealb://Song%3D">Song</a></html>', "iReal"),
        (b"<!DOCTYPE html>\n<html></html>", "web page"),
        (b'{\n  "annotations": [],\n  "file_metadata": {}\n}', "JAMS"),
        (b"<!DOCTYPE sonic-visualiser><sv><data/></sv>", "Sonic Visualiser"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_read_is_called_what_it_is(data, called):
    with pytest.raises(InputError, match=f"this is .*{called}.*, which cannot be read; \\w"):
        detect(data)


def test_the_name_helps_only_where_the_content_does_not_tell():
    with pytest.raises(InputError, match="Band-in-a-Box"):
        detect(b"\x49\x05Blues\0\0", "blues.MGU")
    assert detect(b"MThd", "song.pdf") == "midi"
    assert (detect(b"1 C\n3 F\n"), detect(b"1 C\n3 F\n", "song.lab")) == ("csv", "lab")


@pytest.mark.parametrize(
    ("data", "format"),
    [
        (b'{"broken": ', "json"),
        (b"Time Signature: 3/4\nNote: bar, chord\nm1 C: I", "romantext"),
        (b"bar,chord\nm1,C", "csv"),
        (b"0:00:01.5\t0:00:03.0\tC:maj\n", "lab"),
        ("Zählzeit\tTakt\tAkkord\n".encode("cp1252"), "tsv"),
    ],
)
def test_texts_that_look_alike(data, format):
    assert detect(data) == format
