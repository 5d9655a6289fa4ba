"""Tables as people type them, and as DCML publishes them."""

import pytest

from hmidi_bridge import InputError, embed, read, write
from scores import score
from support import harmony, warning_ids

TUNE = score("G4:3 | C5:2 D5:1 | G4:3", fifths=1, time=(3, 4))


def chords(source):
    return " ".join(f"{onset}:{symbol}" for onset, symbol in harmony(source, "onset", "symbol"))


def table(text):
    return text.replace(" / ", "\n").encode()


def embedded(target, text):
    warnings = []
    return chords(embed(target, table(text), warnings=warnings)), [notice.id for notice in warnings]


@pytest.mark.parametrize(
    "text",
    [
        "bar,beat,chord / 1,1,D / 1,3,A7 / 2,1,Bm",
        "Bar No.;Beat #;Chord Name;Lyrics / 1;1;D;la / ;3;A7;lu / 2;;Bm;",
        "Takt;Zählzeit;Akkord / 1;1;D / 1;3;A7 / 2;1;Bm",
        "Mesure;Temps;Accord / 1;1;Ré / 1;3;La7 / 2;1;Sim",
        "Compás,Tiempo,Acorde / 1,1,Re / 1,3,La7 / 2,1,Si m",
        "Compasso,Tempo,Cifra / 1,1,D / 1,3,A7 / 2,1,Bm",
        "Такт,Доля,Аккорд / 1,1,D / 1,3,A7 / 2,1,Bm",
        "小節,拍,コード / 1,1,D / 1,3,A7 / 2,1,Bm",
        "My song /  / chord,measure,offset / Bm,2,0 / D,1,0 / A7,1,2",
        "bar,chord / Verse / 1,D / 1,A7 / Chorus, / 2,Bm",
        "bar,chord / m. 1,D A7 / m. 2,Bm",
        "bar,chord / 1,D - A7 / 2,Bm",
        "bar,chord / 1,D . A7 . / 2,Bm",
        "bar,chord 1,chord 2 / 1,D,A7 / 2,Bm,",
        "bar,1,2,3,4 / 1,D,,A7, / 2,Bm,,,",
        "position,chord / 1.1.1,D / 1.3.1,A7 / 2.1.1,Bm",
        "bar,chord / 1.1,D / 1.3,A7 / 2.1,Bm",
        "bar,chord,beats / 1,D,2 / 1,A7,2 / 2,Bm,4",
        "chord,beats / D,2 / A7,2 / Bm,4",
        "chord,bars / D,0.5 / A7,0.5 / Bm,1",
        "onset,chord / 0,D / 2,A7 / 4,Bm",
        "bar,root,quality / 1,D,maj / 1,A,7 / 2,B,minor",
        "| bar | beat | chord | / |---|---|---| / | 1 | 1 | D | / | 1 | 3 | A7 | / | 2 | 1 | Bm |",
        "bar  beat  chord / 1    1     D /      3     A7 / 2    1     Bm",
        "bar,chord / 1,D-A7 / 2,Bm %",
        "bar,beat,chord / 1,1-2,D / 1,3-4,A7 / 2,1-4,Bm",
        "bar,onset,chord / 1,0,D / 1,2,A7 / 2,0,Bm",
        "bar,onset,chord / 1,0,D / 1,2,A7 / 2,4,Bm",
        "bar,1,2 / chord,D A7,Bm",
        "bar,key,numeral / 1,D,I-V7 / 2,,vi",
        "bar,numeral / 1,D: I V7 G: II7 / 2,iii",
        "1,1,D / 1,3,A7 / 2,1,Bm",
        "1. D A7 / 2. Bm",
    ],
)
def test_ways_to_type_one_table(text):
    assert (chords(table(text)), warning_ids(table(text))) == ("0:D 2:A7 4:Bm", [])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("bar,chord / 1,Eb / 2, / 3,- / 4,Ab", "0:Eb 12:Ab"),
        ("bar,chord / 1-2,Eb / 3-4,Ab Bb / 5,Eb", "0:Eb 8:Ab 12:Bb 16:Eb"),
        ("bar,chord,duration / 1,Eb,2 / 3,Ab,1", "0:Eb 8:Ab"),
        ("bar,chord / 1,Eb Bb / 2,% / 3,Ab / 4,%", "0:Eb 2:Bb 4:Eb 6:Bb 8:Ab 12:Ab"),
        ("bar,chord / 1,Eb Bb / 2,Ab / 3,%% / 4, / 5,Eb", "0:Eb 2:Bb 4:Ab 8:Eb 10:Bb 12:Ab 16:Eb"),
        ("bar,key,dcml / 1,c,i / 2,,#viio7 / 3,,V7-V9", "0:Cm 4:Bdim7 8:G7"),
        ("bar,beat,chord / 1,1,Eb / 1,3,% / 2,1,ditto", "0:Eb 2:Eb 4:Eb"),
        ("bar,key,numeral / 1,Eb,I V / 2,,%", "0:Eb 2:Bb 4:Eb 6:Bb"),
        ("bar,beat,chord / 0,4,Bb / 1,1,Eb / 1,2+,Ab", "0:Bb 1:Eb 5/2:Ab"),
        ("measure,offset,chord / 1,0,Eb / 2,3,Ab / 3,6,Bb", "0:Eb 3:Ab 6:Bb"),
        ("bar,chord / 1,Eb / 2b,Bb / 2a,Ab / 3,Eb", "0:Eb 4:Ab 8:Bb 12:Eb"),
        ("bar,chord / 1,Eb7(b9,#11)", "0:Eb7(b9,#11)"),
        ("bar,chord,bass / 1,Eb,G", "0:Eb/G"),
        ("bar,key,numeral,inversion / 1,Eb,V7,2nd", "0:Bb7/F"),
        ("Key: Gm / Time: 3/4 / bar,numeral / 1,i / 2,V7", "0:Gm 3:D7"),
        ("bar,numeral / 1,Bb: I / 2,IV / 3,g: V7 / 4,i", "0:Bb 4:Eb 8:D7 12:Gm"),
        ("bar,key,chord / 1,A,1 / 2,,6m", "0:A 4:F#m"),
        ("bar,chord / 1,Eb:maj / 2,Bb:7/3 / 3,N", "0:Eb 4:Bb7/D 8:N.C."),
        ("bar,meter,beat,chord / 1,6/8,1,Eb / 1,,4,Bb / 2,,1,Eb", "0:Eb 3/2:Bb 3:Eb"),
        ("bar,meter,beat,chord / 1,12/8,1,Eb / 1,,3,Bb / 2,2/2,2,Eb", "0:Eb 3:Bb 8:Eb"),
    ],
)
def test_what_a_table_can_say(text, expected):
    assert (chords(table(text)), warning_ids(table(text))) == (expected, [])


