import os

from scores import score

THIN = score("C4+E4:2 C4+A4:2 | D4+F4:2 B3+F#4:2 | E4+B4:2 Eb4+A4:2 | D4+Bb4:4")


def test_one_click_takes_the_runner_up(editor):
    window = editor("Analyze", 6, THIN)
    rows = window.evaluate("rows")
    index, row = next((index, row) for index, row in enumerate(rows) if row.get("runner-up"))
    assert row["doubtful"]
    window.click_row(index, "runner-up")
    shown = window.evaluate(f"table.shownRow({index})")
    assert (shown["symbol"], shown["runner-up"], shown["doubtful"]) == (
        row["runner-up"].split()[0],
        "",
        False,
    )
    assert (shown["key"], shown["numeral"]) != (row["key"], row["numeral"])
    if folder := os.environ.get("HMIDI_SCREENSHOTS"):
        window.view.grabWindow().save(f"{folder}/runner-up.png")
    window.press("Write into score")
    symbols = {tick: text for tick, _, kind, text in window.score()["labels"] if kind == 0}
    assert symbols[row["tick"]] == shown["symbol"]
