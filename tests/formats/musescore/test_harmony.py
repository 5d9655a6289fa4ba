import pytest

from hmidi_bridge import read
from mscx import chord, fields, measure, move, mscx, mscz, part, symbol, tag, tpc, whole
from support import harmony, warning_ids

CLARINET = fields(transposeDiatonic=-1, transposeChromatic=-2)


def labelled(*labels, **more):
    return mscx([measure(label + whole("C4")) for label in labels], **more)


def layers(*contents, kind=0):
    return tag("Harmony", fields(harmonyType=kind), *(tag("harmonyInfo", content) for content in contents))


@pytest.mark.parametrize(
    ("label", "pitches", "bass"),
    [
        (symbol("F#", "m7b5", fields(base=tpc("A"))), "F# A C E", "A"),
        (layers(fields(name="7", root=tpc("Bb"), bass=tpc("D"))), "Bb D F Ab", "D"),
        (symbol("A", "=7", fields(rootCase=1)), "A C E G", "A"),
        (symbol("C", "b5"), "C E Gb", "C"),
        (symbol("E", "o7"), "E G Bb Db", "E"),
        (tag("Harmony", fields(root=tpc("G"), extension=19)), "G Bb D F", "G"),
        (
            symbol(
                "C", "", tag("degree", fields(**{"degree-value": 9, "degree-alter": 0, "degree-type": "add"}))
            ),
            "C E G D",
            "C",
        ),
        (tag("FretDiagram", symbol("E", "m")), "E G B", "E"),
        (layers(fields(root=tpc("D")), fields(root=tpc("C"))), "C E G D F# A", "C"),
        (tag("Harmony", fields(harmonyType=1, name="V65/V")), "D F# A C", "F#"),
        (tag("Harmony", fields(harmonyType=2, function=6, name="m7")), "A C E G", "A"),
        (tag("Harmony", fields(name="ii6")), "D F A", "F"),
        (symbol("B", "VI", fields(rootCase=1)), "Ab C Eb", "Ab"),
        (symbol("C", ": i", fields(rootCase=1)), "C Eb G", "C"),
    ],
)
def test_each_way_to_store_a_chord(label, pitches, bass):
    assert (harmony(labelled(label), "pitches", "bass"), warning_ids(labelled(label))) == (
        [(pitches, bass)],
        [],
    )


@pytest.mark.parametrize(
    ("style", "roots"),
    [
        (fields(useGermanNoteNames=0, chordSymbolSpelling="standard"), ("Bb", "C")),
        (fields(useGermanNoteNames=1), ("B", "D")),
        (fields(chordSymbolSpelling="solfeggio"), ("B", "D")),
    ],
)
def test_a_stored_root_is_certain_where_musescore_knew_the_note_names(style, roots):
    pairs = [(symbol("B", "7"), "H7"), (symbol("D", "o"), "Sol")]
    scores = [
        labelled(own, tag("Harmony", fields(name=other)), more=tag("Style", style)) for own, other in pairs
    ]
    assert tuple(harmony(data, "root")[0] for data in scores) == roots


def test_no_chord_with_the_root_that_musicxml_gave_it():
    assert read(labelled(symbol("C", "N.C."))).sections[0].no_chord


def test_a_bass_alone_and_no_chord():
    data = labelled(symbol("C"), tag("Harmony", fields(base=tpc("E"))), tag("Harmony", fields(name="N.C.")))
    assert harmony(data, "root", "bass") == [("C", "C"), ("C", "E"), ("", "")]


def test_a_numeral_that_was_split_at_its_bar_sign():
    data = labelled(layers(fields(name="V7"), fields(name="HC}"), kind=1))
    assert harmony(data, "numeral", "cadence") == [("V7", "HC")]


def test_a_nashville_number_that_is_stored_as_its_root():
    label = tag("KeySig", fields(concertKey=2)) + layers(fields(name="m", root=tpc("B")), kind=2)
    assert harmony(labelled(label), "numeral", "pitches") == [("6m", "B D F#")]


def test_labels_between_notes():
    data = mscx([measure(symbol("C") + whole("C4") + move("-1/3") + symbol("G", "7"))])
    assert harmony(data, "onset", "symbol") == [("0", "C"), ("8/3", "G7")]


@pytest.mark.parametrize(("concert", "expected"), [(0, ["C7", "G"]), (1, ["D7", "D"])])
def test_symbols_are_stored_as_shown_and_follow_a_change_of_instrument(concert, expected):
    horn = tag("InstrumentChange", tag("Instrument", fields(transposeDiatonic=-4, transposeChromatic=-7)))
    score = labelled(symbol("D", "7"), symbol("D") + horn, parts=part(CLARINET))
    style = tag("museScore", tag("Style", fields(concertPitch=concert)))
    data = mscz({"Excerpts/a/a.mscx": labelled(symbol("F")), "score_style.mss": style, "song.mscx": score})
    assert harmony(data, "symbol") == expected


def test_a_hidden_label_gives_way_and_a_linked_one_counts_once():
    staff = [measure(symbol("F", "", fields(visible=0)) + symbol("C") + whole("C4"))]
    data = mscx(staff, staff, parts=part(staves=("", fields(linkedTo=1))))
    assert (harmony(data, "symbol"), warning_ids(data)) == (["C"], [])


def test_a_measure_repeat_brings_its_chords_back():
    first = measure(symbol("C") + chord("C4", "half") + symbol("G") + chord("D4", "half"))
    assert harmony(mscx([first, measure("<RepeatMeasure/>")], version="3.02"), "symbol") == [
        "C",
        "G",
        "C",
        "G",
    ]


def test_figured_bass():
    items = (tag("FiguredBassItem", item) for item in (fields(digit=6, suffix=7), fields(prefix=4)))
    assert read(labelled(tag("FiguredBass", *items))).sections[0].figures == "6\\ #"


def test_a_chord_number_that_is_not_known_is_no_major_chord():
    data = labelled(tag("Harmony", fields(root=tpc("C"), extension=222)))
    assert (harmony(data, "root"), warning_ids(data)) == ([""], ["unparsed-label"])


def test_chords_typed_as_staff_text():
    names = {"C": "C4 E4 G4", "Am": "A3 C4 E4", "Dm7": "D4 F4 A4", "G7": "G3 B3 F4"}
    data = mscx(
        [
            measure(tag("StaffText", fields(text=f"<b>{name}</b>")) + whole(notes))
            for name, notes in names.items()
        ]
    )
    assert harmony(data, "symbol") == list(names)
