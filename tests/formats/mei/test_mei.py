import base64
import re
import subprocess
from fractions import Fraction

import pytest
import verovio
from hypothesis import given, settings
from lxml import etree

from hmidi_bridge import InputError, embed, read, write
from scores import bar, mei, score
from strategies import scores
from support import (
    SAMPLES,
    ST_ANNE,
    SUSANNA,
    harmony,
    midi_notes,
    program,
    run_cli,
    shared,
    shared_files,
    to_midi,
    without_labels,
)

TABLE = """<chordTable>
<chordDef xml:id="open" label="Open C"><chordMember pname="e" oct="3"/><chordMember pname="c" oct="4"/><chordMember pname="g" oct="4"/></chordDef>
<chordDef xml:id="steps"><chordMember inth="m3"/><chordMember inth="d5"/><chordMember inth="m7"/></chordDef>
<chordDef xml:id="grip" tab.pos="1"><chordMember tab.string="4" tab.fret="0"/><chordMember xml:id="f1" tab.string="3" tab.fret="2" tab.fing="2"/><chordMember tab.string="2" tab.fret="3"/><chordMember xml:id="f2" tab.string="1" tab.fret="2"/><barre startid="#f1" endid="#f2"/></chordDef>
<chordDef xml:id="odd"><chordMember pname="c" oct="4"/><chordMember pname="d" accid.ges="f" oct="4"/><chordMember pname="g" oct="4"/></chordDef>
</chordTable>"""


def note(name, dur=4, more=""):
    return f'<note pname="{name}" oct="4" dur="{dur}" {more}/>'


WITH_TABLE = mei(
    bar(
        note("c", more='xml:id="n1"') + note("d", more='mfunc="upt"') + note("e") + note("f"),
        '<harm staff="1" startid="#n1" chordref="#open"/><harm staff="1" tstamp="2" chordref="#steps">F#</harm>'
        '<harm staff="1" tstamp="3" chordref="#grip"/><harm staff="1" tstamp="4" chordref="#odd">Cluster</harm>',
    ),
    table=TABLE,
)


def sounds(data):
    return [(str(start), str(length), midi) for start, length, midi, _ in midi_notes(to_midi(data))]


def pitches(data):
    return [midi for *_, midi in sounds(data)]


def assert_valid(saved, *files):
    paths = [saved(f"{index}.mei", data) for index, data in enumerate(files)]
    done = subprocess.run(
        [program("jing"), shared("data/schemas/mei-all.rng"), *paths], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "")


def test_tuplets_ties_chords_and_grace_notes():
    first = (
        f'<tuplet num="3" numbase="2"><beam>{note("c", 8) * 3}</beam></tuplet>'
        + note("d", 8, 'xml:id="a"')
        + note("d", 8)
        + note("d", 8, 'xml:id="b"')
    )
    first += (
        note("b", 8, 'grace="unacc"')
        + '<chord dur="2" tie="i"><note pname="e" oct="4"/><note pname="g" oct="4"/></chord>'
    )
    second = (
        '<chord dur="4" dots="1"><note xml:id="c" pname="e" oct="4"/><note pname="g" oct="4"/></chord>'
        + note("e", 8, 'xml:id="d"')
        + '<rest dur="2"/>'
    )
    data = mei(
        bar(first, '<tupletSpan num="3" numbase="2" startid="#a" endid="#b"/>')
        + bar(second, '<tie startid="#c" endid="#d"/>')
    )
    assert sounds(data)[2:] == [
        ("2/3", "1/3", 60),
        ("1", "1/3", 62),
        ("4/3", "1/3", 62),
        ("5/3", "1/3", 62),
        ("19/10", "1/10", 71),
        ("2", "7/2", 67),
        ("2", "4", 64),
    ]


