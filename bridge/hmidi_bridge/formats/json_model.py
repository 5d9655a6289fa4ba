"""The whole model as JSON. docs/format.md describes it."""

import json
from dataclasses import replace

from ..errors import InputError, Log
from ..labels.rows import rows
from ..model import Chord, Key, KeySignature, Measure, Meter, Part, Piece, Section, Tempo
from ..model.chord import parse_tones
from ..model.chord_table import chord_table_from_data, chord_table_to_data
from ..model.field_data import filled, note_from_data, note_to_data, pitch_from, simple_data
from ..model.key import MODE_STEPS
from ..model.plain_data import Data, Fields, without_empty
from ..model.pulse_data import pulse_to_data, with_pulse_from
from ..model.section import Reading
from ..model.sign_data import marks_from_data, marks_to_data
from ..model.tree import trees_from_data, trees_to_data
from ..options import Options
from ..storage import limits
from ..storage.decoding import decode

FORMAT, VERSION = "hmidi-bridge", 1
_CREDITS = ("title", "composer", "analyst")


def write(piece: Piece, options: Options, log: Log) -> bytes:
    data = {
        "format": FORMAT,
        "version": VERSION,
        **{name: getattr(piece, name) for name in (*_CREDITS, "resolution", "addressing")},
        "sections": [
            _section_data(section, row) for section, row in zip(piece.sections, rows(piece), strict=True)
        ],
        "measures": [simple_data(m) | {"meter": m.meter} | pulse_to_data(m) for m in piece.measures],
        "order": piece.order,
        "tempos": [tempo._asdict() for tempo in piece.tempos],
        "signatures": list(map(_signature_data, piece.signatures)),
        "marks": marks_to_data(piece.marks),
        **({"tempos_as_played": True} if piece.tempos_as_played else {}),
        **without_empty(unplayed=piece.unplayed, unkept=piece.unkept),
        "trees": trees_to_data(piece.trees),
        "chord_table": chord_table_to_data(piece.chord_table),
        "parts": [
            simple_data(part, "name")
            | {"notes": list(map(note_to_data, part.notes))}
            | without_empty(marks=marks_to_data(part.marks))
            for part in piece.parts
        ],
    }
    lines = []
    for name, value in data.items():
        text = json.dumps(value, ensure_ascii=False)
        if isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[\n  " + ",\n  ".join(json.dumps(item, ensure_ascii=False) for item in value) + "\n ]"
        lines.append(f' "{name}": {text}')
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode("utf-8", "replace")


def _signature_data(signature: KeySignature) -> Data:
    tick, sharps, mode, tonic = signature
    return {"tick": tick, "sharps": sharps, "mode": mode} | without_empty(tonic=tonic and str(tonic))


def _section_data(section: Section, row: dict[str, str]) -> Data:
    chord, key = section.chord, section.key
    return simple_data(section) | without_empty(
        chord=chord
        and {"root": str(chord.root), "tones": " ".join(map(str, chord.tones)), "bass": str(chord.bass)},
        key=key and without_empty(tonic=str(key.tonic), mode=key.mode, steps=list(key.own_steps)),
        confidence=section.confidence,
        cadence_confidence=section.cadence_confidence,
        runner_up=section.runner_up and section.runner_up._asdict() | {"key": str(section.runner_up.key)},
        row=without_empty(**row),
    )


def parse_json(data: bytes, log: Log, what: str) -> Fields:
    try:
        return Fields(json.loads(decode(data, log)[0]), what)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is broken: {error.msg}", f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has a number that is too long") from None


