"""A piece as a new MEI 5.1 score: music21 chooses the note values, and the labels go in as into any score."""

from dataclasses import replace
from typing import Any

from lxml import etree

from ...errors import Log
from ...model import KeySignature, Measure, Piece
from ...notation.engraving import engraved, prepared
from ...options import Options
from ...storage.xmlfile import Element, add_child, restore_namespace
from .annotate import annotate
from .chord_defs import gestural_sign
from .markup import NAMESPACE, stamp

_PROLOG = b'<?xml version="1.0" encoding="UTF-8"?>\n'
_WRITTEN_SIGNS = {0: "n", 1: "s", -1: "f", 2: "x", -2: "ff"}
_TIES = {"start": "i", "continue": "m", "stop": "t"}
_MARKS = {
    "segno": ("segno", None),
    "coda": ("coda", None),
    "to_coda": ("coda", "To Coda"),
    "fine": ("fine", "Fine"),
    "da_capo": ("daCapo", "D.C."),
    "dal_segno": ("dalSegno", "D.S."),
}


def _add(parent: Element, tag: str, content: object = None, /, **attributes: object) -> Element:
    """`_` in an attribute's name stands for MEI's dot."""
    return add_child(
        parent, tag, content, **{name.replace("_", "."): value for name, value in attributes.items()}
    )


def write(piece: Piece, options: Options, log: Log) -> bytes:
    piece = prepared(piece, log)
    notation = engraved(piece, log)
    root = etree.Element(f"{{{NAMESPACE}}}mei", {"meiversion": "5.1"}, nsmap={None: NAMESPACE})
    _add_header(root, piece)
    score = _add(_add(_add(_add(root, "music"), "body"), "mdiv"), "score")
    staves = [list(staff.getElementsByClass("Measure")) for staff in notation.parts]
    _add_staff_definitions(_add_definition(score, piece, 0), notation)
    parent = section = _add(score, "section")
    for index, measure in enumerate(piece.measures):
        before = piece.measures[index - 1] if index else None
        if measure.endings != (before.endings if before else ()):
            numbers = [str(number) for number in measure.endings]
            parent = _add(section, "ending", n=numbers[0], label=", ".join(numbers)) if numbers else section
        if before and (before.meter, _signature(piece, before)) != (
            measure.meter,
            _signature(piece, measure),
        ):
            _add_definition(parent, piece, index)
        _add_measure(parent, piece, index, [staff[index] for staff in staves])
    restore_namespace(root, f"{{{NAMESPACE}}}")
    data = _PROLOG + etree.tostring(root, encoding="utf-8", pretty_print=True)
    return annotate(data, piece, replace(options, movement=None), log)


def _add_header(root: Element, piece: Piece) -> None:
    description = _add(_add(root, "meiHead"), "fileDesc")
    titles = _add(description, "titleStmt")
    _add(titles, "title", piece.title)
    if piece.composer:
        _add(titles, "composer", piece.composer)
    if piece.analyst:
        _add(_add(titles, "respStmt"), "name", piece.analyst, role="analyst")
    _add(description, "pubStmt")


def _signature(piece: Piece, measure: Measure) -> KeySignature | None:
    signature = piece.signature_at(measure.end - 1)
    return signature._replace(tick=0) if signature else None


def _add_definition(parent: Element, piece: Piece, index: int) -> Element:
    measure, before = piece.measures[index], piece.measures[index - 1]
    element = _add(parent, "scoreDef")
    if not index or measure.meter != before.meter:
        element.attrib.update(
            {"meter.count": str(measure.meter.beats), "meter.unit": str(measure.meter.unit)}
        )
    if (signature := _signature(piece, measure)) and (not index or signature != _signature(piece, before)):
        _, sharps, mode, tonic = signature
        element.set("keysig", f"{min(abs(sharps), 12)}{'s' if sharps > 0 else 'f' if sharps else ''}")
        if mode and " " not in mode and mode != "none":
            element.set("key.mode", mode)
        if tonic:
            element.set("key.pname", str(tonic)[0].lower())
            element.set("key.accid", gestural_sign(tonic.alter) or "n")
    return element


