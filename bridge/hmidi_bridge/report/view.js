// Notes are [start, length, MIDI note, velocity] and cues [start, section], in seconds and in order.
// A recording also has [start, measure] for each measure that it plays.
let notes = [], cues = [], measures = [], labels = [], length = 0;
let button = null;
const AHEAD = 0.4;
let current = -1;
let currentMeasure = -1;
let position = 0;
let playing = null;
let audio = null;

// Takes up what the stage holds now.
function load() {
  if (playing) pause();
  ({ notes, cues, measures, labels, length } = JSON.parse(document.getElementById("data").textContent));
  [current, currentMeasure, position] = [-1, -1, 0];
  button = document.getElementById("play");
  button.addEventListener("click", () => (playing ? pause() : play()));
  setAllNumerals();
}

function saveAs(blob, name) {
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name }).click();
}

function show(section, scroll) {
  if (section === current) return;
  current = section;
  document.querySelectorAll(".current").forEach((element) => element.classList.remove("current"));
  const members = document.querySelectorAll(`[data-section="${section}"]`);
  members.forEach((element) => element.classList.add("current"));
  setNumerals(document.getElementById("now"), labels[section] ?? "");
  document.dispatchEvent(new Event("section"));
  for (const area of scroll ? [".timeline", "aside", ...(measures.length ? [] : [".music"])] : []) {
    const block = area === ".timeline" ? "nearest" : "center";
    const target = document.querySelector(`${area} .current`);
    if (target && !isInside(target, document.querySelector(area))) target.scrollIntoView({ block, inline: "center" });
  }
}

function showMeasure() {
  const measure = measures.findLast(([start]) => start <= position + 0.06)?.[1] ?? -1;
  if (measure === currentMeasure) return;
  currentMeasure = measure;
  document.querySelector(".sounding")?.classList.remove("sounding");
  const box = document.querySelector(`[data-measure="${measure}"]`);
  box?.classList.add("sounding");
  if (box && !isInside(box, document.querySelector(".music"))) box.scrollIntoView({ block: "center" });
}

function isInside(element, area) {
  const [inner, outer] = [element, area].map((each) => each.getBoundingClientRect());
  return inner.top >= outer.top && inner.bottom <= outer.bottom && inner.left >= outer.left && inner.left < outer.right - 40;
}

function sound([start, seconds, midi, velocity]) {
  const at = playing.origin + start;
  const tone = new OscillatorNode(audio, { type: "triangle", frequency: 440 * 2 ** ((midi - 69) / 12) });
  const envelope = new GainNode(audio, { gain: 0 });
  envelope.gain.setTargetAtTime(velocity / 900, at, 0.006);
  envelope.gain.setTargetAtTime(velocity / 2500, at + Math.min(0.03, seconds), 0.5);
  envelope.gain.setTargetAtTime(0, at + seconds, 0.03);
  tone.connect(envelope).connect(playing.output);
  tone.start(at);
  tone.stop(at + seconds + 0.2);
}

function advance() {
  position = audio.currentTime - playing.origin;
  while (playing.next < notes.length && notes[playing.next][0] < position + AHEAD) sound(notes[playing.next++]);
  const cue = cues.findLast(([start]) => start <= position + 0.06);
  show(cue ? cue[1] : -1, true);
  showMeasure();
  if (position > length + 0.3) {
    pause();
    position = 0;
  }
}

function play() {
  audio ??= new AudioContext();
  audio.resume();
  const output = new DynamicsCompressorNode(audio);
  output.connect(audio.destination);
  const next = notes.findIndex(([start]) => start >= position - 0.001);
  playing = { output, next: next < 0 ? notes.length : next, origin: audio.currentTime + 0.05 - position };
  playing.timer = setInterval(advance, 40);
  button.textContent = "Pause";
}

function pause() {
  clearInterval(playing.timer);
  playing.output.disconnect();
  playing = null;
  button.textContent = "Play";
}

function goTo(section, start = cues.find((cue) => cue[1] === section)?.[0]) {
  const wasPlaying = playing;
  if (playing) pause();
  position = start ?? position;
  show(section, true);
  showMeasure();
  if (wasPlaying) play();
}

document.addEventListener("click", (event) => {
  const target = event.target.closest("[data-section]");
  const measure = Number(event.target.closest("[data-measure]")?.dataset.measure);
  const start = measures.find((cue) => cue[1] === measure)?.[0];
  if (target) goTo(Number(target.dataset.section));
  else if (start !== undefined) goTo(cues.findLast((cue) => cue[0] <= start)?.[1] ?? -1, start);
});
document.addEventListener("keydown", (event) => {
  if (!button || event.target.matches("input, select") || event.altKey || event.ctrlKey || event.metaKey) return;
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step && labels[current + step] !== undefined) goTo(current + step);
  else if (event.key === " " && !event.target.matches("button, summary")) button.click();
  else return;
  event.preventDefault();
});
if (document.getElementById("data")) load();