@pytest.mark.parametrize(("version", "signature"), [("3.0.0", 'key.sig="2s"'), ("5.1", 'keysig="2s"')])
def test_written_gestural_and_key_signature_accidentals(version, signature):
    layer = (
        note("f")
        + note("f", more='accid="n"')
        + note("f")
        + '<note pname="b" oct="4" dur="4"><accid accid.ges="f"/></note>'
    )
    assert pitches(mei(bar(layer) + bar(note("f", 1)), signature, version=version)) == [66, 65, 65, 70, 66]


def test_a_transposing_staff():
    data = mei(
        bar(note("d", 1), '<harm staff="1" tstamp="1">D7</harm>'),
        staves='<staffDef n="1" keysig="2s" trans.diat="-1" trans.semi="-2"/>',
    )
    assert (pitches(data), harmony(data, "symbol", "key")) == ([60], [("C7", "C")])
    assert b">D7</harm>" in embed(without_labels(data), to_midi(data))


def test_copies_measure_repeats_and_editorial_choices():
    first = bar(
        f"<app><rdg>{note('d', 2)}</rdg><lem>{note('c', 2)}</lem></app><choice><sic>{note('f', 2)}</sic><corr>{note('e', 2)}</corr></choice>",
        attributes='xml:id="m1"',
    )
    assert (
        pitches(
            mei(first + '<measure copyof="#m1"/>' + bar("<mRpt/>") + bar(note("g") + "<beatRpt/><halfmRpt/>"))
        )
        == [60, 64] * 3 + [67] * 4
    )


def test_repeats_endings_and_expansions():
    a, b, c = (
        bar(note(name, 1), attributes=more) for name, more in (("c", ""), ("d", 'right="rptend"'), ("e", ""))
    )
    assert pitches(mei(f'{a}<ending n="1">{b}</ending><ending n="2">{c}</ending>')) == [60, 62, 60, 64]
    sections = (
        f'<expansion plist="#B #A #B"/><section xml:id="A">{a}</section><section xml:id="B">{c}</section>'
    )
    assert pitches(mei(sections)) == [64, 60, 64]


def test_time_stamps_count_in_the_meter_of_their_measure():
    labels = '<harm tstamp="4" tstamp2="0m+6">B<rend rend="sup">♭7</rend></harm><harm tstamp="1" dur="8" type="mscore-roman">g: i</harm>'
    data = mei(
        bar(note("c", 1))
        + '<scoreDef meter.count="6" meter.unit="8"/>'
        + bar(note("c", 2, 'dots="1"'), labels)
    )
    assert harmony(data, "onset", "duration", "symbol") == [("4", "1/2", "Gm"), ("11/2", "1", "B♭7")]
    assert harmony(embed(without_labels(data), to_midi(data))) == harmony(data)


@pytest.mark.parametrize("kind", ["mensural", "neume"])
def test_other_notations_are_refused_by_name(kind):
    with pytest.raises(InputError, match=f"line 4: this is {kind} notation"):
        read(mei("", staves=f'<staffDef n="1" notationtype="{kind}"/>'))


def test_movements():
    path = shared("data/mei/Vivaldi_multiple_mdivs-5.1.mei")
    assert (
        sum(len(read(path, movement=number).measures) for number in (1, 2, 3))
        == len(read(path).measures)
        == 58
    )
    assert "there is no movement 4" in run_cli("mei2hmidi", path, "--movement", 4, "-o", "-").err


def test_a_chord_table_gives_chords_and_comes_back(saved):
    expected = [("C E G", "E"), ("F# A C E", "F#"), ("D F# A", "D"), ("C Db G", "C")]
    assert harmony(WITH_TABLE, "pitches", "bass") == expected
    data = to_midi(WITH_TABLE)
    assert bytes.fromhex("54 11 01 06 FF") in data
    result = embed(without_labels(WITH_TABLE).replace(b'mfunc="upt"', b""), data)
    assert (harmony(result), read(result).chord_table) == (harmony(WITH_TABLE), read(WITH_TABLE).chord_table)
    assert b'mfunc="upt"' in result
    assert harmony(write(read(WITH_TABLE), format="musicxml"), "pitches", "bass") == expected
    assert_valid(saved, WITH_TABLE, result)


