"""Words and lyrics that are labels, and those that only look like them."""

import pytest

from hmidi_bridge.errors import Log
from hmidi_bridge.labels.plain_text import PlainText, labels_in_text
from hmidi_bridge.labels.resolve import RawLabel
from hmidi_bridge.model import KeySignature, Measure, Note, Part, Piece, Pitch
from hmidi_bridge.options import Options

CADENCE = "D F# A|G B D|A C# E|D F# A"
TUNE = "D|B|E|F#"


def music(measures, sharps=2):
    """A tick is a measure, and its notes sound throughout."""
    chords = [names.split() for names in measures.split("|")]
    notes = [Note(at, 1, Pitch.parse(name).midi(4)) for at, names in enumerate(chords) for name in names]
    bars = [Measure(at, 1, at + 1, str(at + 1)) for at in range(len(chords))]
    return Piece(1, bars, parts=[Part(notes=notes)], signatures=[KeySignature(0, sharps)])


def texts(typed, line="words"):
    """Bars part the measures, and semicolons the texts in one."""
    measures = enumerate(typed.split("|"))
    return [PlainText(at, text, 0, line) for at, found in measures for text in found.split(";") if text]


def outcome(piece, found, labels=(), **choices):
    log = Log()
    read = labels_in_text(piece, found, labels, Options(**choices), log)
    assert all("--text-labels yes" in notice.message for notice in log.notices)
    return " ".join(label.text for label in read), bool(log.notices)


@pytest.mark.parametrize(
    ("notes", "line", "typed", "wanted"),
    [
        (TUNE, "words", "Allegro;D|Em7|dolce;A7|D/F#", "D Em7 A7 D/F#"),
        (TUNE, "words", "D|Em|A|Bm", "D Em A Bm"),
        (TUNE, "words", "A;D|Em7;f|A7|B;D", "D Em7 A7 D"),
        (TUNE, "words", "D|Em7|A7|%", "D Em7 A7 %"),
        (TUNE, "words", "D|Emja7|A7|D", "D A7 D Emja7"),
        (CADENCE, "words", "D|G|A|D", "D G A D"),
        (CADENCE, "words", "I|IV|V|I", "I IV V I"),
        (CADENCE, "lyric 1", "I|IV|V|I", "I IV V I"),
        (CADENCE, "lyric 1", "D|G|A|D", "D G A D"),
        (TUNE, "lyric 2", "D: I|vi|V7|I6", "D: I vi V7 I6"),
        (TUNE, "lyric 1", "D:;I|vi|V7|I6", "D: I vi V7 I6"),
        (TUNE, "lyric 1", "[D]A;ma|[G]zing|grace;[A7]how|sweet", "D G A7"),
        (TUNE, "lyric 1", "%D;A|%E m;ma|zing;%A 7|grace", "D Em A7"),
        ("A C# E|B D# F#|A C# E|A C# E", "markers", "A|B|A|", "A B A"),
        (TUNE, "markers", "D|G|A|D", "D G A D"),
        ("|||", "markers", "Intro;Am7|Verse|Chorus;Dm|Outro", "Am7 Dm"),
    ],
)
def test_labels_are_read(notes, line, typed, wanted):
    assert outcome(music(notes), texts(typed, line)) == (wanted, False)
    assert outcome(music(notes), texts(typed, line), text_labels="no") == ("", False)


@pytest.mark.parametrize(
    ("notes", "line", "typed"),
    [
        (TUNE, "lyric 1", "la|la|la|la"),
        (TUNE, "lyric 1", "Ah|Hm|Ah|Oh"),
        ("C|D|E|F", "lyric 1", "Do|re|mi|fa"),
        ("C|D|E|F", "lyric 1", "C|D|E|F"),
        (TUNE, "lyric 1", "Fa-ma--;che|Ia--;sce/|Ia--;vo|la;ta"),
        (TUNE, "lyric 1", "I|am|A|man"),
        (TUNE, "lyric 1", "Am|Brun|nen|vor"),
        (TUNE, "lyric 1", "1|3|5|1"),
        (TUNE, "words", "1|2|4|3"),
        (TUNE, "words", "p|i|m|a"),
        (TUNE, "words", "V|V|V|V"),
        (TUNE, "words", "IV|III|IV|II"),
        (TUNE, "words", "f|dim.|a 2|D.C."),
        (TUNE, "words", "sul G|G.P.|tacet|in A"),
        (CADENCE, "words", "A|B|C|D"),
        (CADENCE, "markers", "A|A|B|A"),
        (CADENCE, "markers", "A1|A2|B1|B2"),
        ("|".join(["A C# E"] * 4 + ["B D# F#"] * 4), "markers", "A||||B"),
    ],
)
def test_other_text_is_left_in_silence(notes, line, typed):
    assert outcome(music(notes), texts(typed, line)) == ("", False)


@pytest.mark.parametrize(
    ("notes", "line", "typed", "wanted"),
    [
        (CADENCE, "words", "Eb|Ab7|Bb7|Eb", "Eb Ab7 Bb7 Eb"),
        (CADENCE, "markers", "C|F|Eb|C", "C F Eb C"),
        ("D|G|A|D", "words", "D|G|A|D", "D G A D"),
        (TUNE, "lyric 1", "D;A;ma|Em7;zing|A7;grace|how;sweet", "D Em7 A7"),
    ],
)
def test_doubtful_text_is_a_warning_and_is_read_on_request(notes, line, typed, wanted):
    assert outcome(music(notes), texts(typed, line)) == ("", True)
    assert outcome(music(notes), texts(typed, line), text_labels="yes") == (wanted, False)


def test_real_labels_come_first():
    real = [RawLabel(0, "symbol", "D"), RawLabel(1, "text", "G")]
    assert outcome(music(CADENCE), texts("D6|G6|A|N.C."), real) == ("N.C.", False)
    assert outcome(music(CADENCE), texts("D6||A7b9|"), real) == ("", True)
    assert outcome(music(CADENCE), texts("D6||A7b9|"), real, text_labels="yes") == ("A7b9", False)
    assert outcome(music(CADENCE), texts("I|IV|V7|I", "lyric 1"), real) == ("I IV V7 I", False)


def test_words_of_a_transposing_part_are_heard_at_concert_pitch():
    found = [text._replace(transposition=-2) for text in texts("E|A|B|E")]
    read = labels_in_text(music(CADENCE), found, [], Options(), Log())
    assert [(label.text, label.transposition) for label in read] == [(name, -2) for name in "EABE"]


def test_figures_stacked_in_further_verses():
    found = texts("I|ii6|V4/V|I", "lyric 1") + texts("|5|3|", "lyric 2")
    assert outcome(music(TUNE), found) == ("I ii65 V43/V I", False)