@pytest.mark.parametrize(
    ("key", "names"),
    [
        ("f#", "F#m|F# minor|F♯ min|f#|F sharp minor|F-sharp Minor|fis-Moll|Fa# mineur|F#:min"),
        ("Bb", "Bb|B♭ major|B flat|BbM|Bbmaj|B-Dur|Si bémol majeur|Sib maggiore|key of Bb"),
        ("b", "Bm|b|h-Moll|Si menor"),
        ("d dorian", "D dorian|d Dorian"),
    ],
)
def test_names_of_keys(key, names):
    found = {name: harmony(table(f"bar,key,numeral / 1,{name},I"), "key") for name in names.split("|")}
    assert {name: keys for name, keys in found.items() if keys != [key]} == {}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("bar,numeral / 1,I", "guessed-key"),
        ("bar,chord / 1,C F G", "labels-spread"),
        ("bar,beat,chord / 1,0,C / 1,2,G", "guessed-beats"),
        ("bar,sound / 1,C", "guessed-columns"),
        ("bar,where,chord / 1,1,C / 1,4,G / 2,1,C", "unread-column"),
        ("bar,beat,chord / 1,1,C / 1,1,G", "conflicting-labels"),
        ("bar,beat,key,numeral / 1,1,C,I V", "conflicting-labels"),
        ("bar,meter,beat,chord / 1,3/4,1,C / 1,,4,G", "label-outside"),
        ("bar,chord / 1,C / 2,F / 1,Am / 2,G", "measures-shifted"),
        ("bar,chord / 1,C / 2,F / 3,G / 2,Am", "conflicting-labels"),
        ("bar,seconds,chord / 1,0,C / 1,1.5,G", "unread-column"),
        ("1,C / 1.5,G / 2,F", "guessed-columns"),
        ("Capo 2 / bar,chord / 1,C", "unread-line"),
        ("bar,chord / 1,C / 2,Cq", "unparsed-label"),
    ],
)
def test_a_guess_is_named(text, warning):
    assert [(notice.id, notice.place[:5]) for notice in read(table(text)).warnings] == [(warning, "line ")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bar,words / 1,la la la", "line 1: the table needs a column"),
        ("bar,chord / 1,C / 2 F", "line 3: measure is '2 F'"),
        ("bar,chord / #REF!,C / 2,F", "line 2: measure is '#REF!'"),
        ("bar,chord / 4-Jan,C", "line 2: .*date"),
        ("bar,chord / 1.5,C", "line 2: .*a beat has a column"),
        ("bar,key,numeral / 1,Q,I", "line 2: 'Q' is not a key"),
        ("bar,chord,bar,chord / 1,C,5,F", "side by side"),
        ('bar,chord / 1,"C / 2,F / 3,G', "line 2: .*quotation mark"),
    ],
)
def test_what_cannot_be_guessed_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(table(text))


def test_chords_beside_numerals_show_the_key():
    data = table("bar,chord,numeral / 1,Em,i / 2,B7,V7 / 3,D7,V7 / 4,G,I")
    assert (harmony(data, "key"), warning_ids(data)) == (["e", "e", "G", "G"], [])


