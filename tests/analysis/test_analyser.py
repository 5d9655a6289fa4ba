import io
import random

import mido
import numpy as np
import pytest
from lxml import etree

import hmidi_bridge
from hmidi_bridge import Key, Pitch, analyze, read, strip, write
from hmidi_bridge.analysis.network import SHIPPED
from scores import score
from support import ST_ANNE, SUSANNA, harmony, run_cli, shared, to_midi, without_labels

TONIC, DOMINANT, CLOSE = "C3+G3+E4+C5", "G2+G3+D4+B4", "G2+F3+D4+B4:2 | C3+E3+C4+C5:4"
MINOR = "C3+G3+Eb4+C5"
TEXTBOOK = {
    "I IV V7 I": f"{TONIC}:4 | F3+A3+F4+C5:2 {CLOSE}",
    "I vi ii6 V7 I": f"{TONIC}:2 A2+A3+E4+C5:2 | F2+A3+F4+D5:2 {CLOSE}",
    "I I6 IV V65/V Cad64 V7 I": f"{TONIC}:2 E3+G3+E4+C5:2 | F3+A3+F4+C5:2 F#3+A3+D4+C5:2 | G3+G3+E4+C5:2 {CLOSE}",
    "I V65 I iv Cad64 V7 I": f"{TONIC}:2 B2+G3+F4+D5:2 | {TONIC}:2 F3+Ab3+F4+C5:2 | G3+G3+E4+C5:2 {CLOSE}",
    "i viio7 i N6 V7 i": f"{MINOR}:2 B2+Ab3+F4+D5:2 | {MINOR}:4 | F3+Ab3+F4+Db5:2 G3+G3+F4+B4:2 | {MINOR}:4",
    "i iv6 Ger65 Cad64 V7 i": f"{MINOR}:4 | Ab2+C4+F4+C5:2 Ab2+Eb4+F#4+C5:2 | G2+Eb4+G4+C5:2 G2+D4+F4+B4:2 | {MINOR}:4",
}


def transposed(data, fifths, keep_spelling=True):
    piece = read(data)
    piece.signatures = [
        sign._replace(sharps=sign.sharps + fifths) for sign in piece.signatures
    ] * keep_spelling
    for note in piece.parts[0].notes:
        note.midi += (fifths * 7 + 5) % 12 - 5
        note.pitch = note.pitch.transposed(fifths) if keep_spelling else None
    return piece


@pytest.mark.parametrize("numerals", TEXTBOOK)
@pytest.mark.parametrize("spelled", [True, False], ids=["score", "midi"])
def test_textbook_progressions_in_every_key(numerals, spelled):
    mode = "minor" if numerals[0] == "i" else "major"
    source = score(TEXTBOOK[numerals], fifths=-3 * (mode == "minor"), mode="")
    for sharps in range(-7, 8) if spelled else range(-5, 6):
        key = Key.from_signature(sharps, mode)
        result = analyze(transposed(source, key.tonic.fifths, spelled))
        assert harmony(result, "key", "numeral") == [(str(key), numeral) for numeral in numerals.split()]
        assert (result.sections[-1].cadence, result.warnings) == ("PAC", [])


@pytest.mark.parametrize(
    ("ending", "cadence"),
    [
        (f"F3+A3+F4+D5:4 | {DOMINANT}:4", "HC"),
        ("G2+G3+F4+B4:4 | A2+E3+E4+C5:4", "DC"),
        (f"F2+A3+F4+C5:4 | {TONIC}:4", "PC"),
        ("G2+B3+D4+F4:4 | C3+G3+C4+E4:4", "IAC"),
    ],
)
def test_cadences(ending, cadence):
    opening = f"{TONIC} F3+A3+F4+C5 {DOMINANT} {TONIC} | {TONIC} B2+G3+F4+D5 {TONIC} E3+G3+E4+C5"
    assert harmony(analyze(score(f"{opening} | {ending}")), "cadence")[-1] == cadence


@pytest.mark.parametrize("format", ["musicxml", "mei"])
def test_a_fermata_ends_a_phrase(format):
    plain = score(f"{TONIC} F3+A3+F4+C5 {DOMINANT} {TONIC} | E3+G3+E4+C5:2 {CLOSE}")
    if format == "mei":
        plain = write(read(plain), format="mei")
        paused = plain.replace(b"</measure>", b'<fermata staff="1" tstamp="3"/></measure>', 1)
    else:
        root = etree.fromstring(plain)
        root.xpath("//note[pitch/step='B']")[0].append(etree.fromstring("<notations><fermata/></notations>"))
        paused = etree.tostring(root)
    assert [harmony(analyze(data), "cadence")[2] for data in (plain, paused)] == ["", "HC"]


