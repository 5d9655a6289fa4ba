"""The less usual ways in which MEI can say things."""

import re

import pytest

import hmidi_bridge
from scores import bar, mei, score
from support import harmony, midi_notes, to_midi, warning_ids, without_labels

REST = "<mRest/>"


def note(name, dur=1, more=""):
    return f'<note pname="{name[0]}" oct="{name[1:] or 4}" dur="{dur}" {more}/>'


def played(source):
    return [note[:3] for note in midi_notes(to_midi(source))]


def labelled(text, attributes='tstamp="1"', **more):
    return mei(bar(REST, f"<harm {attributes}>{text}</harm>"), **more)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ('F<symbol glyph.name="csymAugmented"/>', "F+"),
        ('E<symbol glyph.name="csymAccidentalFlatSmall"/><symbol glyph.name="csymMinor"/>9', "Ebm9"),
        ('A<symbol glyphname="accidentalDoubleFlat"/>', "Abb"),
        ('D<symbol glyph.name="csymAlteredBassSlash"/>F<symbol glyph.num="U+ED62"/>', "D/F#"),
        ('G7<symbol glyph.name="csymParensLeftTall"/>b9<symbol glyph.name="csymParensRightTall"/>', "G7b9"),
        ('V<symbol glyph.name="figbass6"/><lb/><symbol glyph.num="#xEA57"/>', "V65"),
    ],
)
def test_glyphs(text, plain):
    assert harmony(labelled(text), "pitches") == harmony(labelled(plain), "pitches") != [""]
    assert warning_ids(labelled(text)) == []


def test_an_unknown_glyph_makes_no_other_chord():
    source = labelled('C<symbol glyph.name="ornamentTrill"/>7')
    assert (harmony(source, "pitches"), warning_ids(source)) == ([""], ["unparsed-label"])


def test_where_a_label_can_stand():
    assert harmony(labelled("C", 'tstamp.ges="2.5" tstamp2.ges="0m+4"'), "onset", "duration") == [
        ("3/2", "3/2")
    ]
    assert warning_ids(labelled("C", 'tstamp.real="00:00:01"')) == ["label-unplaced"]
    layer = f"""{note("c", 2)}{note("d", 2, 'xml:id="d"')}</layer><harm plist="#d">G</harm><layer n="2">"""
    assert harmony(mei(bar(layer)), "onset", "symbol") == [("2", "G")]


def parts(*sections):
    definition = (
        '<scoreDef meter.count="4" meter.unit="4" keysig="{}"><staffGrp><staffDef n="1" lines="5" {}/>'
    )
    body = "".join(
        f"<part>{definition.format(key, more)}</staffGrp></scoreDef><section>{measures}</section></part>"
        for key, more, measures in sections
    )
    return re.sub(rb"(?s)<score>.*</score>", f"<parts>{body}</parts>".encode(), mei(""))


PARTS = parts(
    ("2s", 'trans.semi="-2" trans.diat="-1"', bar('<multiRest num="2"/>') + bar(note("f"))),
    ("0", "", bar(note("c3")) + bar(note("f3")) + bar(note("c3"), '<harm tstamp="1">I</harm>')),
)


def test_separate_parts_sound_together():
    assert played(PARTS) == [(0, 4, 48), (4, 4, 53), (8, 4, 48), (8, 4, 64)]
    assert (harmony(PARTS, "onset", "key"), warning_ids(PARTS)) == ([("8", "C")], [])
    assert warning_ids(parts(("0", "", bar(REST)), ("0", "", bar(REST) * 2))) == ["parts-differ"]


def test_a_score_without_staves_takes_no_labels():
    with pytest.raises(hmidi_bridge.InputError, match="no staves"):
        hmidi_bridge.embed(mei("<measure/>", staves=""), score("[C] C3:4"))


def test_labels_go_into_separate_parts():
    analysis = score("[C] C3:4 | [F] F3:4 | [C] C3+E4:4")
    result = hmidi_bridge.embed(PARTS, analysis, labels="both")
    assert harmony(result, "onset", "symbol", "numeral") == [
        ("0", "C", "I"),
        ("4", "F", "IV"),
        ("8", "C", "I"),
    ]
    shown = [re.findall(rb">(\w+)</harm>", part) for part in result.split(b"</part>")[:2]]
    # The top part has no second measure of its own to take a label.
    assert shown == [[b"D", b"D"], [b"F", b"IV", b"I"]]
    assert without_labels(result).replace(b" ", b"") == without_labels(PARTS).replace(b" ", b"")