def test_the_music_gives_a_table_its_meter_and_key():
    assert embedded(TUNE, "bar,beat,numeral / 1,1,I / 2,1,IV / 2,3,V / 3,1,I") == ("0:G 3:C 5:D 6:G", [])
    assert embedded(TUNE, "bar,chord / 1,G / 2,C Am D / 3,G") == ("0:G 3:C 4:Am 5:D 6:G", [])
    assert embedded(TUNE, "bar,chord / 1,G / 2,C D / 3,G") == ("0:G 3:C 5:D 6:G", ["guessed-beats"])


@pytest.mark.parametrize("beats", [(3, 2), (6, 4)])
def test_a_compound_meter_is_counted_in_two_or_in_six(beats):
    jig = score("D4:1/2 | G4:3/2 A4:3/2 | G4:3", fifths=1, time=(6, 8), first=0)
    pickup = "2 2/3" if beats == (3, 2) else "6"
    text = f"bar,beat,chord / 0,{pickup},D / 1,1,G / 1,{beats[1]},D7 / 2,1,G"
    assert embedded(jig, text) == ("0:D 1/2:G 2:D7 7/2:G", [])


@pytest.mark.parametrize("style", ["german", "solfege", "harte"])
@pytest.mark.parametrize("format", ["tsv", "csv"])
def test_symbols_in_another_style_read_back(style, format):
    piece = read(score("[Bb7] D4:2 [B/F#] B4:2 | [Ebmaj7] G4:2 [Cdim] C4:2"))
    data = write(piece, format=format, symbols=style)
    assert {"german": b"H/Fis", "solfege": b"Sib7", "harte": b"Bb:7"}[style] in data
    assert (harmony(data, "bass", "pitches"), warning_ids(data)) == (harmony(piece, "bass", "pitches"), [])


@pytest.mark.parametrize(
    ("old", "new", "bass", "warning"),
    [
        ("\tC\tC\tI\t", "\tC/E\tC\tI\t", "E", "conflicting-columns"),
        ("\tC\tC\tI\t", "\tN.C.\tC\t\t", "", "conflicting-columns"),
        ("\tI\t", "\tV\t", "C", "symbol-numeral-conflict"),
    ],
)
def test_no_edit_of_our_table_is_passed_over(old, new, bass, warning):
    data = write(read(score("[C] C4:4")), format="tsv").replace(old.encode(), new.encode())
    assert (harmony(data, "bass"), warning_ids(data)) == ([bass], [warning])


DCML = (
    """mc mn quarterbeats duration_qb mc_onset mn_onset timesig label globalkey localkey chord root cadence
1 0 0 1.0 0 1/2 3/4 f#.V{ f# i V 1 _
2 1 1 1.5 0 0 3/4 i[i f# i i 0 _
2 1 5/2 1.5 3/8 3/8 3/4 #viio7] f# i #viio7 5 _
3 2 4 2.0 0 0 3/4 III.ii%65 f# III ii%65 2 _
3 2 6 1.0 1/2 1/2 3/4 V7-V9 f# III V7 1 _
4 3 7 1.0 0 0 3/4 I f# III I 0 _
4 3 8 2.0 1/4 1/4 3/4 |PAC} f# III _ _ PAC""".replace(" ", "\t")
    .replace("_\t", "\t")
    .replace("\t_", "\t")
)


@pytest.mark.parametrize("without", [(), ("quarterbeats",), ("mc", "mc_onset"), ("globalkey", "localkey")])
def test_a_table_of_the_dcml_corpora(without):
    rows = [line.split("\t") for line in DCML.splitlines()]
    kept = [index for index, name in enumerate(rows[0]) if name not in without]
    data = "\n".join("\t".join(row[index] for index in kept) for row in rows).encode()
    assert warning_ids(data) == []
    assert harmony(data, "measure", "onset", "key", "pitches", "bass", "cadence") == [
        ("0", "0", "f#", "C# E# G#", "C#", ""),
        ("1", "1", "f#", "F# A C#", "F#", ""),
        ("1", "5/2", "f#", "E# G# B D", "E#", ""),
        ("2", "4", "A", "B D F A", "D", ""),
        ("2", "6", "A", "E G# B D", "E", ""),
        ("3", "7", "A", "A C# E", "A", ""),
        ("3", "8", "A", "A C# E", "A", "PAC"),
    ]


def test_a_dcml_table_of_notes_is_named():
    with pytest.raises(InputError, match=r"DCML.*harmonies"):
        read(b"mc\tmn\tmc_onset\tduration\tmidi\n1\t1\t0\t1/4\t60\n")


def test_a_row_stays_in_its_measure_before_a_short_one_without_rows():
    data = table("mc,offset,onset,duration,symbol / 1,0,0,3,C / 1,3,3,2,G / 3,0,5,4,C")
    assert harmony(data, "mc", "offset") == [("1", "0"), ("1", "3"), ("3", "0")]