def test_the_cycle_through_the_submediant():
    source = score(f"{TONIC}:2 A2+A3+E4+C5:2 | {DOMINANT}:4 | {TONIC}:4")
    assert harmony(analyze(source), "cycle") == ["T-VI-D-T"] * 4


def test_the_chorale_with_its_modulation_and_cycles():
    result = analyze(ST_ANNE, replace=True)
    found = dict(harmony(result, "onset", "numeral"))
    assert sum(found.get(onset) == numeral for onset, numeral in harmony(ST_ANNE, "onset", "numeral")) >= 23
    cadences = [row for row in harmony(result, "measure", "key", "cadence") if row[2]]
    assert cadences == [("2", "C", "PAC"), ("4", "G", "PAC"), ("6", "C", "HC"), ("8", "C", "PAC")]
    assert harmony(result, "cycle")[-5:] == ["", *["T-II-D-T"] * 4]
    assert all(section.automatic and 0 <= section.confidence <= 1 for section in result.sections)


@pytest.mark.parametrize(
    ("symbols", "numerals"),
    [
        ("C G Am F C", "I V vi IV I"),
        ("C G Am Em F C F G C", "I V vi iii IV I IV V I"),
        ("Dm7 G7 Cmaj7 Am7 Dm7 G7 C", "ii7 V7 IM7 vi7 ii7 V7 I"),
    ],
)
def test_pop_progressions(symbols, numerals):
    chart = score(" | ".join(f"[{symbol}] r:4" for symbol in symbols.split()), mode="")
    played = strip(to_midi(chart, chord_track=True))
    assert harmony(analyze(played), "symbol", "numeral") == list(
        zip(symbols.split(), numerals.split(), strict=True)
    )


@pytest.mark.parametrize("symbols", ["E7 A7 E7 E7 A7 A7 E7 E7 B7 A7 E7 E7", "E D A E E D A E"])
def test_a_blues_or_mixolydian_song_is_in_the_key_of_its_home_chord(symbols):
    chart = score(" | ".join(f"[{symbol}] r:4" for symbol in symbols.split()), mode="")
    assert set(harmony(analyze(strip(to_midi(chart, chord_track=True))), "key")) == {"E"}


def test_broken_chords_and_silence():
    def alberti(low, middle, high):
        return " ".join(f"{name}:1/2" for name in (low, high, middle, high) * 2)

    measures = [
        "r:4",
        alberti("C3", "E3", "G3"),
        alberti("C3", "F3", "A3"),
        alberti("B2", "D3", "G3"),
        "C3+E3+G3:2 r:2",
        "r:4",
        "C3+E3+G3:4",
    ]
    assert harmony(analyze(score(" | ".join(measures))), "onset", "duration", "symbol") == [
        ("4", "4", "C"),
        ("8", "4", "F/C"),
        ("12", "4", "G/B"),
        ("16", "2", "C"),
        ("24", "4", "C"),
    ]


MELODY = "E5 D5:1/2 C5:1/2 C5:1/2 D5:1/2 C5 | C5:4~ | C5 B4:5/2 C5:1/2 | C5:4"


def test_non_chord_tones(saved):
    labelled = score(MELODY, "{I} C3+E3+G3:4 | {IV} F2+F3+A3:4 | {V} G2+D3+G3:4 | {I} C3+E3+G3:4")
    assert [note.role for note in analyze(labelled).parts[0].notes if note.role] == [
        "upt",
        "un",
        "sus",
        "ant",
    ]
    path = saved("tune.musicxml", labelled)
    assert (
        run_cli("analyze", path, "--color-nonchord").status
        == run_cli("analyze", path, "--format", "mei").status
        == 0
    )
    assert etree.parse(path.with_suffix(".hmidi.musicxml")).xpath(
        "//note[@color='#FF0000']//step/text()"
    ) == list("DDCC")
    assert etree.parse(path.with_suffix(".hmidi.mei")).xpath("//@mfunc") == ["upt", "un", "sus", "ant"]


