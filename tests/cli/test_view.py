"""The viewer in headless Chromium."""

import os
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from hmidi_bridge import Key, read, write
from hmidi_bridge.model.section import Reading
from performances import MINUET, played
from scores import bar, mei, score
from support import SAMPLES, SUSANNA, harmony, run_cli, to_midi

ATTACK = "&lt;/script&gt;&lt;img&#32;src=x&#32;onerror=alert(1)&gt;"


@pytest.fixture
def view(browser, tmp_path):
    page = browser.new_context(offline=True, viewport={"width": 1280, "height": 600}).new_page()
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))

    def open_page(path, *options):
        assert run_cli("view", path, "-o", tmp_path / "view.html", *options).status == 0
        page.goto((tmp_path / "view.html").as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


def test_a_click_goes_to_the_section_everywhere(view):
    page = view(SAMPLES / "st-anne.mei", "--analyze", "--labels", "both")
    page.locator("tbody tr").nth(10).click()
    expect(page.locator("#now")).to_have_text("Am7/C   G: ii65")
    expect(page.locator(".music .note.current")).to_have_count(4)
    assert [text.strip() for text in page.locator(".music .harm.current").all_text_contents()] == [
        "Am7/C",
        "ii65",
    ]
    expect(page.locator(".timeline .current")).to_have_text("S")
    if folder := os.environ.get("HMIDI_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/view.png")
    page.locator(".timeline .cadence", has_text="PAC").last.click()
    expect(page.locator("tr.current td").first).to_have_text("8")
    expect(page.locator("details")).to_contain_text("key G")


def test_playback_highlights_the_chords_through_a_repeat(view, saved):
    page = view(saved("a.musicxml", score('(: <sound_tempo="480"/> [C] C4:4 | [G7] B3:4 :) | [F] A3:4')))
    page.evaluate(
        "window.heard = []; const start = OscillatorNode.prototype.start;"
        "OscillatorNode.prototype.start = function (at) { heard.push(Math.round(this.frequency.value)); start.call(this, at); };"
        "window.shown = []; new MutationObserver(() => shown.push(now.textContent.split(' ')[0])).observe(now, { childList: true })"
    )
    page.click("#play")
    expect(page.locator("#play")).to_have_text("Pause")
    expect(page.locator("#play")).to_have_text("Play", timeout=60_000)
    assert page.evaluate("heard") == [262, 247, 262, 247, 220]
    assert page.evaluate("shown.filter(Boolean)") == ["C", "G7", "C", "G7", "F"]


def test_a_performance_is_played_and_followed_in_its_score(view, saved):
    take = played(MINUET, range(8, 14))
    page = view(saved("take.mid", take.data), "--score", saved("minuet.musicxml", MINUET))
    first_note = page.evaluate("JSON.parse(data.textContent).notes[0][0]")
    assert first_note == pytest.approx(take.labels[0][0], abs=0.04)
    page.locator("tbody tr").nth(12).click()
    expect(page.locator(".sounding")).to_have_attribute("data-measure", "11")
    expect(page.locator(".sounding > .staff > path").first).to_have_css("stroke", "rgb(28, 126, 214)")
    page.click("#play")
    expect(page.locator(".sounding .harm.current")).to_have_text("G", timeout=60_000)


def test_midi_gets_a_piano_roll(view, saved):
    page = view(saved("a.mid", to_midi(SUSANNA)))
    page.locator(".roll .band").nth(1).click()
    expect(page.locator("#now")).to_contain_text("Dm")


def test_without_verovio_a_score_gets_a_piano_roll(view, monkeypatch):
    monkeypatch.setattr("hmidi_bridge.report.engraver.find_spec", lambda name: None)
    expect(view(SUSANNA).locator(".roll")).to_be_visible()


def test_titles_and_labels_stay_text(view, saved):
    drawing = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script><image href="x"/></svg>'
    data = mei(
        bar(
            '<note pname="c" oct="4" dur="1"/>',
            f'<harm staff="1" tstamp="1">{ATTACK}</harm><dir staff="1" tstamp="1"><fig>{drawing}</fig></dir>',
        )
    )
    page = view(saved("a.mei", data.replace(b">Test<", f">{ATTACK}<".encode())))
    for place in ("h1", "tbody", ".music"):
        expect(page.locator(place)).to_contain_text("</script><img src=x onerror=alert(1)>")
    expect(page.locator("img, image, .music script")).to_have_count(0)


def test_a_very_long_score_is_engraved_to_its_end(view, saved):
    page = view(saved("long.musicxml", score(" | ".join(["[D] F#4:4"] * 201 + ["[A7] C#5:4"]), fifths=2)))
    page.locator("tbody tr").last.click()
    expect(page.locator(".music .harm.current")).to_have_text("A7")
    expect(page.locator(".music .page").last.locator(".keyAccid")).to_have_count(2)


def test_numerals_look_as_in_a_textbook(view, saved):
    numerals = ("C:_ii65", "viio7/V", "iiø43", "bVI", "Cad64", "V7b9", "Ger65", "IM7", "N6")
    page = view(saved("a.musicxml", score(" | ".join(f"{{{numeral}}} C4:4" for numeral in numerals))))
    printed = ["ii65", "vii°7/V", "iiø43", "♭VI", "Cad64", "V7♭9", "Ger65", "IM7", "N6"]
    expect(page.locator("td.numeral")).to_have_text(printed)
    expect(page.locator(".music .harm")).to_have_text([f"C: {printed[0]}", *printed[1:]])
    if folder := os.environ.get("HMIDI_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/numerals.png")
    for figures in ("td.numeral .figures span", ".music .harm .figure"):
        six, five = (page.locator(figures).nth(index).bounding_box() for index in range(2))
        assert (six["x"], six["y"] + 4 < five["y"]) == (pytest.approx(five["x"], abs=1), True)


def test_midi_in_notation_and_a_score_as_a_roll(view, saved):
    expect(view(saved("a.mid", to_midi(SUSANNA)), "--engrave").locator(".music .harm").first).to_have_text(
        "F"
    )
    expect(view(SUSANNA, "--roll").locator(".roll")).to_be_visible()


def test_one_click_takes_a_runner_up_and_the_table_can_be_saved(view, saved):
    piece = read(score("[C] {C:_I} C4+E4:4 | [Am] {vi} C4+A4:4"))
    other = Reading("F/A", Key.parse("F"), "I6", 0.3)
    piece.sections[1] = replace(piece.sections[1], automatic=True, confidence=0.4, runner_up=other)
    page = view(saved("a.musicxml", write(piece, format="musicxml")))
    page.get_by_role("button", name="F/A · F: I6").click()
    expect(page.locator("#now")).to_have_text("F/A   F: I6")
    if folder := os.environ.get("HMIDI_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/view-runner-up.png")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save table").click()
    assert harmony(download.value.path(), "symbol", "key", "numeral") == [("C", "C", "I"), ("F/A", "F", "I6")]
    page.get_by_role("button", name="undo").click()
    expect(page.locator("tr.doubtful")).to_contain_text("Am")
