"""Files that are not read, called by their names, with what to do about each."""

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from ..errors import InputError

_EXPORT = "export it from there as MusicXML"
_THROUGH_MUSESCORE = "open it in MuseScore and save it there, or export it as MusicXML"
_TYPE_A_TABLE = "type its chords into a table with the columns bar and chord"
_UNPLACED = f"it gives its chords no measures, so {_TYPE_A_TABLE}"
_SCAN = "a program that recognises printed music, such as Audiveris, can make MusicXML of it"


class Foreign(NamedTuple):
    name: str
    advice: str
    extensions: str = ""
    start: bytes = b""
    """A pattern for the first bytes."""
    member: str = ""
    """A pattern for a name in its zip archive."""
    text: str = ""
    """A pattern for the start of a line."""

    def error(self) -> InputError:
        return InputError(f"this is {self.name}, which cannot be read; {self.advice}")


_FOREIGN = (
    Foreign(
        "a Guitar Pro file",
        _THROUGH_MUSESCORE,
        "gp gp3 gp4 gp5 gpx gtp",
        rb".FICHIER GUITAR|BCF[ZS]",
        r"score\.gpif$",
    ),
    Foreign("a Sibelius file", _EXPORT, "sib", rb"\x0fSIBELIUS"),
    Foreign("a Finale file", _EXPORT, "mus musx etf", rb"ENIGMA |Finale\(R\)", r"^NotationMetadata\.xml"),
    Foreign("a Dorico project", _EXPORT, "dorico", member=r"\.dtn$"),
    Foreign("a capella file", _THROUGH_MUSESCORE, "cap capx", rb"cap[23]-v"),
    Foreign(
        "a NoteWorthy Composer file",
        "export it from there as MIDI",
        "nwc nwctxt",
        rb"\[NWZ\]|!?\[?NoteWorthy",
    ),
    Foreign(
        "a Power Tab, TablEdit or TuxGuitar file", "export it from there as MIDI", "ptb tef tg", rb"ptab"
    ),
    Foreign("a Band-in-a-Box song", _THROUGH_MUSESCORE, "mgu sgu mg1 mg2 mg3 mg4 sg1 sg2"),
    Foreign(
        "a sequencer's project",
        "export it from there as MIDI",
        "als flp cpr rpp logicx ptx",
        rb"FLhd|<REAPER",
    ),
    Foreign("a MIDI 2.0 clip", "export it as a standard MIDI file", "midi2", rb"SMF2CLIP"),
    Foreign("a PDF", _SCAN, "pdf", rb"%PDF-"),
    Foreign(
        "a picture",
        _SCAN,
        "png jpg jpeg gif tif tiff bmp webp heic svg",
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0|....ftyp(?:hei|mif|avif)",
        text=r"<svg\b",
    ),
    Foreign(
        "a recording",
        "a chord recogniser such as Chordino can make a .lab file of it, and that is read",
        "wav mp3 flac ogg opus m4a aac aif aiff wma mp4 mov",
        rb"RIFF....(?:WAVE|AVI )|ID3[\2-\4]|\xff[\xfb\xfa\xf3\xf2\xf1]|fLaC|OggS|FORM....AIF|....ftyp",
    ),
    Foreign(
        "a spreadsheet's own file",
        "save the sheet as CSV",
        "xls xlsx xlsm ods numbers",
        rb"PK.{28}mimetypeapplication/vnd.oasis.opendocument.spreadsheet",
        r"^xl/|^Index/Tables/",
    ),
    Foreign(
        "a word processor's document",
        "save its table of chords as plain text or CSV",
        "doc docx odt rtf pages",
        rb"\{\\rtf|PK.{28}mimetypeapplication/vnd.oasis.opendocument.text",
        r"^word/",
    ),
    Foreign("an Excel or Word file", "save its table of chords as CSV", start=rb"\xd0\xcf\x11\xe0"),
    Foreign(
        "a compressed archive",
        "unpack it first",
        "gz 7z rar bz2 xz",
        rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh[1-9]|\xfd7zXZ",
    ),
    Foreign(
        "an iReal Pro chart",
        "share it from there as MusicXML",
        "irealb irealbook",
        text=r".*irealb(?:ook)?://",
    ),
    Foreign(
        "a LilyPond file",
        "let LilyPond make MIDI of it, with a \\midi block",
        "ly ily",
        text=r".*\\(?:version +\"|relative\b|chordmode\b|score *\{|new +Staff)",
    ),
    Foreign(
        "a JAMS file",
        "the jams package's jams_to_lab makes .lab files of it, and those are read",
        "jams",
        text=r'.*"(?:jams_version|file_metadata|annotation_metadata)" *:',
    ),
    Foreign(
        "a ChordPro song",
        _UNPLACED,
        "cho chopro chordpro crd pro",
        text=r"\{ *(?i:title|t|subtitle|st|artist|key|capo|comment|c|tempo|time|meta|define"
        r"|so[cvbtg]|start_of_\w+) *[:} ]"
        r"|.*\[[A-H][#b]?(?:m|maj|dim|sus|add)?[0-9]{0,2}(?:/[A-H][#b]?)?\] ?[^\W\d_].*\[[A-H]",
    ),
    Foreign(
        "a Sonic Visualiser session or layer",
        "export its annotation layer as CSV, with times in seconds",
        "sv svl",
        text=r"<sv>|<!DOCTYPE sonic-visualiser",
    ),
    Foreign("an Audacity project", "export its labels as text", "aup aup3"),
    Foreign(
        "a web page",
        "download the file itself, and not the page that shows it",
        "html htm",
        text=r"(?i:<!doctype html|<html)",
    ),
    Foreign(
        "a Git LFS pointer", "fetch the file itself with git lfs pull", start=rb"version https://git-lfs"
    ),
    Foreign("guitar tablature as text", _TYPE_A_TABLE, text=r"[eEBGDA] ?[|:](?=.*--)[-0-9hpbx/|~]{8}"),
)
_CHORD_SHEET = Foreign("a chord sheet", f"{_TYPE_A_TABLE}, with a row for each measure")


def refuse_by_start(data: bytes) -> None:
    _refuse(kind for kind in _FOREIGN if kind.start and re.match(kind.start, data[:200], re.DOTALL))


def refuse_by_members(members: list[str]) -> None:
    _refuse(
        kind for kind in _FOREIGN if kind.member and any(re.search(kind.member, name) for name in members)
    )


def refuse_by_text(text: str) -> None:
    lines = [line.strip()[:300] for line in text.split("\n")[:200]]
    _refuse(kind for kind in _FOREIGN if kind.text and any(re.match(kind.text, line) for line in lines))


def refuse_by_name(name: str) -> None:
    extension = os.path.splitext(name)[1].lower()[1:]
    _refuse(kind for kind in _FOREIGN if extension in kind.extensions.split())


def refuse_chord_sheet(text: str) -> None:
    """Lines of nothing but chords and barlines, as over the words of a song."""
    from ..labels.dialects import could_be_symbol

    lines = (re.findall(r"[^\s|:,;%\[\]]+", line[:300]) for line in text.split("\n")[:200])
    chords = ([word for word in words if word not in ("/", "-", ".")] for words in lines)
    if sum(len(words) for words in chords if all(map(could_be_symbol, words))) >= 3:
        raise _CHORD_SHEET.error()


def _refuse(kinds: Iterable[Foreign]) -> None:
    for kind in kinds:
        raise kind.error()
