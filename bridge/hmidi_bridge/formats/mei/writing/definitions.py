"""The `<scoreDef>` of a movement, and of each change of meter, key or transposition."""

from collections.abc import Sequence
from itertools import accumulate

from ....model import KeySignature, Piece
from ....notation.engraving.page import Page, Setting
from ....notation.engraving.system import brackets, short_name
from ....playback.words import changes_bowing
from ....storage.xmltext import escaped
from ..chord_defs import gestural_sign
from .elements import element
from .layers import clef_attributes


def staves_before(piece: Piece) -> list[int]:
    """For each part."""
    return list(accumulate((part.staves for part in piece.parts[:-1]), initial=0))


def _signature(piece: Piece, index: int) -> KeySignature | None:
    signature = piece.signature_at(piece.measures[index].end - 1)
    return signature._replace(tick=0) if signature else None


def _keysig(sharps: int) -> str:
    return f"{min(abs(sharps), 12)}{'s' if sharps > 0 else 'f' if sharps else ''}"


def definition(piece: Piece, pages: Sequence[Page], index: int) -> str:
    """Empty where nothing changes."""
    measure, signature = piece.measures[index], _signature(piece, index)
    is_whole = not index or measure.movement_start
    named: dict[str, object] = {}
    if is_whole or measure.meter != piece.measures[index - 1].meter:
        named |= {"meter_count": measure.meter.beats, "meter_unit": measure.meter.unit}
    if signature and (is_whole or signature != _signature(piece, index - 1)):
        _, sharps, mode, tonic = signature
        named |= {
            "keysig": _keysig(sharps),
            "key_mode": mode if mode not in ("", "none") and " " not in mode else None,
        }
        if tonic:
            named |= {"key_pname": str(tonic)[0].lower(), "key_accid": gestural_sign(tonic.alter) or "n"}
    parts = []
    for page, before in zip(pages, staves_before(piece), strict=True):
        setting, earlier = page.settings[index], Setting() if is_whole else page.settings[index - 1]
        own: dict[str, object] = {}
        if setting[2:] != earlier[2:]:
            own = {"trans_diat": setting.steps, "trans_semi": setting.semitones}
        if own or ("keysig" in named and (setting.fifths or page.part.percussion)):
            own["keysig"] = _keysig(setting.sharps or 0)
        changes = [m for m in page.instruments if m.start < measure.end and not changes_bowing(m.text)]
        is_new = bool(changes) and changes[-1].start >= measure.start
        if not (is_whole or own or is_new):
            continue
        program = changes[-1].value if changes else page.part.program
        sound = element("instrDef", midi_channel=9 if page.part.percussion else None, midi_instrnum=program)
        if is_whole:
            parts.append(_part(page, short_name(page.part, piece), sound, before, measure.start, own))
        else:
            parts += (
                element("staffDef", sound * (is_new and not n), n=before + n + 1, **own)
                for n in range(page.part.staves)
            )
    for group in reversed(brackets(piece)) if is_whole else ():
        inside = slice(group.start, group.stop)
        parts[inside] = [element("staffGrp", "".join(parts[inside]), symbol="bracket", bar_thru="true")]
    staves = "".join(parts)
    return element("scoreDef", staves and element("staffGrp", staves), **named) if named or staves else ""


def _part(page: Page, short: str, sound: str, before: int, tick: int, named: dict[str, object]) -> str:
    part = page.part
    clefs = {mark.staff: mark for mark in part.marks if mark.kind == "clef" and mark.start <= tick}
    label = part.name and element("label", escaped(part.name))
    label += short and element("labelAbbr", escaped(short))
    label += sound
    staves = "".join(
        element(
            "staffDef",
            label * (part.staves == 1),
            n=before + n,
            lines=5,
            **clef_attributes(clefs[n], "clef_"),
            **named,
        )
        for n in range(1, part.staves + 1)
    )
    return (
        staves if part.staves == 1 else element("staffGrp", label + staves, symbol="brace", bar_thru="true")
    )
