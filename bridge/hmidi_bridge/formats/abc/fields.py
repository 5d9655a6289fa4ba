"""The values of ABC's fields: keys, clefs, meters, lengths, the order of parts, and text."""

import html
import re
import unicodedata
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...errors import InputError
from ...model import Key, Meter, Pitch
from ...model.key import MODE_STEPS
from ...model.pitch import LETTERS
from ...notation.sheet import Clef, Signature
from ...storage import limits
from ...storage.signs import plain_signs

ALTERS = {"^^": 2, "^": 1, "=": 0, "_": -1, "__": -2}
_MODES = {name[:3]: name for name in MODE_STEPS if " " not in name} | {"m": "minor", "": ""}
_TONIC = re.compile(rf"([A-G][#b]?) ?((?i:(?:{'|'.join(m for m in _MODES if len(m) == 3)})[a-z]*|m\b))?")
_PROPERTY = re.compile(r'(?<![\w^=])(?!exp\b)([a-zA-Z]{2,20}|[mt]) ?= ?("[^"]*"|\S+)')
_CLEFS = {"treble": "G2", "bass": "F4", "baritone": "F3", "alto": "C3", "tenor": "C4", "soprano": "C1"}
_CLEFS |= {"mezzo": "C2", "mezzosoprano": "C2", "g": "G2", "f": "F4", "c": "C3", "none": "G2"}
_CLEF = re.compile(rf"({'|'.join(_CLEFS)}|perc)([1-5]?)(?:([-+^_])(8|15))?")
_ACCIDENTAL = re.compile(r"(\^\^?|__?|=)([A-Ga-g])")
_ACCENTS = dict(zip("`'^~\"cov", "\u0300\u0301\u0302\u0303\u0308\u0327\u030a\u030c", strict=True))


@dataclass(frozen=True)
class Setting:
    """What K: and V: fields have said about a voice."""

    signature: Signature | None = None
    alters: dict[int, int] = field(default_factory=dict)
    """By letter, from 0 for C."""
    clef: Clef | None = None
    clef_octaves: int = 0
    octaves: int = 0
    semitones: int = 0
    name: str = ""


def with_key(setting: Setting, value: str) -> tuple[Setting, str]:
    """The setting after a K: field, and any words of it that mean nothing."""
    value = re.sub(r"(?<!\S)([-+]8)va\b", r"treble\1", plain_signs(value))
    value = re.sub(r"^[a-g](?=[#b]?(?:m|min|maj)?$)", lambda letter: letter[0].upper(), value)
    if value.startswith(("HP", "Hp")):
        value = f"Amix{value[2:]}"
    if not value or value.lower().startswith("none"):
        setting, value = replace(setting, signature=Signature(0), alters={}), value[4:]
    elif (len(value) < 3 or not _CLEF.fullmatch(value.lower())) and (tonic := _TONIC.match(value)):
        mode = _MODES[(tonic[2] or "").lower()[:3]]
        key = Key(Pitch.parse(tonic[1]), mode or "major")
        alters = {pitch.step: pitch.alter for pitch in map(key.pitch, range(7))}
        setting = replace(setting, signature=Signature(key.signature, key.mode), alters=alters)
        value = value[tonic.end() :]
    setting, rest = with_properties(setting, value)
    if "exp" in rest.split():
        setting = replace(setting, signature=Signature(0, "none"), alters={})
    stated = {LETTERS.index(letter.upper()): ALTERS[sign] for sign, letter in _ACCIDENTAL.findall(rest)}
    rest = _ACCIDENTAL.sub("", rest).replace("exp", "").strip()
    return replace(setting, alters=setting.alters | stated), rest


def with_properties(setting: Setting, value: str) -> tuple[Setting, str]:
    """Clef, transposition and name, as both K: and V: give them; and the words that are none of these."""
    words = _PROPERTY.sub(" ", value)
    properties = {name.lower(): text.strip('"') for name, text in _PROPERTY.findall(value)}
    rest = []
    for word in (*words.split(), properties.get("clef", "")):
        if clef := _CLEF.fullmatch(word.lower()):
            octaves = {"8": 1, "15": 2}.get(clef[4], 0) * (-1 if clef[3] in ("-", "_") else 1)
            sign, line = (
                ("percussion", "2") if clef[1] == "perc" else (_CLEFS[clef[1]][0], _CLEFS[clef[1]][1])
            )
            sounding = octaves if clef[3] in ("-", "+") else 0
            setting = replace(setting, clef=Clef(sign, int(clef[2] or line), octaves), clef_octaves=sounding)
        else:
            rest.append(word)
    for name, text in properties.items():
        if name in ("transpose", "t"):
            setting = replace(setting, semitones=whole_number(text, 48))
        elif name == "octave":
            setting = replace(setting, octaves=whole_number(text, 4))
        elif name in ("name", "nm"):
            setting = replace(setting, name=plain_text(text))
        elif name in ("shift", "sound", "instrument"):
            rest.append(f"{name}={text}")
    return setting, " ".join(rest).strip()


def whole_number(text: str, most: int) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,3}", text) or abs(int(text)) > most:
        raise InputError(f"{text[:20]!r} is not a whole number from {-most} to {most}")
    return int(text)


def meter_of(value: str) -> Meter | None:
    """None for free time, and for what is no meter."""
    value = {"c": "4/4", "c|": "2/2"}.get(value.lower().replace(" ", ""), value)
    found = re.match(r"\(?((?:[0-9]{1,3} ?\+ ?){0,16}[0-9]{1,3})\)? ?/ ?([1-9][0-9]{0,2})\b", value)
    beats = sum(map(int, found[1].split("+"))) if found else 0
    return Meter(beats, int(found[2])) if found and beats else None


def unit_of(value: str) -> Fraction:
    """In quarters."""
    found = re.match(r"([1-9][0-9]?)(?: ?/ ?([1-9][0-9]{0,2}))?(?![0-9/])", value)
    if not found:
        raise InputError(f"{value[:20]!r} is not a note length such as 1/8")
    return Fraction(4 * int(found[1]), int(found[2] or 1))


def part_order(value: str) -> str:
    """`A2(BC)2` is `AABCBC`. Empty for text that is no order."""
    value = re.sub(r"[. ]", "", value)
    if not re.fullmatch(r"[A-Z(][A-Z()0-9]{0,200}", value):
        return ""
    while (found := re.search(r"(?:\(([A-Z]*)\)|([A-Z])(?=[0-9]))([0-9]{0,3})", value)) is not None:
        repeated = (found[1] or found[2] or "") * int(found[3] or 1)
        value = value[: found.start()] + repeated + value[found.end() :]
        limits.require_at_most(len(value), 1000, "parts in the order of playing")
    return value if value.isalpha() else ""


def plain_text(text: str) -> str:
    r"""Without ABC's escapes: `\"o`, `\u00f6` and `&ouml;` are all ö."""
    if "\\" in text:
        text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda found: f"&#x{found[1]};", text).replace("\\ss", "ß")
        text = re.sub(r"\\([`'^~\"cov])([A-Za-z])", lambda found: found[2] + _ACCENTS[found[1]], text)
        text = re.sub(r"\\([%&#=\\-])", r"\1", text)
    return unicodedata.normalize("NFC", html.unescape(text[: limits.LABEL_LENGTH])).strip()
