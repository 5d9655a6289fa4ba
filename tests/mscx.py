"""MuseScore files for tests, from the elements that MuseScore writes."""

import io
import zipfile

from hmidi_bridge import Pitch


def tag(name, /, *content, **attributes):
    shown = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{shown}>{''.join(map(str, content))}</{name}>"


def fields(**values):
    return "".join(tag(name, value) for name, value in values.items())


def tpc(name):
    return Pitch.parse(name).fifths + 14


def chord(names, value="quarter", inside="", in_note=""):
    notes = (
        tag("Note", in_note, fields(pitch=Pitch.parse(name[:-1]).midi(int(name[-1])), tpc=tpc(name[:-1])))
        for name in names.split()
    )
    return tag("Chord", inside, fields(durationType=value), *notes)


def whole(names, **more):
    return chord(names, "whole", **more)


def rest(value):
    return tag("Rest", fields(durationType=value))


def symbol(root, name="", more=""):
    return tag("Harmony", fields(root=tpc(root), name=name), more)


def move(fraction):
    return tag("location", fields(fractions=fraction))


def line(kind, content, measures=0, fractions="0/1"):
    end = tag("next", tag("location", fields(measures=measures, fractions=fractions)))
    return tag("Spanner", tag(kind, content), end, type=kind)


def meter(beats, unit, more=""):
    return tag("TimeSig", fields(sigN=beats, sigD=unit), more)


def measure(*voices, signs="", **attributes):
    return tag("Measure", signs, *(tag("voice", voice) for voice in voices), **attributes)


def part(instrument="", staves=("",)):
    return tag(
        "Part",
        *(tag("Staff", staff) for staff in staves),
        fields(trackName="Part"),
        tag("Instrument", instrument, "<Channel/>"),
    )


def mscx(*staves, parts=None, version="4.60", more=""):
    """Each staff is a list of measures; without `parts` they belong to one instrument."""
    parts = part(staves=[""] * len(staves)) if parts is None else parts
    contents = (tag("Staff", *measures, id=number) for number, measures in enumerate(staves, 1))
    return tag(
        "museScore", tag("Score", fields(Division=480), parts, *contents, more), version=version
    ).encode()


def mscz(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


def rich_scores():
    """Most of what the reader knows, in the layout of format 4.60 and in that of 2.06."""
    triplet = fields(normalNotes=2, actualNotes=3)
    opening = (
        tag("KeySig", fields(concertKey=-1, mode="major")) + meter(4, 4) + tag("Tempo", fields(tempo=1.5))
    )
    opening += tag("Dynamic", fields(subtype="p", velocity=49)) + line("Ottava", fields(subtype="8va"), 1)
    opening += tag("Harmony", tag("harmonyInfo", fields(name="m7", root=16, bass=13))) + chord(
        "D4", inside="<grace16/>"
    )
    opening += tag("Tuplet", triplet) + chord("C4 E4") * 3 + "<endTuplet/>"
    opening += chord("F4", "half", tag("Lyrics", fields(no=1, text="la")), line("Tie", "", 1))
    opening += move("-1/4") + tag("Harmony", fields(harmonyType=1, name="V7"))
    ending = line("Volta", fields(endings=1), 1) + tag(
        "FiguredBass", tag("FiguredBassItem", fields(digit=6, suffix=4))
    )
    change = tag("InstrumentChange", tag("Instrument", fields(transposeDiatonic=-1, transposeChromatic=-2)))
    jump = tag("Jump", fields(jumpTo="segno", playUntil="end", continueAt="", playRepeats=1))
    newer = [
        measure(opening, rest("measure"), signs=tag("Marker", fields(label="segno"))),
        measure(ending + whole("F4", in_note=fields(velocity=90)), signs=fields(endRepeat=2)),
        measure(change + tag("MeasureRepeat", fields(subtype=1)), signs=jump, len="4/4"),
    ]
    older = tag("Tuplet", triplet, id=1) + chord("C4", "half", fields(Tuplet=1)) * 3 + fields(tick=960)
    older += tag("Ottava", fields(subtype=1), id=2) + symbol("C", "7") + chord("G3", "half", fields(track=1))
    return [
        mscx(newer, newer, parts=part(staves=("", fields(linkedTo=1)))),
        mscx([tag("Measure", older, tag("endSpanner", id=2))], version="2.06"),
    ]