def read(data: bytes, options: Options, log: Log) -> Piece:
    top = parse_json(data, log, "the file")
    if top.data.get("format") != FORMAT:
        raise InputError(f'this JSON is not ours: it lacks "format": "{FORMAT}"')
    if top.data.get("version") != VERSION:
        raise InputError(f"the JSON has version {top.data.get('version')!r}; a later release may read it")
    piece = Piece(top.number("resolution", 1, limits.RESOLUTION))
    piece.title, piece.composer, piece.analyst = map(top.text, _CREDITS)
    addressing = top.text("addressing")
    piece.addressing = (
        "played" if addressing == "played" else "printed" if addressing == "printed" else "written"
    )
    piece.measures = list(map(_measure, top.children("measures", "a measure")))
    piece.order = top.numbers("order", 0, len(piece.measures) - 1)
    piece.sections = list(map(_section, top.children("sections", "a section")))
    piece.parts = list(map(_part, top.children("parts", "a part")))
    piece.tempos = sorted(
        Tempo(item.number("tick", 0, piece.end), item.number("microseconds", 1, 0xFFFFFF))
        for item in top.children("tempos", "a tempo")
    )
    piece.signatures = sorted(
        (_signature(item, piece.end) for item in top.children("signatures", "a key signature")),
        key=lambda signature: signature[:3],
    )
    piece.marks, piece.tempos_as_played = marks_from_data(top, shared=True), top.flag("tempos_as_played")
    piece.unplayed, piece.unkept = top.texts("unplayed"), top.texts("unkept")
    piece.trees = trees_from_data(top.data.get("trees", []))
    piece.chord_table = chord_table_from_data(top.data.get("chord_table", []))
    piece.check()
    return piece


def _signature(data: Fields, end: int) -> KeySignature:
    tonic = pitch_from(data, "tonic") if "tonic" in data else None
    return KeySignature(data.number("tick", 0, end), data.number("sharps", -40, 40), data.text("mode"), tonic)


def _measure(data: Fields) -> Measure:
    meter = data.numbers("meter", 1, 9999)
    if len(meter) != 2:
        raise data.wrong("meter", "two numbers")
    measure: Measure = filled(Measure(0, 0, 0, ""), data)
    return with_pulse_from(replace(measure, meter=Meter(*meter)), data)


def _part(data: Fields) -> Part:
    notes = sorted(map(note_from_data, data.children("notes", "a note")), key=lambda note: note.start)
    part: Part = filled(Part(), data)
    return replace(part, notes=notes, marks=marks_from_data(data, shared=False))


def _section(data: Fields) -> Section:
    section: Section = filled(Section(0, 0), data)
    if "chord" in data:
        chord = data.child("chord", "a chord")
        try:
            tones = parse_tones(chord.text("tones"))
        except ValueError:
            tones = ()
        if not tones or any(not 1 <= tone.degree <= 13 or abs(tone.alter) > 12 for tone in tones):
            raise chord.wrong("tones", 'a formula such as "1 b3 5"')
        section = replace(section, chord=Chord(pitch_from(chord, "root"), tones, pitch_from(chord, "bass")))
    if "key" in data:
        key = data.child("key", "a key")
        steps = tuple(key.numbers("steps", 0, 254))
        if len(steps) > 7 or not (steps or key.text("mode") in MODE_STEPS):
            raise key.wrong("mode", "a known mode, or come with up to 7 steps")
        section = replace(section, key=Key(pitch_from(key, "tonic"), key.text("mode"), steps))
    return replace(
        section,
        degree=data.number("degree", 0, 6) if "degree" in data else None,
        confidence=_share(data, "confidence"),
        cadence_confidence=_share(data, "cadence_confidence"),
        runner_up=_reading(data.child("runner_up", "a runner-up")) if "runner_up" in data else None,
    )


def _share(data: Fields, name: str) -> float | None:
    value: float | None = data.data.get(name)
    if value is not None and not (type(value) in (int, float) and 0 <= value <= 1):
        raise data.wrong(name, "from 0 to 1")
    return value


def _reading(data: Fields) -> Reading:
    try:
        key = Key.parse(data.text("key"))
    except ValueError:
        raise data.wrong("key", 'a key such as "Eb" or "f#"') from None
    return Reading(data.text("symbol"), key, data.text("numeral"), _share(data, "confidence") or 0)
