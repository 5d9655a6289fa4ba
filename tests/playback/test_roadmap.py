"""The playing order, ties and similes, each in MusicXML and in MEI where it can say so."""

import re

import pytest

import hmidi_bridge
from scores import bar, mei, score
from support import harmony, midi_notes, schema_errors, to_midi, warning_ids, without_labels

BACK = '<repeat_direction="backward"/>'
FINAL = "<barline><bar-style>light-heavy</bar-style></barline>"
METER = "<attributes><time><beats>1</beats><beat-type>4</beat-type></time></attributes>"
STOP = '<tie_type="stop"/>'


def words(text, more=""):
    return f"<direction><direction-type><words>{text}</words></direction-type>{more}</direction>"


def glyph(name):
    return f"<direction-type><{name}/></direction-type>"


def sign(name):
    return f"<direction>{glyph(name)}</direction>"


def middle(content):
    return f'<barline_location="middle">{content}</barline>'


def note(step, quarters=1, inside="", attributes=""):
    pitch = f"<pitch><step>{step}</step><octave>4</octave></pitch>"
    return (
        f"<note{attributes and '_' + attributes}>{pitch}<duration>{12 * quarters}</duration>{inside}</note>"
    )


def style(content, staff=""):
    return f"<attributes><measure-style{staff}>{content}</measure-style></attributes>"


def mei_note(name, dur=1, more=""):
    return f'<note pname="{name}" oct="4" dur="{dur}" {more}/>'


def heard(source):
    """The letters of the notes that are played."""
    return "".join("C D EF G A B"[midi % 12] for _, _, midi, _ in midi_notes(to_midi(source)))


def lengths(source):
    return [length for _, length, _, _ in midi_notes(to_midi(source))]


def through_json(source):
    return hmidi_bridge.write(hmidi_bridge.read(source), format="json")


ORDERS = {
    "after-jump": (
        f'C4 | (: D4 <barline><repeat_direction="backward"_after-jump="yes"/></barline> | E4 :) | F4 {words("D.C.")}',
        "CDDEEFCDDEF",
    ),
    "with repeats": (f"C4 | (1 D4 1) :) | (2 E4 2) {words('D.C._con_rip.')}", "CDCECDCE"),
    "al Fine passes To Coda": (
        f"C4 {words('To_Coda')} | D4 {words('Fine')} | E4 {words('D.C._al_Fine')} | {sign('coda')} F4",
        "CDECDF",
    ),
    "words beside a sound": (
        f'C4 <sound_fine="yes"/> | D4 <sound_tocoda="x"/> | E4 {words("D.C._al_Coda", """<sound_dacapo="yes"/>""")}'
        '| <sound_coda="x"/> F4',
        "CDECDF",
    ),
    "jump twice": ('C4 | <sound_segno="s"/> D4 | E4 <sound_dalsegno="s"_time-only="1,2"/> | F4', "CDEDEDEF"),
    "exit on a pass": ('(: C4 <sound_tocoda="c"_time-only="2"/> | D4 :) | <sound_coda="c"/> E4', "CDCE"),
    "note on a pass": (f"""(: C4 | {note("D", attributes='time-only="1"')} :) | E4""", "CDCE"),
    "signs alone": (
        f"C4 | {sign('segno')} D4 {sign('coda')} | E4 {words('D.S._al')} {sign('coda')} | {sign('coda')} F4",
        "CDEDF",
    ),
    "signs on barlines": (
        f"C4 <barline><segno/></barline> | D4 <barline><coda/></barline> | E4 {words('D.S.')} | {sign('coda')} F4",
        "CDEDF",
    ),
    "two codas": (
        f"{sign('segno')} C4 {words('To_Coda')} | D4 {words('D.S._al_Coda')} | {words('Coda')} E4"
        f"| {words('Segno_2')} F4 {words('To_Coda_2')} | G4 {words('D.S.S._al_Coda_2')} | {words('Coda_2')} A4",
        "CDCEFGFA",
    ),
    "three times": (f"(: {words('3x')} C4 | D4 :) | (: E4 :)", "CDCDCDEE"),
    "end repeat on a left barline": (f'C4 | <barline_location="left">{BACK}</barline> D4', "CCD"),
    "start inside a measure": (f"""C4 {middle('<repeat_direction="forward"/>')} D4 | E4 :)""", "CDEDE"),
    "Fine inside a measure": (
        f"C4 {words('Fine')} {middle('<bar-style>light-light</bar-style>')} D4 | E4 {words('D.C._al_Fine')}",
        "CDEC",
    ),
    "ending inside a measure": (
        f"""C4 {middle('<ending_number="1"_type="start"/>')} D4 1) :) | (2 E4 2)""",
        "CDCE",
    ),
    "D.C. across two meters": (f"C4 {FINAL} | {METER} D4 {FINAL} | {METER} E4 {words('D.C.')}", "CDECDE"),
    "D.S. across a meter": (f"C4 | {sign('segno')} D4 {FINAL} | {METER} E4 {words('D.S.')}", "CDEDE"),
    "repeat across a meter": (f"C4 | (: D4 {FINAL} | {METER} E4 :)", "CDEDE"),
    "named movement": (f"C4 {words('Fine')} | D4 {words('Menuet_I_da_capo')}", "CDC"),
    "words a measure early": (f'C4 | D4 {words("D.C.")} | E4 <sound_dacapo="yes"/>', "CDECDE"),
    "muted passage": ('C4 | <sound_dynamics="0"/> D4 | <sound_dynamics="80"/> E4', "CE"),
}


