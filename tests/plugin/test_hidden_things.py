"""What MuseScore 4 hides from plugins is had another way, or told. These run against the stand-in."""

import pytest

import hmidi_bridge
from scores import score
from support import harmony, midi_notes, to_midi, without_labels

HIGH = score("[C] {C:_I} C5:4 | [G7] {V7} B5:2 D6:2 | [C] {I} C6:4")
OTTAVA = {"ottavas": [(0, 1920, 3840, 12)]}
LABELLED = score("[C] {C:_I} C4:4 | [D7/F#] {V65/V} D4:4 | [G] {V} G4:4")
ENDINGS = {
    "two": "C4:4 | (: D4:4 | (1 E4:4 | F4:4 1) :) | (2 G4:4 2) | A4:4",
    "three": "C4:4 | (1 D4:4 1) :) | (2 E4:4 | E4:4 2) :) | (3 F4:4 3) | (: G4:4 :) | A4:4",
    "shared": "(: C4:4 | D4:4 | (1,2 E4:4 1,2) :) | (3 F4:4 3) | (: G4:4 | (1 A4:4 1) :) | (2 B4:4 2)",
}
NO_SIGNS = (
    "this MuseScore hides playing signs (pedal, ornaments, hairpins, lyrics and the like) from plugins, and no "
    "saved file has these notes, so any are left out; if the score has some, save the score on this computer and "
    "try again"
)
FLAT_AND_SHARP = score("[Bb7] C4:4 | [Bm/F#] C4:4 | [Ebsus4] C4:4 | [C7] C4:4 | [Ab/C] C4:4")
SPELLINGS = [
    ["Bb7", "Bm/F#", "Ebsus4", "C7", "Ab/C"],
    ["Bb7", "Hm/F#", "Ebsus4", "C7", "Ab/C"],
    ["B7", "Hm/Fis", "Essus4", "C7", "As/C"],
    ["Sib7", "Sim/Fa#", "Mibsus4", "Do7", "Lab/Do"],
    ["Sib7", "Sim/Fa#", "Mibsus4", "Do7", "Lab/Do"],
]


@pytest.fixture
def export(editor, tmp_path):
    """The MIDI file, and the warnings or the error."""

    def run(minor, source, **more):
        path = tmp_path / f"{len(editor.windows)}.mid"
        window = editor("Export", minor, source, path, **more)
        message = window.press("Export…")
        window.score()
        return (path.read_bytes(), window.warnings()) if path.exists() else (None, message)

    return run


def mscx(*measures):
    """`measures` has the inside of each one's first voice, and what stands before it."""
    body = "".join(f"<Measure>{signs}<voice>{voice}</voice></Measure>" for signs, voice in measures)
    part = '<Part><Staff id="1"/><Instrument/></Part>'
    return f'<museScore version="4.40"><Score><Division>480</Division>{part}<Staff id="1">{body}</Staff></Score></museScore>'


def chord(pitch, tpc, value="whole"):
    return f"<Chord><durationType>{value}</durationType><Note><pitch>{pitch}</pitch><tpc>{tpc}</tpc></Note></Chord>"


def line(kind, inside):
    """Over one measure."""
    return f'<Spanner type="{kind}"><{kind}>{inside}</{kind}><next><location><measures>1</measures></location></next></Spanner>'


HIGH_FILE = mscx(
    ("", chord(72, 14)),
    ("", line("Ottava", "<subtype>8va</subtype>") + chord(71, 19, "half") + chord(74, 16, "half")),
    ("", chord(84, 14)),
)


def test_notes_under_an_ottava_sound_where_they_should(export):
    written, told = export(6, HIGH, **OTTAVA)
    assert (midi_notes(written), told) == (midi_notes(to_midi(HIGH)), NO_SIGNS)


def test_before_46_ottavas_come_from_the_saved_file(export, editor, saved):
    path = saved("Noten/Stand-in.mscx", HIGH_FILE)
    others = saved("Stand-in.mscz", "PK and no more"), saved("old/Stand-in.mscx", mscx(("", chord(72, 14))))
    editor.opened_recently(7, "/gone/Stand-in.mscz", *others, {"path": path})
    written, told = export(4, HIGH, **OTTAVA)
    assert midi_notes(written) == midi_notes(to_midi(HIGH))
    assert "hides ottavas and playing signs" in told
    assert f"from plugins, so they are as in the file {path}" in told


