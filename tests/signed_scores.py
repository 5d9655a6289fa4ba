"""Four measures for a violin in G major with a sign of each kind, as three formats have them."""

from mscx import chord, fields, line, measure, mscx, part, tag
from scores import bar, mei, score


def direction(inside, more=""):
    """For `scores.score`, as are `words` and `signed`."""
    return f"<direction><direction-type>{inside}</direction-type>{more}</direction>".replace(" ", "_")


def words(text, more=""):
    return direction(f"<words>{text}</words>", more)


def signed(name, quarters, notations="", more="", value=""):
    duration = f"<duration>{round(12 * quarters)}</duration>" if quarters else ""
    pitch = f"<pitch><step>{name[0]}</step><alter>{name.count('#') - name.count('b')}</alter><octave>{name[-1]}</octave></pitch>"
    before, after = (more, "") if more.startswith(("<grace", "<chord")) else ("", more)
    shape = f"<type>{value}</type>" if value else ""
    return f"<note>{before}{pitch}{duration}{shape}<notations>{notations}</notations>{after}</note>".replace(
        " ", "_"
    )


def lyric(text, verse=1, syllabic="single", more=""):
    return f'<lyric number="{verse}"><syllabic>{syllabic}</syllabic><text>{text}</text>{more}</lyric>'


def ornament(inside):
    return f"<ornaments>{inside}</ornaments>"


def _musicxml():
    first = [
        "<attributes><clef><sign>G</sign><line>2</line></clef></attributes>",
        direction("<rehearsal>A</rehearsal>") + words("Allegro") + direction("<dynamics><p/></dynamics>"),
        direction('<pedal type="start"/>') + direction('<wedge type="crescendo"/>'),
        signed("G4", 1, '<slur type="start"/>', lyric("Hel", 1, "begin") + lyric("Good", 2)),
        signed(
            "A4",
            1,
            '<slur type="stop"/><articulations><staccato/></articulations>',
            lyric("lo", 1, "end", "<extend/>"),
        ),
        signed("B4", 2, ornament("<trill-mark/><accidental-mark>sharp</accidental-mark>")),
        direction('<pedal type="stop"/>') + direction('<wedge type="stop"/>'),
    ]
    second = [
        words("pizz.") + direction("<dynamics><f/></dynamics>") + words("Swing"),
        signed("G4", 2, '<arpeggiate direction="down"/><articulations><accent/></articulations>'),
        signed("B4", 2, "", "<chord/>") + words("arco") + signed("D5", 0, "", "<grace/>", "eighth"),
        signed("C5", 2, ornament("<mordent/>")),
        "<barline><bar-style>light-light</bar-style></barline>",
    ]
    third = [
        "<attributes><clef><sign>C</sign><line>3</line></clef></attributes>" + words("dolce"),
        signed("D4", 2, ornament('<tremolo type="single">2</tremolo>'), value="half"),
        signed("D4", 1, ornament('<tremolo type="start">1</tremolo>'), value="half"),
        signed("A4", 1, ornament('<tremolo type="stop">1</tremolo>'), value="half"),
    ]
    fourth = [
        words("rit.") + direction('<octave-shift type="down" size="8"/>'),
        signed("D5", 2, '<glissando type="start"/>') + signed("G5", 2, '<glissando type="stop"/>'),
        direction('<octave-shift type="stop"/>'),
    ]
    data = score(" | ".join(map(" ".join, (first, second, third, fourth))), fifths=1)
    violin = b'</part-name><midi-instrument id="I"><midi-program>41</midi-program></midi-instrument>'
    return data.replace(b"</part-name>", violin)