@pytest.mark.parametrize("name", ORDERS)
def test_orders_of_musicxml(name):
    text, expected = ORDERS[name]
    source = score(text, time=(1, 4))
    assert heard(source) == heard(through_json(source)) == expected
    assert warning_ids(source) == ["repeat-without-start"] * (name == "after-jump")


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("C4 :) | D4 :)", "CCDD", "repeat-without-start"),
        (f"C4 | D4 {words('D.S._for_solos')}", "CD", "jump-not-played"),
        (f"C4 | D4 {words('Gavotte_I_da_capo')}", "CD", "jump-not-played"),
        (f"{sign('segno')} C4 | D4 {sign('segno')}", "CD", "jump-not-played"),
        (f"C4 {FINAL} | {METER} D4 | E4 {words('Fine')} | F4 {words('D.C.')}", "CDEFCDE", "guessed-movement"),
        ('(: <sound_tempo="60"_time-only="2"/> C4 :)', "CC", "passes-alike"),
    ],
)
def test_doubts_are_told(text, expected, warning):
    source = score(text, time=(1, 4))
    assert (heard(source), warning_ids(source)) == (expected, [warning])


def mark(function, text="", more=""):
    return f'<repeatMark func="{function}" tstamp="1" {more}>{text}</repeatMark>'


@pytest.mark.parametrize(
    ("controls", "expected"),
    [
        ([mark("fine"), mark("coda"), mark("daCapo", "al Coda"), mark("coda")], "CDECDF"),
        ([mark("coda", "To Coda"), mark("fine"), mark("daCapo", more='type="dc-al-fine"'), ""], "CDECDF"),
        (
            ["", '<dir tstamp="1"><symbol glyph.name="segno"/></dir>', "", "<dir>rit.<lb/>D.S.</dir>"],
            "CDEFDEF",
        ),
    ],
)
def test_orders_of_mei(controls, expected):
    assert heard(mei("".join(map(bar, map(mei_note, "cdef"), controls)))) == expected


def test_a_trio_leads_back_to_the_movement_with_the_fine():
    trio = bar(mei_note("d"), mark("daCapo", "Menuetto D.C."))
    source = mei(bar(mei_note("c"), mark("fine")) + f"</section></score></mdiv><mdiv><score><section>{trio}")
    assert heard(source) == "CDC"


def test_an_expansion_leaves_other_sections_to_their_signs():
    listed = (
        f'<section><expansion plist="#a #a #a"/><section xml:id="a">{bar(mei_note("c"))}</section></section>'
    )
    assert heard(mei(listed + bar(mei_note("d"), "", 'left="rptstart" right="rptend"'))) == "CCCDD"


def test_an_expansion_that_leaves_out_a_jump_is_told():
    section = f'<section xml:id="a">{bar(mei_note("c"), mark("daCapo"))}</section>'
    assert warning_ids(mei(f'<expansion plist="#a"/>{section}')) == ["jump-not-played"]
    assert warning_ids(mei(f'<expansion plist="#a #a"/>{section}')) == []