@pytest.mark.parametrize("as_written", [False, True])
def test_signs_come_from_the_saved_file(editor, saved, tmp_path, as_written):
    signs = "<Chord><Lyrics><text>la</text></Lyrics><TremoloSingleChord><subtype>r8</subtype></TremoloSingleChord>"
    signed = line("Pedal", "") + chord(60, 14).replace("<Chord>", signs)
    editor.opened_recently(saved("Stand-in.mscx", mscx(("", signed), ("", chord(62, 16)))))
    window = editor("Export", 6, score("C4:4 | D4:4"), tmp_path / "a.mid")
    window.set("as_written", as_written)
    window.press("Export…")
    assert "as in the file" in window.warnings()
    written = (tmp_path / "a.mid").read_bytes()
    assert len(midi_notes(written)) == (2 if as_written else 9)
    assert (b"\xb0\x40\x7f" in written, b"\xff\x05\x03la " in written) == (True, True)


@pytest.mark.parametrize("edit", [b"<step>C</step><octave>7<", b"<step>E</step><octave>6<"])
def test_a_saved_file_with_other_notes_is_not_used(export, editor, saved, edit):
    editor.opened_recently(saved("Stand-in.mscx", HIGH_FILE))
    edited = HIGH.replace(b"<step>C</step><octave>6<", edit)
    written, told = export(4, edited, **OTTAVA)
    assert midi_notes(written)[-1] == midi_notes(to_midi(edited))[-1]
    assert "an octave off" in told
    assert "save the score" in told


@pytest.mark.parametrize("minor", [4, 6, 7])
def test_a_passing_note_under_an_ottava_is_coloured(editor, minor):
    source = score("E6 F6:1/2 G6:1/2 G6:2 | A6:4 | G6:4", "C3+G3+C4:4 | F3+A3+C4:4 | C3+E3+C4:4")
    window = editor("Analyze", minor, source, musicxml=source, ottavas=[(0, 0, 5760, 12)])
    window.set("color_nonchord", True)
    window.press("Write into score")
    assert window.score()["coloured"] == [[480, 77]]


def test_numerals_fresh_from_musicxml_stop_the_export(export):
    written, told = export(6, score("{C:_I} C4:4 | {V} D4:4"), fresh=True)
    assert written is None
    assert "text of 2 labels" in told
    assert "save the score" in told


@pytest.mark.parametrize("minor", [4, 6, 7])
def test_fresh_labels_come_from_the_file_that_was_opened(export, editor, saved, minor):
    editor.opened_recently(saved("Stand-in.musicxml", LABELLED))
    written, told = export(minor, LABELLED, fresh=True, musicxml=LABELLED.replace(b"V65/V", b"V"))
    assert harmony(written, "symbol", "numeral") == [("C", "I"), ("D7/F#", "V65/V"), ("G", "V")]
    assert "Stand-in.musicxml" in told


def test_fresh_numerals_that_only_a_lossy_export_has_are_doubted(export):
    lossy = b'<numeral><numeral-root text="V">5</numeral-root></numeral><kind>major</kind>'
    damaged = LABELLED.replace(b'<function/><kind text="V65/V">none</kind>', lossy)
    assert "may have made V65/V a V" in export(7, LABELLED, fresh=True, musicxml=damaged)[1]


@pytest.mark.parametrize(("replace", "texts"), [(True, ["a: i", "V"]), (False, ["", "a: V"])])
def test_a_fresh_numeral_never_gets_a_second_one_beside_it(editor, saved, replace, texts):
    other = saved("other.musicxml", score("{a:_i} C4:4 | {V} B3:4"))
    window = editor("Import", 6, score("{C:_I} C4:4 | B3:4"), other, fresh=True)
    window.set("symbols", False)
    window.set("replace", replace)
    window.press("Write into score")
    assert [text for *_, text in window.score()["labels"]] == texts


def test_the_symbols_of_fret_diagrams(export, editor, saved):
    assert "fret diagrams" in export(6, LABELLED, diagrams=True)[1]
    editor.opened_recently({"path": saved("123.musicxml", LABELLED), "displayName": "Stand-in"})
    written, told = export(6, LABELLED, diagrams=True)
    assert [section.symbol for section in hmidi_bridge.read(written).sections] == ["C", "D7/F#", "G"]
    assert "123.musicxml" in told


@pytest.mark.parametrize(("minor", "spelling"), [(4, 1), (4, 2), (4, 3), (6, 0), (6, 1), (6, 2), (6, 4)])
def test_symbols_are_read_and_written_in_the_scores_note_names(export, editor, saved, minor, spelling):
    written, told = export(minor, FLAT_AND_SHARP, symbols=SPELLINGS[spelling], spelling=spelling)
    assert harmony(written, "symbol") == SPELLINGS[0]
    assert "B flat" not in told
    window = editor(
        "Import", minor, without_labels(FLAT_AND_SHARP), saved("a.mid", written), spelling=spelling
    )
    assert [row["symbol"] for row in window.evaluate("rows")] == SPELLINGS[spelling]
    window.press("Write into score")
    assert window.score()["chords"] == SPELLINGS[0]


