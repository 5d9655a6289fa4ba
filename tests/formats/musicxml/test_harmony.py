import pytest

import hmidi_bridge
from hmidi_bridge.labels.symbols import parse_symbol
from scores import score
from support import harmony


def degrees(changes):
    return "".join(
        "<degree><degree-value>{}</degree-value><degree-alter>{}</degree-alter><degree-type>{}</degree-type></degree>".format(
            *change.split(":")
        )
        for change in changes.split()
    )


def symbol(kind, text=None, changes="", step="D", attributes=""):
    shown = "" if text is None else f'_text="{text}"'
    fields = f"<root><root-step>{step}</root-step></root><kind{shown}>{kind}</kind>{degrees(changes)}"
    return f"<harmony{attributes}>{fields}</harmony>"


def numeral(text, root, kind, alter=0, key=None, rest=""):
    fields = f'<numeral-root_text="{text}">{root}</numeral-root>'
    fields += f"<numeral-alter>{alter}</numeral-alter>" * bool(alter)
    if key:
        fields += "<numeral-key><numeral-fifths>{}</numeral-fifths><numeral-mode>{}</numeral-mode></numeral-key>".format(
            *key
        )
    return f"<harmony><numeral>{fields}</numeral><kind>{kind}</kind>{rest}</harmony>"


def read(*measures, **setting):
    text = "|".join(measure if " " in measure else f"{measure} r:4" for measure in measures)
    piece = hmidi_bridge.read(score(text, **setting))
    found = [(set(s.chord.pitches), s.chord.bass) for s in piece.sections]
    return found, [notice.id for notice in piece.warnings]


def meant(symbols, *warnings):
    return [(set(c.pitches), c.bass) for c in map(parse_symbol, symbols.split())], list(warnings)


@pytest.mark.parametrize(
    ("element", "chord"),
    [
        (symbol("suspended-fourth", "9sus", "7:-1:add 9:0:add"), "D9sus4"),
        (symbol("suspended-fourth", None, "7:-1:add"), "D7sus4"),
        (symbol("suspended-fourth", "7", "7:0:add"), "D7sus4"),
        (symbol("diminished", None, "7:-1:add"), "Ddim7"),
        (symbol("dominant", None, "5:-1:alter 5:1:alter"), "D7b5#5"),
        (symbol("dominant-13th", "13", "9:1:alter 9:-1:alter"), "D13b9#9"),
        (symbol("dominant-ninth", None, "9:-1:add 9:0:subtract"), "D7b9"),
        (symbol("half-diminished", None, "5:0:subtract"), "Dm7(no5)"),
        (symbol("half-diminished", "m7", "5:-1:alter"), "Dm7b5"),
        (symbol("major-seventh", "7+"), "Dmaj7"),
        (symbol("augmented-seventh", "7+"), "Daug7"),
        (symbol("dominant", "13", "13:0:add"), "D7add13"),
        (symbol("other", "m7(5-)"), "Dm7b5"),
    ],
)
def test_degrees_and_texts_that_agree(element, chord):
    assert read(element) == meant(chord)


@pytest.mark.parametrize(
    ("element", "chord"),
    [
        (symbol("minor-seventh", "m7M"), "DmMaj7"),
        (symbol("major", "m"), "Dm"),
        (symbol("minor-seventh", "7(9-)", "9:0:add"), "D7b9"),
        (symbol("augmented-seventh", "7(9+)", "9:0:add"), "D7#9"),
        (symbol("minor", "m5-"), "Ddim"),
        (symbol("dominant", "7M", "9:0:add"), "Dmaj9"),
    ],
)
def test_the_page_is_followed_against_the_kind(element, chord):
    assert read(element) == meant(chord, "text-against-fields")


@pytest.mark.parametrize(
    "element", [symbol("major", None, "9:0:add 7:-1:add"), symbol("power", "5", "5:1:alter")]
)
def test_what_musescore_3_exports_for_a_sign_after_a_figure(element):
    assert read(element)[1] == ["garbled-label"]