def _add_staff_definitions(definition: Element, notation: Any) -> None:
    top = _add(definition, "staffGrp")
    groups = {id(staff): group for group in notation.getElementsByClass("StaffGroup") for staff in group}
    parent = top
    for number, staff in enumerate(notation.parts, 1):
        group = groups.get(id(staff))
        leads = group is None or group.getFirst() is staff
        if leads:
            parent = top if group is None else _add(top, "staffGrp", symbol="brace", bar_thru="true")
        clef = staff.recurse().getElementsByClass("Clef").first()
        element = _add(parent, "staffDef", n=number, lines=5, clef_shape=clef.sign, clef_line=clef.line)
        if leads:
            owner, sound = element if group is None else parent, staff.getInstrument()
            owner.insert(0, _add(owner, "instrDef", midi_instrnum=sound.midiProgram))
            if sound.partName:
                owner.insert(0, _add(owner, "label", sound.partName))


def _add_measure(parent: Element, piece: Piece, index: int, boxes: list[Any]) -> None:
    measure = piece.measures[index]
    last = "end" if index == len(piece.measures) - 1 else None
    element = _add(
        parent,
        "measure",
        n="-".join(measure.number.split()),
        left="rptstart" if measure.repeat_start else None,
        right="rptend" if measure.repeat_times else last,
        metcon=None if piece.quarters(measure.length) == measure.meter.quarters else "false",
    )
    for number, box in enumerate(boxes, 1):
        staff = _add(element, "staff", n=number)
        for order, voice in enumerate(list(box.voices) or [box], 1):
            _add_layer(_add(staff, "layer", n=order), list(voice.notesAndRests))
    for mark in boxes[0].getElementsByClass("MetronomeMark"):
        beat = stamp(piece.quarters(int(mark.offset * piece.resolution)), measure.meter.unit)
        _add(
            element,
            "tempo",
            f"♩ = {mark.number}",
            staff=1,
            tstamp=beat,
            mm=mark.number,
            mm_unit=4,
            midi_bpm=mark.number,
        )
    for name, (function, text) in _MARKS.items():
        if getattr(measure, name):
            beat = stamp(piece.quarters(measure.length if text else 0), measure.meter.unit)
            _add(element, "repeatMark", text, func=function, staff=1, tstamp=beat, place="above")


def _add_layer(layer: Element, items: list[Any]) -> None:
    if len(items) == 1 and items[0].isRest and items[0].fullMeasure is True:
        _add(layer, "mRest")
        return
    holder = beam = layer
    for item in items:
        tuplet = item.duration.tuplets[0] if item.duration.tuplets else None
        if tuplet and tuplet.type in ("start", "startStop"):
            holder = beam = _add(
                layer, "tuplet", num=tuplet.numberNotesActual, numbase=tuplet.numberNotesNormal
            )
        joined = "" if item.isRest or not len(item.beams) else item.beams.getTypeByNumber(1)
        if joined == "start" or (joined == "continue" and beam is holder):
            beam = _add(holder, "beam")
        _add_event(beam, item)
        if tuplet and tuplet.type in ("stop", "startStop"):
            holder = layer
        if joined == "stop" or (tuplet and holder is layer):
            beam = holder


def _add_event(parent: Element, item: Any) -> None:
    length = item.duration
    value = {
        "dur": "breve" if length.type == "breve" else 2 ** (length.ordinal - 4),
        "dots": length.dots or None,
    }
    value["grace"] = "unacc" if length.isGrace else None
    if item.isRest:
        _add(parent, "rest", **value)
        return
    if item.isChord:
        parent, value = _add(parent, "chord", **value), {}
    for head in item.notes if item.isChord else [item]:
        sign = head.pitch.accidental
        shown = sign is not None and sign.displayStatus is not False and (sign.alter or sign.displayStatus)
        _add(
            parent,
            "note",
            **value,
            pname=head.pitch.step.lower(),
            oct=max(head.pitch.octave, 0),
            accid=_WRITTEN_SIGNS[int(sign.alter)] if shown else None,
            accid_ges=None if shown else gestural_sign(int(head.pitch.alter)),
            tie=head.tie and _TIES[head.tie.type],
        )