def test_a_b_with_no_h_beside_it_is_flat_in_german_and_doubted_where_it_may_be_older(export):
    source = score("[F] C4:4 | [Bb7] C4:4")
    written, told = export(6, source, symbols=["F", "B7"], spelling=2)
    assert (harmony(written, "symbol"), told) == (["F", "Bb7"], NO_SIGNS)
    assert "just changed" in export(6, source, symbols=["F#", "B7"], spelling=2)[1]


@pytest.mark.parametrize(("small_minor", "meant"), [(False, ["A", "G7"]), (True, ["Am", "Gm7"])])
def test_a_small_letter_is_minor_only_where_the_score_says_so(export, small_minor, meant):
    written, _ = export(6, score("[A] C4:4 | [G7] C4:4"), symbols=["a", "g7"], smallMinor=small_minor)
    assert harmony(written, "pitches") == harmony(score(f"[{meant[0]}] C4:4 | [{meant[1]}] C4:4"), "pitches")


@pytest.mark.parametrize("minor", [4, 7])
def test_a_transposing_part_gets_transposed_symbols(editor, saved, minor):
    source = score("[C] [G7/B@3/2] C4:4 | [F] F4:4")
    window = editor("Import", minor, without_labels(source), saved("a.mid", to_midi(source)), partFifths=2)
    window.press("Write into score")
    after = window.score()
    assert (after["chords"], after["chordsInPart"]) == (["C", "G7/B", "F"], ["D", "A7/C#", "G"])
    assert after["undoSteps"] == 1


@pytest.mark.parametrize("minor", [6, 7])
@pytest.mark.parametrize("name", ENDINGS)
def test_endings_are_played(export, minor, name):
    source = score(ENDINGS[name])
    written, told = export(minor, source)
    assert (midi_notes(written), told) == (midi_notes(to_midi(source)), NO_SIGNS)


@pytest.mark.parametrize(("minor", "more"), [(4, {}), (6, {"playsRepeats": False})])
def test_unseen_endings_come_from_the_saved_file_or_their_loss_is_told(export, editor, saved, minor, more):
    source = score("C4:4 | (1 D4:4 1) :) | (2 E4:4 2)")
    written, told = export(minor, source, **more)
    assert midi_notes(written) == midi_notes(to_midi(source, repeats=False))
    assert "written order" in told
    file = mscx(
        ("", chord(60, 14)),
        ("<endRepeat>2</endRepeat>", line("Volta", "<endings>1</endings>") + chord(62, 16)),
        ("", line("Volta", "<endings>2</endings>") + chord(64, 18)),
    )
    editor.opened_recently(saved("Stand-in.mscx", file))
    written, told = export(minor, source, **more)
    assert midi_notes(written) == midi_notes(to_midi(source))
    assert "repeat endings from plugins, so they are as in the file" in told


def test_a_fermata_reaches_the_analysis(editor):
    plain = score(
        "E4 F4 D4 C4 | E4 A4 G4 G4 | F4 D4 C4:2",
        "C3+G3 F3+A3 G2+B3 C3+E3 | C3+G3 F3+C4 G3+B3 C3+E4 | F3+A3 G2+B3 C3+E3:2",
    )
    note = b"<step>C</step><octave>4</octave></pitch><duration>12</duration><type>quarter</type>"
    held = plain.replace(note, note + b"<notations><fermata/></notations>", 1)
    found = [
        [row["cadence"] for row in editor("Analyze", 6, source).evaluate("rows")] for source in (plain, held)
    ]
    expected = [
        [s.cadence for s in hmidi_bridge.analyze(hmidi_bridge.read(source)).sections]
        for source in (plain, held)
    ]
    assert expected[0] != expected[1]
    assert [[cell.split(" ")[0].removeprefix("T-II-D-T") for cell in cells] for cells in found] == expected


def test_a_laissez_vibrer_is_no_tie(export):
    source = score("C4:2 C4:2~ | C4:4")
    assert midi_notes(export(6, source, lets_ring=[0])[0]) == midi_notes(to_midi(source))


def test_the_tab_of_a_part_is_told(export):
    assert "only the part 'Viola' is read" in export(6, LABELLED, openPart="Viola")[1]
    assert export(6, LABELLED, partFifths=2)[1] == NO_SIGNS