def test_a_seven_plus_that_a_program_took_for_augmented():
    assert read(symbol("augmented-seventh", "7+") + " F#4+A4+C#5:4") == meant("Dmaj7")


def test_the_main_analysis_wins_over_an_alternate():
    other = symbol("minor", step="B", attributes='_type="alternate"')
    assert read(other + symbol("major"), other) == meant("D", "alternate-label")


@pytest.mark.parametrize(
    ("element", "chord"),
    [
        (numeral("iiø", 2, "half-diminished", rest="<inversion>2</inversion>"), "Em7b5/Bb"),
        (numeral("V7", 5, "dominant", rest="<inversion>1</inversion>"), "A7/C#"),
        (numeral("V7", 5, "dominant", rest=degrees("9:-1:add")), "A7b9"),
        (numeral("I7", 1, "dominant"), "D7"),
        (numeral("IV6", 4, "major-sixth"), "G6"),
        (numeral("IV6", 4, "major"), "G/B"),
        (numeral("V65", 5, "major"), "A7/C#"),
        (numeral("V65/V", 5, "major"), "E7/G#"),
        (numeral("V65/V", 2, "dominant"), "E7/G#"),
        (numeral("bVII", 7, "major"), "C"),
        (numeral("III+", 3, "augmented", alter=-1), "Faug"),
        (numeral("T", 1, "major"), "D"),
        (numeral("N", 2, "Neapolitan", rest="<inversion>1</inversion>"), "Eb/G"),
    ],
)
def test_a_numerals_fields_and_text_complete_each_other(element, chord):
    assert read(element, fifths=2) == meant(chord)


def test_a_numeral_whose_text_is_another_degree():
    assert read(numeral("V7", 4, "dominant")) == meant("F7", "text-against-fields")


@pytest.mark.parametrize(
    ("measure", "result"),
    [
        (numeral("6", 6, "minor"), ("Cm",)),
        (numeral("vii", 7, "minor") + " D4+F4+A4:4", ("Dm",)),
        (numeral("vii", 7, "minor"), ("Dm", "text-against-fields")),
        (numeral("vii°", 7, "diminished") + " D#4+F#4+A4:4", ("D#dim",)),
        (numeral("vii°", 7, "diminished", alter=1), ("D#dim",)),
        (numeral("vii°", 7, "diminished", key=(1, "harmonic_minor")), ("D#dim",)),
        (numeral("VI", 6, "major", alter=-1), ("C",)),
    ],
)
def test_the_sixth_and_seventh_degrees_in_minor(measure, result):
    assert read(measure, fifths=1, mode="minor") == meant(*result)


def test_a_numeral_key_is_for_its_numeral_alone_and_at_written_pitch():
    measures = numeral("V", 5, "major", key=(3, "major")), numeral("V", 5, "major")
    assert read(*measures, fifths=2) == meant("E A")
    assert read(*measures, fifths=2, transpose=(-1, -2)) == meant("D G")


def test_minor_numerals_under_a_signature_that_says_major():
    assert read("{i} G4+Bb4:4", "{V} D4+F#4:4", fifths=-2) == meant("Gm D")
    assert read("{i} Bb4+Db4+F4:4", "{V} F4+A4+C5:4", fifths=-2) == meant("Bbm F")
    assert read("{i}", "{V}", fifths=-2) == meant("Gm D", "guessed-key")


@pytest.mark.parametrize("transpose", [None, (-1, -2)])
def test_standard_numerals_read_back(transpose):
    labels = "c:_i V43[b5] #viio7 Ger65 Cad64 V65/V bVI N6 V(64) d_dorian:_IV vio It6 G:_I_(PAC) IV[add6]"
    setting = {"fifths": 2 if transpose else 0, "transpose": transpose}
    source = score("|".join(f"{{{label}}} r:4" for label in labels.split()), **setting)
    written = hmidi_bridge.embed(source, source, standard_numerals=True)
    columns = ("key", "numeral", "pitches", "bass", "cadence")
    assert harmony(written, *columns) == harmony(source, *columns)
    assert hmidi_bridge.read(written).warnings == []
