// A click on a runner-up swaps it with the row's reading, so a second click takes it back.
function swapReading(choice, save) {
  const table = (save.table ??= JSON.parse(save.dataset.table));
  const row = choice.closest("tr");
  const section = Number(row.dataset.section);
  const block = document.querySelector(`[aria-label="functions"] [data-section="${section}"]`);
  const other = JSON.parse(choice.dataset.other);
  choice.dataset.other = JSON.stringify({
    cells: other.cells.map((_, column) => row.cells[column].dataset.text ?? row.cells[column].textContent),
    label: labels[section],
    function: block.textContent,
    color: block.style.background,
    line: table.lines[section],
    text: choice.dataset.text ?? choice.textContent,
  });
  other.cells.forEach((text, column) => {
    const cell = row.cells[column];
    if (cell.matches(".numeral")) setNumerals(cell, text);
    else cell.textContent = text;
  });
  [labels[section], table.lines[section]] = [other.label, other.line];
  [block.textContent, block.style.background] = [other.function, other.color];
  const isTaken = !other.text;
  setNumerals(choice, isTaken ? "undo" : other.text);
  row.classList.toggle("doubtful", !isTaken);
  row.style.fontWeight = isTaken ? "600" : "";
  // The music is drawn once, so its label can only be struck out.
  for (const text of document.querySelectorAll(`.music :is(.harm, .dir, .roll text)[data-section="${section}"]`)) {
    text.style.textDecoration = isTaken ? "line-through" : "";
    text.style.opacity = isTaken ? 0.5 : "";
  }
  if (section === current) setNumerals(document.getElementById("now"), other.label);
  save.hidden = false;
}

document.addEventListener("click", ({ target }) => {
  const save = document.getElementById("save-table");
  if (target.closest("[data-other]")) swapReading(target.closest("[data-other]"), save);
  else if (target === save) saveAs(new Blob([save.table.header, ...save.table.lines], { type: "text/tab-separated-values" }), save.name);
});
