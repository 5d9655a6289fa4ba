"""Small scores for tests, from a line of text.

Measures are split at `|`. `C4:2` is a half note, `C4+E4:1` a chord, `r:1` a rest, `C4:1~` is tied and
`gD4` is a grace note. `[F7]` is a chord symbol, `{V7}` a numeral, and `[G@1]` comes a quarter later.
`(:` and `:)` are repeat signs, `(1` and `1)` a volta, and `<...>` is XML as it stands, with `_` for a space.
"""

import re
from fractions import Fraction

from lxml import etree

from hmidi_bridge.formats.musicxml.harmony_writer import symbol_element

DIVISIONS = 12
_TYPES = {48: "whole", 24: "half", 12: "quarter", 6: "eighth", 3: "16th"}


def _ticks(quarters):
    return int(Fraction(quarters) * DIVISIONS)


def _note(word):
    names, _, length = word.rstrip("~").partition(":")
    grace, duration = names.startswith("g"), _ticks(length or 1)
    shape = f"<type>{_TYPES[duration]}</type>" if duration in _TYPES else ""
    if not shape and duration * 2 / 3 in _TYPES:
        shape = f"<type>{_TYPES[duration * 2 // 3]}</type><dot/>"
    xml = ""
    for index, name in enumerate(names.removeprefix("g").split("+")):
        sound = "<rest/>"
        if name != "r":
            alter = name.count("#") - name.count("b")
            sound = f"<pitch><step>{name[0]}</step>{f'<alter>{alter}</alter>' * bool(alter)}"
            sound += f"<octave>{name[-1]}</octave></pitch>"
        timing = (
            "" if grace else f"<duration>{duration}</duration>" + '<tie type="start"/>' * word.endswith("~")
        )
        xml += f"<note>{'<grace/>' * grace}{'<chord/>' * bool(index)}{sound}{timing}{shape}</note>"
    return xml


def _label(word):
    text, _, offset = word[1:-1].replace("_", " ").partition("@")
    xml = f'<harmony placement="below"><function/><kind text="{text}">none</kind></harmony>'
    if word[0] == "[":
        xml = etree.tostring(symbol_element(text), encoding="unicode")
    return xml.replace("</harmony>", f"<offset>{_ticks(offset)}</offset></harmony>") if offset else xml


def _measure(text):
    left = right = body = ""
    for word in text.split():
        if word == "(:":
            left += '<repeat direction="forward"/>'
        elif word == ":)":
            right += '<repeat direction="backward"/>'
        elif re.fullmatch(r"\([0-9,]+", word):
            left = f'<ending number="{word[1:]}" type="start"/>' + left
        elif re.fullmatch(r"[0-9,]+\)", word):
            right = f'<ending number="{word[:-1]}" type="stop"/>' + right
        else:
            body += (
                word.replace("_", " ") if word[0] == "<" else _label(word) if word[0] in "[{" else _note(word)
            )
    left = left and f'<barline location="left">{left}</barline>'
    return left + body + (right and f'<barline location="right">{right}</barline>')


def score(*parts, fifths=0, mode="major", time=(4, 4), transpose=None, first=1):
    """`transpose` is the diatonic and chromatic steps of the first part, whose key is then written `fifths`."""
    listing = body = ""
    for number, text in enumerate(parts, 1):
        listing += f'<score-part id="P{number}"><part-name>Part {number}</part-name></score-part>'
        key = f"<key><fifths>{fifths}</fifths>{f'<mode>{mode}</mode>' * bool(mode)}</key>"
        attributes = f"<divisions>{DIVISIONS}</divisions>{key}"
        attributes += f"<time><beats>{time[0]}</beats><beat-type>{time[1]}</beat-type></time>"
        if transpose and number == 1:
            attributes += "<transpose><diatonic>{}</diatonic><chromatic>{}</chromatic></transpose>".format(
                *transpose
            )
        body += f'<part id="P{number}">'
        for index, measure in enumerate(text.split("|")):
            opening = f"<attributes>{attributes}</attributes>" * (not index)
            body += f'<measure number="{index + first}">{opening}{_measure(measure)}</measure>\n'
        body += "</part>"
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<score-partwise version="4.0">'
    return f"{head}<part-list>{listing}</part-list>\n{body}</score-partwise>".encode()


def mei(measures, definition="", staves='<staffDef n="1" lines="5"/>', version="5.1", table=""):
    """`measures` is the inside of a section."""
    return f"""<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="{version}">
<meiHead><fileDesc><titleStmt><title>Test</title></titleStmt><pubStmt/></fileDesc></meiHead>
<music><body><mdiv><score><scoreDef meter.count="4" meter.unit="4" {definition}>{table}
<staffGrp>{staves}</staffGrp></scoreDef><section>{measures}</section></score></mdiv></body></music></mei>""".encode()


def bar(layer, controls="", attributes=""):
    return f'<measure {attributes}><staff n="1"><layer n="1">{layer}</layer></staff>{controls}</measure>'