@pytest.mark.parametrize("name", shared_files("data/mei", "*.mei"))
def test_every_shared_file(name, saved):
    data = shared(name).read_bytes()
    piece = read(data)
    assert "unparsed-label" not in [notice.id for notice in piece.warnings]
    bare = without_labels(data)
    result = embed(bare, to_midi(data), warnings=[])
    assert harmony(result) == harmony(data)
    assert etree.canonicalize(
        without_labels(result).decode(), strip_text=True, with_comments=True
    ) == etree.canonicalize(bare.decode(), strip_text=True, with_comments=True)
    assert embed(result, to_midi(result), warnings=[]) == result
    assert_valid(saved, write(piece, format="mei", warnings=[]), *[result] * ("5.1" in name))

    toolkit = verovio.toolkit()
    toolkit.setOptions({"mdivAll": True, "expandNever": True, "midiNoCue": True})
    toolkit.loadData(data.decode())
    theirs = {(start, midi) for start, _, midi, _ in midi_notes(base64.b64decode(toolkit.renderToMIDI()))}
    ours = {(start, midi) for start, _, midi, _ in midi_notes(to_midi(data, repeats=False, as_written=True))}
    # Verovio sounds a key signature only where the file repeats it in @accid.ges, delays a note for its
    # grace note, and takes Parker's triplets from measure 24, which have no @numbase, as three in one.
    flats = (0,) if b"accid.ges" in data else (0, 1, -1)
    graced = {piece.quarters(note.start) for part in piece.parts for note in part.notes if note.grace}
    end = piece.quarters(piece.measures[23].start if "Parker" in name else piece.end)
    compared = [
        (start, midi)
        for start, midi in ours
        if start < end and not any(0 <= at - start < 0.4 for at in graced)
    ]
    assert [
        (start, midi) for start, midi in compared if not any((start, midi + step) in theirs for step in flats)
    ] == []
    assert len(ours) == pytest.approx(len(theirs), rel=0.04)


@pytest.mark.parametrize(
    "name",
    [
        "bach-chorale-016",
        "mozart-k330-3",
        "beethoven-sonata-20-1",
        "beethoven-quartet-op18-no3-3",
        "song-wolf-eichendorff-lieder-08-nachtzauber",
    ],
)
def test_verovios_mei_has_the_notes_of_the_musicxml(name):
    path = shared(f"data/analysis/dev/{name}.mxl")
    toolkit = verovio.toolkit()
    toolkit.setOptions({"breaks": "none"})
    toolkit.loadFile(str(path))

    def notes(piece):
        return sorted(
            (piece.locate(n.start), n.midi, n.pitch, piece.quarters(n.duration))
            for part in piece.parts
            for n in part.notes
        )

    assert notes(read(toolkit.getMEI().encode())) == notes(read(path))


@given(scores())
@settings(max_examples=25)
def test_musicxml_to_mei_and_back(data):
    middle = write(read(data), format="mei", warnings=[])
    back = write(read(middle), format="musicxml", warnings=[])
    assert harmony(middle) == harmony(back) == harmony(data)
    assert sounds(middle) == sounds(back) == sounds(data)


def test_verovio_puts_our_labels_on_their_beats(saved):
    data = write(read(SUSANNA), format="mei")
    assert_valid(
        saved,
        data,
        (SAMPLES / "st-anne.mei").read_bytes(),
        write(read(score("C4:1/3 D4:2/3 gA4 E4+G4:3")), format="mei"),
    )
    toolkit = verovio.toolkit()
    toolkit.loadData(data.decode())
    third = etree.fromstring(toolkit.renderToSVG(1).encode()).findall(".//{*}g[@class='measure']")[3]
    heads = [
        int(re.search(r"translate\((\d+)", head.get("transform"))[1])
        for head in third.iterfind(".//{*}g[@class='notehead']/{*}use")
    ]
    labels = [int(text.get("x")) for text in third.iterfind("{*}g[@class='harm']/{*}text")]
    assert [min(range(4), key=lambda index: abs(heads[index] - x)) for x in labels] == [0, 2]
    assert harmony(toolkit.getMEI().encode(), "onset", "symbol") == harmony(SUSANNA, "onset", "symbol")