INSIDE = {
    "musicxml": score(f"C4:4 | D4:3 {middle(BACK)} E4 | F4:4"),
    "mei": mei(
        bar(mei_note("c"))
        + bar(mei_note("d", 2, 'dots="1"') + '<barLine form="rptend"/>' + mei_note("e", 4))
        + bar(mei_note("f"))
    ),
}


@pytest.mark.parametrize("format", INSIDE)
def test_labels_go_into_a_measure_with_a_repeat_sign_inside(format):
    assert heard(INSIDE[format]) == "CDCDEF"
    analysis = score("[C] C4:4 | [G] D4:3 [A7] E4 | [F] [Dm@2] F4:4")
    result = hmidi_bridge.embed(INSIDE[format], analysis, tree=format == "mei")
    assert harmony(result, "onset", "symbol") == harmony(analysis, "onset", "symbol")
    assert [hmidi_bridge.read(result).place(s.start) for s in hmidi_bridge.read(result).sections][2:] == [
        "measure 2, beat 4",
        "measure 3, beat 1",
        "measure 3, beat 3",
    ]
    assert result.count(b"<measure ") == 3
    if format == "musicxml":
        assert without_labels(result) == INSIDE[format] and schema_errors(result) == []
    else:
        assert hmidi_bridge.read(result).trees[0].nodes[0].children


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"C4~ E4 {note('C', 2, STOP)}", [4, 1]),
        (f"(: C4 | C4~ :) | {note('C', 1, STOP)}", [1, 1, 1, 2]),
        (f"C4~ | (: {note('C', 1, STOP)} | C4~ :) | D4", [2, 2, 1, 1]),
        (f"C4~ | (1 {note('C', 1, STOP)} 1) :) | (2 {note('C', 1, STOP)} 2)", [2, 2]),
        (f"C4~ | (1 {note('C', 1, STOP)} 1) :) | (2 C4 2)", [2, 1, 1]),
        (f"""(: {note("C", 1, '<tie_type="start"_time-only="2"/>')} | {note("C", 1, STOP)} :)""", [1, 1, 2]),
        (f"""(: C4~ | {note("C", 1, '<tie_type="stop"_time-only="1"/>')} :)""", [2, 1, 1]),
        (f"""C4~ | {note("C", 1, STOP, 'dynamics="0"')}""", [2]),
        (f"""{note("C", 1, '<tie_type="start"/>', 'dynamics="0.00"')} | C4 | D4""", [1]),
    ],
)
def test_ties_of_musicxml(text, expected):
    source = score(text, time=(1, 4))
    assert lengths(source) == lengths(through_json(source)) == expected


def test_ties_of_mei_across_a_repeat():
    first, last = mei_note("c"), mei_note("c", 1, 'tie="i"')
    source = mei(bar(first) + bar(last, "", 'right="rptend"') + bar(mei_note("c", 1, 'tie="t"')))
    assert lengths(source) == [4, 4, 4, 8]


def test_a_tie_into_a_second_ending_carries_its_accidental():
    ties = '<tie startid="#a" endid="#b"/><tie startid="#a" endid="#c"/>'
    endings = "".join(
        f'<ending n="{n}">{bar(mei_note("f", 1, f"""xml:id="{name}" """), "", right)}</ending>'
        for n, name, right in ((1, "b", 'right="rptend"'), (2, "c", ""))
    )
    source = mei(bar(mei_note("f", 1, 'accid="s" xml:id="a"'), ties) + endings)
    assert [note[:3] for note in midi_notes(to_midi(source))] == [(0, 8, 66), (8, 8, 66)]


def test_a_tied_grace_note_is_struck_once():
    grace = '<note><grace/><pitch><step>E</step><octave>4</octave></pitch><tie_type="start"/></note>'
    in_mei = mei_note("c", 2) + mei_note("e", 8, 'grace="unacc" tie="i"') + mei_note("e", 2, 'tie="t"')
    for source in (score(f"C4:2 {grace} E4:2"), mei(bar(in_mei))):
        (_, _, _, _), (start, length, _, _) = midi_notes(to_midi(source))
        assert start < 2 and start + length == 4


def test_a_grace_note_before_the_barline_is_repeated_with_its_measure():
    in_mei = bar(mei_note("c") + mei_note("d", 8, 'grace="unacc"'), "", 'right="rptend"') + bar(mei_note("e"))
    assert heard(score("C4:4 gD4 :) | E4:4")) == heard(mei(in_mei)) == "CDCDE"