def test_a_misspelled_note_is_pointed_out():
    source = score("Eb3+Bb3+G4+Eb5:4 | Ab2+C4+Ab4+Eb5:4 | Bb2+Bb3+F4+D5:4 | Eb3+Bb3+G4+D#5:4", fifths=-3)
    assert [str(notice) for notice in analyze(source).warnings] == [
        "measure 4, beat 1: D# looks misspelled: the chord on Eb has Eb [misspelled-note]"
    ]


def test_the_users_labels_stay_and_guide_the_rest():
    source = score("{F:_V} C3+G3+E4:4 | F2+A3+F4:4 | C3+G3+E4:4 | F2+A3+F4:2 C3+G3+E4:2")
    kept = analyze(source)
    assert (kept.sections[0].label, kept.sections[0].automatic) == ("F: V", False)
    assert harmony(kept, "key", "numeral")[1] == ("F", "I")
    assert harmony(analyze(source, replace=True), "key", "numeral")[:2] == [("C", "I"), ("C", "IV")]


@pytest.mark.parametrize("has_melody", [True, False])
def test_a_lead_sheets_symbols_get_keys_and_numerals(has_melody):
    piece = read(SUSANNA)
    piece.signatures, piece.parts[0].notes = [], piece.parts[0].notes * has_melody
    rows = harmony(analyze(piece), "symbol", "key", "numeral")[has_melody:]
    assert [symbol for symbol, _, _ in rows] == harmony(SUSANNA, "symbol")
    assert {("F", "F", "I"), ("G7", "F", "V7/V"), ("C7", "F", "V7"), ("Dm", "F", "vi")} <= set(rows)


def test_figured_bass_stays():
    path = shared("data/mei/Figured_Bass-4.0.mei")
    assert [row for row in harmony(analyze(path), "onset", "figures") if row[1]] == harmony(
        path, "onset", "figures"
    )


@pytest.mark.parametrize("extension", [".musicxml", ".mei", ".mid"])
def test_the_result_goes_inside_the_file_and_is_marked_automatic(saved, extension):
    bare = read(without_labels(ST_ANNE.read_bytes()))
    data = write(bare, format={".mid": "midi"}.get(extension, extension[1:]))
    path = saved(f"hymn{extension}", strip(data) if extension == ".mid" else data)
    assert run_cli("analyze", path).status == 0
    result = path.with_suffix(f".hmidi{extension}")
    assert [section.automatic for section in read(result).sections] == [True] * len(harmony(analyze(path)))
    assert harmony(result, "confidence", "cycle") == harmony(analyze(path), "confidence", "cycle")
    assert harmony(result, "onset", "key", "numeral", "cadence") == harmony(
        analyze(path), "onset", "key", "numeral", "cadence"
    )
    if extension == ".mid":
        assert strip(result) == path.read_bytes()
        assert Pitch.parse("G#") in [note.pitch for note in read(result).parts[2].notes]


def test_drums_are_ignored():
    piece = read(score(TEXTBOOK["I IV V7 I"], "C#2 F#2 C#2 F#2 | C#2:4 | F#2:4"))
    piece.parts[1].percussion = True
    assert harmony(analyze(strip(write(piece, format="midi"))), "numeral") == ["I", "IV", "V7", "I"]


def test_playing_without_a_click_is_warned_of():
    file = mido.MidiFile(file=io.BytesIO(strip(to_midi(ST_ANNE))))
    assert analyze(hmidi_bridge.from_mido(file)).warnings == []
    rubato = random.Random(1)
    for message in (message for track in file.tracks for message in track):
        message.time = round(message.time * rubato.uniform(0.8, 0.95))
    assert "unreliable-beats" in [notice.id for notice in analyze(hmidi_bridge.from_mido(file)).warnings]


def test_another_model(saved, tmp_path):
    weights = dict(np.load(SHIPPED))
    np.savez(
        tmp_path / "flat.npz",
        **{name: value * (not name.endswith("head.weight")) for name, value in weights.items()},
    )
    assert harmony(analyze(ST_ANNE, replace=True, model=tmp_path / "flat.npz")) != harmony(
        analyze(ST_ANNE, replace=True)
    )
    result = run_cli("analyze", ST_ANNE, "-o", "-", "--model", saved("other.npz", "no model"))
    assert (result.status, "other.npz: this is not a model" in result.err) == (1, True)