@pytest.mark.parametrize(
    "measure",
    [
        '<staff n="1"><ossia><oLayer>{other}</oLayer><layer n="1">{own}</layer></ossia></staff>',
        '<ossia><staff><layer>{other}</layer></staff><staff n="1"><layer>{own}</layer></staff></ossia>',
        '<ossia><staff n="1"><layer>{own}</layer></staff><oStaff n="1"><layer>{other}</layer></oStaff></ossia>',
    ],
)
def test_an_ossia_plays_the_regular_music(measure):
    assert played(mei(f"<measure>{measure.format(own=note('g'), other=note('a'))}</measure>")) == [(0, 4, 67)]


@pytest.mark.parametrize(
    ("definition", "key"),
    [
        ('key.sig="2f" key.pname="c" key.mode="minor"', "c"),
        ('keysig="2f" key.pname="e" key.accid="f" key.mode="major"', "Eb"),
        ('key.sig="0" key.pname="d"', "d"),
        ('key.sig="2s" key.pname="a"', "A"),
    ],
)
def test_a_stated_tonic(definition, key):
    source = labelled("V", definition=definition)
    piece = hmidi_bridge.read(source)
    assert hmidi_bridge.read(hmidi_bridge.write(piece, format="json")).signatures == piece.signatures
    assert harmony(source, "key") == [key]
    if key == "c":
        for format in ("mei", "musicxml", "midi"):
            assert harmony(hmidi_bridge.write(piece, format=format), "key", "root") == [("c", "G")]


def test_a_staff_that_repeats_the_signature_keeps_the_mode():
    source = labelled(
        "V", definition='key.sig="1f" key.mode="minor"', staves='<staffDef n="1" key.sig="1f"/>'
    )
    assert harmony(source, "key") == ["d"]


def test_a_movement_has_its_own_key_and_transposition():
    second = f'<scoreDef><staffGrp><staffDef n="1"/></staffGrp></scoreDef><section>{bar(note("f"))}'
    measures = f"{bar(note('f'))}</section></score></mdiv><mdiv><score>{second}"
    source = mei(measures, 'keysig="1s"', '<staffDef n="1" trans.semi="-2" trans.diat="-1"/>')
    assert [midi for _, _, midi in played(source)] == [64, 65]


def test_a_tie_by_time_stamps():
    first, second = (
        f'<chord dur="2">{note("f", 2, sharp)}{note(top, 2)}</chord>'
        for sharp, top in (('accid="s"', "a"), ("", "b"))
    )
    source = mei(
        bar(note("c", 2) + first, '<tie staff="1" tstamp="3" tstamp2="1m+1"/>') + bar(second + note("f", 2))
    )
    assert played(source) == [(0, 2, 60), (2, 2, 69), (2, 4, 66), (4, 2, 71), (6, 2, 65)]
    assert warning_ids(mei(bar(note("c"), '<tie tstamp="2" tstamp2="0m+3"/>'))) == ["tie-unplaced"]


@pytest.mark.parametrize(
    ("line", "more", "expected"),
    [
        ('coll="coll" dis.place="below" tstamp2="0m+1"', "", [48, 60, 62, 64]),
        ('coll="coll" dis.place="above" tstamp2="0m+1"', 'oct.ges="5"', [60, 72, 62, 64]),
        ('dis.place="above" dur="2"', "", [72, 62, 64]),
        ('dis.place="above" tstamp2="0m+5"', "", [72, 74, 64]),
        ('dis.place="above" layer="2" tstamp2="0m+3"', "", [60, 62, 64]),
    ],
)
def test_octave_lines(line, more, expected):
    first = bar(note("c", 2, more) + note("d", 2), f'<octave staff="1" dis="8" tstamp="1" {line}/>')
    assert [midi for _, _, midi in played(mei(first + bar(note("e"))))] == expected


def test_a_group_of_meters():
    group = (
        '<meterSigGrp func="mixed"><meterSig count="2" unit="4"/><meterSig count="3" unit="8"/></meterSigGrp>'
    )
    assert hmidi_bridge.read(mei(bar(REST), table=group)).measures[0].meter == (7, 8)


def test_what_is_guessed_or_left_out_is_told():
    assert warning_ids(mei(bar('<note pname="c" oct="4"/>'))) == ["note-without-value"]
    loose = f"<staff><layer>{note('c')}</layer></staff>"
    assert warning_ids(mei(bar(REST) + loose)) == ["music-outside-measures"]


@pytest.mark.parametrize(
    ("style", "shown"), [("german", "B H7"), ("solfege", "Sib Si7"), ("harte", "Bb:maj B:7")]
)
def test_symbols_in_another_form(style, shown):
    analysis = score("[Bb] Bb3:4 | [B7] B3:4")
    result = hmidi_bridge.embed(
        mei(bar(note("b3", 1, 'accid="f"')) + bar(note("b3"))), analysis, symbols=style
    )
    assert re.findall(">([^<]+)</harm>", result.decode()) == shown.split()
    assert harmony(result, "pitches") == harmony(analysis, "pitches")
