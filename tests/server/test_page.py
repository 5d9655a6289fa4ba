"""The page in headless Chromium. HMIDI_SCREENSHOTS names a folder for pictures."""

import os

import pytest
from playwright.sync_api import expect

import hmidi_bridge
from scores import bar, mei
from support import SERENADE, ST_ANNE, SUSANNA, harmony, schema_errors, to_midi, without_labels

expect.set_options(timeout=60_000)
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def page(browser, server):
    page = browser.new_context(viewport={"width": 1280, "height": 800}).new_page()
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: "status of 4" in message.text or trouble.append(message.text))
    page.on(
        "request",
        lambda request: request.url.startswith((server.url, "data:")) or trouble.append(request.url),
    )
    page.goto(server.url)
    yield page
    page.close()
    assert trouble == []


def drop(page, name, data):
    page.evaluate(DROP, [name, list(data)])


def told(page, text):
    expect(page.locator("#status")).to_contain_text(text)


def downloaded(page, format):
    page.select_option("[name=format]", format)
    with page.expect_download() as started:
        page.get_by_role("button", name="Download").click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def picture(page, name):
    if folder := os.environ.get("HMIDI_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)


def test_drop_analyse_correct_reduce_undo_and_download(page):
    picture(page, "page-empty")
    drop(page, SERENADE.name, SERENADE.read_bytes())
    told(page, "Opened serenade.musicxml.")
    expect(page.locator(".music .note").first).to_be_visible()
    page.get_by_role("button", name="Analyse").click()
    told(page, "Analysed")
    analysis = hmidi_bridge.analyze(SERENADE)
    assert downloaded(page, "musicxml") == ("serenade.hmidi.musicxml", hmidi_bridge.embed(SERENADE, analysis))

    page.locator("tbody tr").nth(1).click()
    page.fill("[name=numeral]", "Q7")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("'Q7' is not a Roman numeral")
    page.fill("[name=numeral]", "viio65/V")
    page.keyboard.press("Enter")
    told(page, "Corrected")
    expect(page.locator("#now")).to_have_text("C#dim7/E   G: vii°65/V")
    expect(page.locator("tbody tr").first).not_to_contain_text("T-II-D-T")
    picture(page, "page-corrected")

    page.check("[name=color_nonchord]")
    page.select_option("[name=level]", "medium")
    page.click("#solos summary")
    page.get_by_label("Flute").check()
    page.get_by_role("button", name="Reduce").click()
    told(page, "Reduced")
    name, data = downloaded(page, "mxl")
    assert (name, schema_errors(data), harmony(data, "numeral")[1]) == (
        "serenade.reduced.mxl",
        [],
        "viio65/V",
    )
    assert [part.name for part in hmidi_bridge.read(data).parts] == ["Flute", "Piano"]
    picture(page, "page-reduced")
    page.click("#undo")
    told(page, "Undone")
    assert len(hmidi_bridge.read(downloaded(page, "midi")[1]).parts) == 5


def test_from_the_keyboard_in_a_narrow_dark_window(page, saved):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    page.set_viewport_size({"width": 380, "height": 720})
    page.emulate_media(color_scheme="dark")
    page.on("filechooser", lambda chooser: chooser.set_files(saved("song.mid", to_midi(SUSANNA))))
    tab_to("#choose")
    page.keyboard.press("Enter")
    told(page, "Opened song.mid.")
    expect(page.locator(".music .harm").first).to_have_text("F")
    expect(page.locator(".music .note use").first).to_have_css("fill", "rgb(230, 232, 235)")
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    tab_to("[name=symbol]")
    page.keyboard.type("Bb/D\n")
    told(page, "Corrected")
    tab_to("#play")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Pause")
    page.keyboard.press("Space")
    assert page.evaluate("document.documentElement.scrollWidth") == 380
    picture(page, "page-narrow")
    assert harmony(downloaded(page, "midi")[1], "symbol")[:2] == ["F", "Bb/D"]


def test_a_runner_up_that_is_taken_is_in_the_download(page):
    drop(page, "tune.xml", without_labels(SUSANNA.read_bytes()))
    page.select_option("[name=style]", "pop")
    page.get_by_role("button", name="Analyse").click()
    expect(page.locator("header")).to_contain_text("pop style")
    sections = hmidi_bridge.analyze(without_labels(SUSANNA.read_bytes()), style="pop").sections
    index, other = next((index, s.runner_up) for index, s in enumerate(sections) if s.runner_up)
    page.locator("[data-other]").first.click()
    told(page, "Took the runner-up")
    assert harmony(downloaded(page, "tsv")[1], "symbol")[index] == other.symbol != sections[index].symbol


def test_errors_and_warnings_are_plain_text_and_nothing_is_lost(page):
    text = "&lt;img&#32;src=x&#32;onerror=alert(1)&gt;"
    data = mei(bar('<note pname="c" oct="4" dur="1"/>', f'<harm staff="1" tstamp="1">{text}</harm>'))
    drop(page, "<b>a.mei", data.replace(b">Test<", f">{text}<".encode()))
    for place in ("h1", "tbody", "#warnings"):
        expect(page.locator(place)).to_contain_text("<img src=x onerror=alert(1)>")
    drop(page, "<b>broken.xml", ST_ANNE.read_bytes()[:900])
    expect(page.get_by_role("alert")).to_contain_text("<b>broken.xml: line")
    page.set_input_files("#file", {"name": "big.mid", "mimeType": "audio/midi", "buffer": bytes(2**21 + 1)})
    expect(page.get_by_role("alert")).to_contain_text("the limit is 2 MB")
    expect(page.locator("img, b")).to_have_count(0)
    expect(page.locator(".music .note")).to_have_count(1)
