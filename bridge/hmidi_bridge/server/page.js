// The controls. `states` ends with what is shown: the opened file, unless it was reduced, and the piece as JSON.
const byId = (id) => document.getElementById(id);
const states = [];
const MOST_UNDOS = 30;
let job = null;

const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function say(status, error = "") {
  byId("status").textContent = status;
  byId("error").textContent = error;
  byId("error").hidden = !error;
}

function showWarnings(warnings) {
  const box = byId("warnings");
  box.hidden = !warnings.length;
  box.firstElementChild.textContent = warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`;
  const lines = warnings.slice(0, 200).map(({ place, message }) => capital([place, message].filter(Boolean).join(": ")));
  box.lastElementChild.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
}

function setBusy(controller) {
  job = controller;
  if (!job && document.activeElement === byId("stop")) byId("choose").focus();
  byId("progress").hidden = byId("stop").hidden = !job;
  byId("progress").removeAttribute("value");
  byId("stage").setAttribute("aria-busy", Boolean(job));
}

async function follow(ticket, controller) {
  while (job === controller) {
    await new Promise((wake) => setTimeout(wake, 300));
    const { doing, share } = await fetch(`/progress?ticket=${ticket}`).then((answer) => answer.json()).catch(() => ({}));
    if (job !== controller || !doing) continue;
    if (byId("status").textContent !== `${capital(doing)}…`) say(`${capital(doing)}…`);
    if (share === null) byId("progress").removeAttribute("value");
    else byId("progress").value = share;
  }
}

// Gives the answer, or null after saying why there is none. A new request takes the place of one that runs.
async function ask(route, state, fields) {
  job?.abort();
  const [controller, ticket, body] = [new AbortController(), crypto.randomUUID(), new FormData()];
  if (state.file) body.append("file", state.file);
  if (state.piece) body.append("piece", state.piece, state.name);
  const shown = [...new FormData(byId("show"))].filter(([name]) => route === "/view" || name !== "roll");
  for (const [name, value] of [...shown, ...fields, ["ticket", ticket]]) body.append(name, value);
  const limit = Number(document.body.dataset.uploadLimit);
  setBusy(controller);
  say("Working…");
  try {
    if ([...body.values()].reduce((sum, value) => sum + (value.size ?? 0), 0) > limit) {
      say("", `${state.name} is too large: the limit is ${limit / 2 ** 20} MB. Start the server with a higher --upload-limit.`);
      return null;
    }
    follow(ticket, controller);
    const response = await fetch(route, { method: "POST", body, signal: controller.signal });
    const answer = await response.json();
    if (response.ok) return answer;
    say("", answer.file ? answer.error : capital(answer.error));
  } catch (error) {
    if (error.name !== "AbortError") say("", "There is no answer. Is hmidi-bridge serve still running? Your work stays on this page.");
    else if (job === controller) say("Stopped. Nothing was changed.");
  } finally {
    if (job === controller) setBusy(null);
  }
  return null;
}

function showParts(names) {
  const list = byId("solos").lastElementChild;
  byId("solos").hidden = names.length < 2;
  if (list.dataset.names === JSON.stringify(names)) return;
  list.dataset.names = JSON.stringify(names);
  list.replaceChildren(...names.map((name, index) => {
    const label = document.createElement("label");
    label.append(Object.assign(document.createElement("input"), { type: "checkbox", name: "solo", value: index + 1 }), ` ${name || `Part ${index + 1}`}`);
    return label;
  }));
}

// `keep` gets the new state. The chosen chord and the scrolling stay, unless the music is another.
async function view(state, fields, done, keep) {
  const answer = await ask("/view", state, fields);
  if (!answer) return;
  const next = { ...state, file: answer.has_file ? state.file : null, piece: new Blob([answer.piece]) };
  const [stays, chosen] = [next.file === states.at(-1)?.file && next.name === states.at(-1).name, current];
  const areas = [".music", "aside", ".timeline"];
  const places = areas.map((area) => document.querySelector(area)).map((area) => [area?.scrollLeft, area?.scrollTop]);
  const hadFocus = byId("stage").contains(document.activeElement);
  keep(next);
  byId("stage").innerHTML = answer.stage;
  load();
  if (stays) areas.forEach((area, index) => document.querySelector(area).scrollTo(...places[index]));
  if (stays && labels[chosen] !== undefined) goTo(chosen);
  if (hadFocus) document.querySelector("aside").focus();
  document.title = `${next.name} · hmidi-bridge`;
  byId("tools").hidden = false;
  byId("undo").hidden = states.length < 2;
  showChosen();
  showParts(answer.parts);
  showWarnings(answer.warnings);
  say(done);
}

function remember(state) {
  states.push(state);
  states.splice(0, states.length - MOST_UNDOS - 1);
}

function step(name, fields, done) {
  return view({ ...states.at(-1), isUnsaved: true }, [["step", name], ...fields], done, remember);
}

// The page works on a copy, since a browser refuses to send a file that has changed on the disk.
async function openFile(chosen) {
  try {
    const file = new File([await chosen.slice(0, Number(document.body.dataset.uploadLimit) + 1).arrayBuffer()], chosen.name);
    await view({ file, name: file.name }, [], `Opened ${file.name}.`, remember);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    say("", `${chosen.name} cannot be read. If it is a folder, choose a file in it.`);
  }
}

function showChosen() {
  const form = byId("correct");
  const row = document.querySelector("tr.current");
  const names = [...document.querySelectorAll("aside th")].map((cell) => cell.textContent);
  const cell = (name) => row?.cells[names.indexOf(name)]?.dataset.text ?? row?.cells[names.indexOf(name)]?.textContent ?? "";
  form.hidden = !labels.length;
  if (row && form.contains(document.activeElement) && playing) return;
  byId("place").textContent = row ? `Measure ${cell("measure")}, beat ${cell("beat")}` : "Choose a chord with a click or ← →";
  for (const name of ["symbol", "numeral"]) form[name].value = form[name].defaultValue = cell(name);
  for (const control of form.elements) control.disabled = !row;
}

function onSubmit(name, act) {
  byId(name).addEventListener("submit", (event) => {
    event.preventDefault();
    act([...new FormData(event.target)], event.target);
  });
}

function onChoice(button, input, act) {
  byId(button).addEventListener("click", () => byId(input).click());
  byId(input).addEventListener("change", ({ target }) => {
    if (target.files.length) act(target.files[0]);
    target.value = "";
  });
}

onChoice("choose", "file", openFile);
onChoice("choose-labels", "labels-file", (file) => step("embed", [["analysis", file]], `Took the labels of ${file.name}.`));
onSubmit("analyze", (fields) => step("analyze", fields, "Analysed. Doubtful rows are red, with a ?."));
onSubmit("reduce", (fields) => {
  byId("solos").open = false;
  step("reduce", fields, "Reduced for piano.");
});
onSubmit("correct", (fields, form) => {
  const changed = fields.filter(([name, value]) => value !== form[name].defaultValue);
  if (changed.length === 1) step("correct", [["section", current], ...changed], "Corrected.");
  else say("", "Change either the symbol or the numeral. The other follows.");
});
onSubmit("download", async (fields) => {
  const state = states.at(-1);
  const answer = await ask("/download", state, fields);
  if (!answer) return;
  const content = answer.encoding === "base64" ? Uint8Array.from(atob(answer.content), (sign) => sign.charCodeAt(0)) : answer.content;
  saveAs(new Blob([content], { type: "application/octet-stream" }), answer.name);
  state.isUnsaved = false;
  showWarnings(answer.warnings);
  say(`Downloaded ${answer.name}.`);
});
byId("show").addEventListener("change", () => view(states.at(-1), [], "", (state) => states.splice(-1, 1, state)));
byId("undo").addEventListener("click", async () => {
  await view(states.at(-2), [], "Undone.", (state) => states.splice(-2, 2, state));
  if (byId("undo").hidden) byId("choose").focus();
});
// The viewer alone only swaps the row. Here the piece itself takes the runner-up.
byId("stage").addEventListener("click", (event) => {
  const row = event.target.closest("[data-other]")?.closest("tr");
  if (!row) return;
  event.stopPropagation();
  goTo(Number(row.dataset.section));
  step("correct", [["section", current], ["runner_up", 1]], "Took the runner-up.");
});
byId("stop").addEventListener("click", () => job?.abort());
document.addEventListener("keydown", (event) => event.key === "Escape" && job?.abort());
document.addEventListener("section", showChosen);
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name !== "drop") return;
    if (event.dataTransfer.files.length === 1) openFile(event.dataTransfer.files[0]);
    else say("", "Drop one file at a time.");
  });
}
addEventListener("beforeunload", (event) => states.at(-1)?.isUnsaved && event.preventDefault());