def test_a_muted_note_of_mei():
    assert heard(mei(bar(mei_note("c", 2, 'vel="0"') + mei_note("d", 2, 'vel="1"')))) == "D"


def harms(*pairs):
    return "".join(f'<harm staff="1" tstamp="{beat}">{text}</harm>' for beat, text in pairs)


TWO_BARS = bar(mei_note("d"), harms((1, "Dm"))) + bar(mei_note("g", 2) * 2, harms((3, "G7")))
START, END = (style(f'<measure-repeat_type="{kind}">2</measure-repeat>') for kind in ("start", "stop"))
SIMILES = {
    "musicxml": score(f"[Dm] D4:4 | G4:2 [G7] G4:2 | {START} r:4 | r:4 | {END} [C] C4:4"),
    "written out": score(f"[Dm] D4:4 | G4:2 [G7] G4:2 | {START} D4:4 | G4:2 G4:2 | {END} [C] C4:4"),
    "mei": mei(TWO_BARS + bar("<mRpt2/>") + bar("<mSpace/>") + bar(mei_note("c"), harms((1, "C")))),
    "one measure for two": mei(TWO_BARS + bar('<multiRpt num="2"/>') + bar(mei_note("c"), harms((1, "C")))),
}


@pytest.mark.parametrize("name", SIMILES)
def test_a_repeat_of_two_measures_has_their_notes_and_chords(name):
    source = SIMILES[name]
    assert heard(source) == "DGGDGGC" and warning_ids(source) == []
    assert harmony(source, "onset") == ["0", "6", "8", "14", "16"]
    assert harmony(source, "symbol") == ["Dm", "G7", "Dm", "G7", "C"]
    # A chord that is held through the sign has to be written again there.
    analysis = score("[Dm] D4:4 | G4:2 [G] G4:2 | D4:4 | G4:2 G4:2 | [C] C4:4")
    result = hmidi_bridge.read(hmidi_bridge.embed(source, analysis))
    held = [result.section_at(quarter * result.resolution).symbol for quarter in range(4, 18, 2)]
    assert held == ["Dm", "G", "G", "G", "G", "G", "C"]


def test_a_measure_repeat_of_one_staff():
    low = f"<backup><duration>48</duration></backup> {note('E', 4, '<staff>2</staff>')}"
    again = style('<measure-repeat_type="start">1</measure-repeat>', '_number="2"')
    assert heard(score(f"[C] C4:2 [F] r:2 {low} | {again} D4:4 | r:4")) == "CEDEE"
    assert harmony(score(f"[C] C4:2 [F] r:2 {low} | {again} D4:4"), "symbol") == ["C", "F"]


def test_a_measure_repeat_of_mei_has_every_layer():
    layers = f'{mei_note("e")}</layer><layer n="2">{mei_note("c", 1, """accid="s" """)}'
    notes = midi_notes(to_midi(mei(bar(layers) + bar("<mRpt/>") * 2)))
    assert [midi for _, _, midi, _ in notes] == [61, 64] * 3
    assert warning_ids(mei(bar("<mRpt/>"))) == ["simile-not-played"]
    assert warning_ids(mei(bar(layers) + bar(mei_note("c", 2) + "<mRpt/>"))) == ["simile-not-played"]


def test_beat_repeats():
    start, stop = (style(f'<beat-repeat_type="{kind}"/>') for kind in ("start", "stop"))
    assert heard(score(f"C4:1/2 D4:1/2 {start} r:2 {stop} E4")) == "CDCDCDE"
    source = mei(
        bar(mei_note("c", 8) + mei_note("d", 8) + '<beatRpt beatdef="0.5"/><beatRpt beatdef="1.5"/>')
    )
    assert heard(source) == "CDDCDD"
    natural = mei(bar(mei_note("f", 4, 'accid="n"') + mei_note("f", 4) + "<beatRpt/>" * 2), 'keysig="1s"')
    assert heard(natural) == "FFFF"


def test_a_part_that_lacks_measures():
    source = re.sub(
        rb'<measure number="2"><note><pitch><step>F.*?</measure>', b"", score("C4|D4|E4", "E4|F4|G4")
    )
    assert warning_ids(source) == ["parts-differ"]