NOTES = bar("".join(note(name, more=f'xml:id="{name}"') for name in "cdef"), attributes='xml:id="m1"')
SPAN = '<timespan startid="#m1" tstamp="1" tstamp2="0m+2" type="regular"/>'
LEAVES = "".join(f'<eLeaf><label>{SPAN}<note sameas="#{name}"/></label></eLeaf>' for name in "cd")
EVENTS = "".join(f'<events>{SPAN}<note sameas="#{name}"/></events>' for name in "cd")
ANALYSES = f"""<eTree type="gttm-time-span-reduction"><label type="right-braching"><summary><note sameas="#c"/></summary></label>{LEAVES}</eTree>
<timeSpanReduction branching="right" letter="b">{EVENTS}</timeSpanReduction>
<prolongationalReduction branching="left" connectionKind="weak">{EVENTS}<reduction><reductionNote copyOf="#d"/></reduction></prolongationalReduction>
<graph type="MOP"><node xml:id="x"><label><note sameas="#c"/></label></node><node xml:id="y"><label><note sameas="#e"/></label></node>
<arc from="x" to="#y"><label type="elaboration" subtype="elaboratedNode" value="y"/></arc></graph>
<mop><elaboration from="#c" to="#e" prolongation="#d"/></mop>"""


def test_every_form_of_tree_is_read_as_the_generic_one():
    generic, span, prolongation, graph, mop = read(mei(NOTES + ANALYSES)).trees
    assert (span.type, span.nodes[0].label[:3]) == (generic.type, ("right-branching", "", "b"))
    assert generic.nodes[0].label.type == "right-branching"
    assert span.nodes[0].children == generic.nodes[0].children
    assert span.nodes[0].children[1].label.notes[0][:2] == ((1, Fraction(1)), 62)
    assert (prolongation.nodes[0].label[:2], prolongation.nodes[0].label.summary[0].id) == (
        ("left-branching", "weak"),
        "d",
    )
    assert [arc[:2] for arc in graph.arcs + mop.arcs] == [("x", "y"), ("mop-c", "mop-d"), ("mop-e", "mop-d")]


@pytest.mark.parametrize("placement", ["header", "paper"])
def test_trees_come_back_through_midi(placement, saved):
    source = mei(NOTES + ANALYSES)
    result = embed(mei(NOTES), to_midi(source), tree_placement=placement)
    assert read(result).trees == read(embed(result, to_midi(source))).trees == read(source).trees
    assert (b"extMeta" in result) == (placement == "header")
    assert "left-branching (weak)" in run_cli("dump", saved("a.mid", to_midi(source))).out
    if placement == "header":
        assert_valid(saved, result)


def test_trees_find_their_notes_in_a_file_without_ids():
    trees = read(embed(re.sub(rb'xml:id="\w+"', b"", mei(NOTES)), to_midi(mei(NOTES + ANALYSES)))).trees
    assert [leaf.label.notes[0].midi for leaf in trees[0].nodes[0].children] == [60, 62]


def test_an_analysis_as_a_tree_with_its_pivot_chord_is_read_back():
    data = write(read(ST_ANNE), format="mei", tree=True)
    keys = read(data).trees[0].nodes[0].children
    assert [key.label.value for key in keys] == ["C", "G", "C"]
    last, first = keys[0].children[-1].children[-1], keys[1].children[0].children[0]
    assert (last.label.value, first.label.value) == ("vi", "ii")
    assert last.children == first.children
    assert harmony(re.sub(rb"<harm .*?</harm>", b"", data)) == harmony(ST_ANNE)


def test_the_sample_has_a_chord_table_numerals_and_a_tree():
    piece = read(SAMPLES / "st-anne.mei")
    assert (len(piece.trees), len(piece.chord_table) > 10, piece.warnings) == (1, True, [])
    assert harmony(piece) == harmony(ST_ANNE)