def _mei():
    def note(name, value, more="", inside=""):
        return f'<note pname="{name[0]}" oct="{name[1]}" dur="{value}" {more}>{inside}</note>'

    def control(name, beat, more="", text=""):
        return f'<{name} staff="1" tstamp="{beat}" {more}>{text}</{name}>'

    verses = '<verse n="1"><syl wordpos="i" con="d">Hel</syl></verse><verse n="2"><syl>Good</syl></verse>'
    first = bar(
        note("g4", 4, 'xml:id="a"', verses)
        + note("a4", 4, 'xml:id="b" artic="stacc"', '<verse><syl wordpos="t" con="u">lo</syl></verse>')
        + note("b4", 2),
        control("reh", 1, text="A") + control("tempo", 1, text="Allegro") + control("dynam", 1, text="p")
        + control("pedal", 1, 'dir="down"') + control("pedal", 5, 'dir="up"')
        + control("hairpin", 1, 'form="cres" tstamp2="0m+5"') + control("trill", 3, 'accidupper="s"')
        + '<slur startid="#a" endid="#b"/>',
    )  # fmt: skip
    second = bar(
        f'<chord xml:id="c" dur="2">{note("g4", 2)}{note("b4", 2)}<artic artic="acc"/></chord>'
        + note("d5", 8, 'grace="acc"')
        + note("c5", 2, 'xml:id="d"'),
        control("dir", 1, text="pizz.") + control("dynam", 1, text="f") + control("dir", 1, text="Swing")
        + control("dir", 3, text="arco") + '<arpeg plist="#c" order="down"/><mordent startid="#d"/>',
        'right="dbl"',
    )  # fmt: skip
    third = bar(
        f"""<clef shape="C" line="3"/><bTrem>{note("d4", 2, 'stem.mod="2slash"')}</bTrem>"""
        f'<fTrem unitdur="8">{note("d4", 2)}{note("a4", 2)}</fTrem>',
        control("dir", 1, text="dolce"),
    )
    fourth = bar(
        note("d4", 2, 'xml:id="e"') + note("g4", 2, 'xml:id="f"'),
        control("dir", 1, text="rit.") + '<gliss startid="#e" endid="#f"/>'
        '<octave startid="#e" endid="#f" dis="8" dis.place="above"/>',
    )
    staff = '<staffDef n="1" lines="5" clef.shape="G" clef.line="2"><instrDef midi.instrnum="40"/></staffDef>'
    return mei(first + second + third + fourth, 'keysig="1s"', staff)


def _musescore():
    def text(kind, content):
        return tag(kind, fields(text=content))

    def sign(kind, subtype, **more):
        return tag(kind, fields(subtype=subtype, **more))

    verses = tag("Lyrics", fields(syllabic="begin", text="Hel")) + tag("Lyrics", fields(no=1, text="Good"))
    first = [
        tag("KeySig", fields(concertKey=1)) + text("RehearsalMark", "A") + text("SystemText", "Allegro"),
        sign("Dynamic", "p") + line("Pedal", "", 1) + line("HairPin", fields(subtype=0), 1),
        chord("G4", inside=verses + line("Slur", "", 0, "1/4")),
        chord(
            "A4",
            inside=tag("Lyrics", fields(ticks_f="1/2", text="lo"))
            + sign("Articulation", "articStaccatoBelow"),
        ),
        chord("B4", "half", sign("Ornament", "ornamentTrill", intervalAbove="second,major")),
    ]
    second = [
        tag("PlayTechAnnotation", fields(playTechType="pizzicato", text="pizz.")) + sign("Dynamic", "f"),
        tag("SystemText", '<swing unit="eighth" ratio="67"/>', fields(text="Swing")),
        chord("G4 B4", "half", sign("Arpeggio", 2) + sign("Articulation", "articAccentAbove")),
        text("StaffText", "arco") + chord("D5", "eighth", "<appoggiatura/>"),
        chord("C5", "half", sign("Ornament", "ornamentMordent")) + sign("BarLine", "double"),
    ]
    third = [
        tag("Clef", fields(transposingClefType="C3")) + text("StaffText", "dolce"),
        chord("D4", "half", sign("TremoloSingleChord", "r16")),
        chord("D4", "half", fields(duration="1/4") + sign("TremoloTwoChord", "c8")),
        chord("A4", "half", fields(duration="1/4")),
    ]
    fourth = [
        line("GradualTempoChange", fields(tempoChangeType="ritardando"), 1)
        + line("Ottava", fields(subtype="8va"), 1),
        chord("D4", "half", in_note=line("Glissando", "", 0, "1/2")) + chord("G4", "half"),
    ]
    channels = (
        '<Channel><program value="40"/></Channel><Channel name="pizzicato"><program value="45"/></Channel>'
    )
    return mscx([measure("".join(own)) for own in (first, second, third, fourth)], parts=part(channels))


SIGNED = {"musicxml": _musicxml(), "mei": _mei(), "musescore": _musescore()}
