// Roman numerals as a textbook prints them: ii65 with its figures in a stack, and viio7 as vii°⁷.
const SIGNS = { b: "♭", "#": "♯", bb: "𝄫", "##": "𝄪" };
const NUMERAL = /(?<=^|[\s/:.])([b#♭♯]{0,2})(VII|VI|IV|V|III|II|I|vii|vi|iv|v|iii|ii|i|Cad|Ger|Fr|It|N)(o|°|ø|%|\/o|\+)?(M|maj)?((?:[b#♭♯]?\d)*)(?=$|[\s/([|]|sus|add|no)/g;

// Plain texts, and for each set of figures a list, from the top.
function typeset(text) {
  const pieces = [];
  let end = 0;
  for (const match of text.matchAll(NUMERAL)) {
    const [whole, accidental, degree, quality = "", major = "", digits] = match;
    const figures = (digits.match(/[b#♭♯]?(?:1[13]|\d)/g) ?? []).map((figure) => figure.replace(/[b#]/, (sign) => SIGNS[sign]));
    // V7b9 is a chord with an alteration, and no inversion.
    const isStack = figures.length < 4 && figures.every((figure, index) => !index || +figure.match(/\d+/) < +figures[index - 1].match(/\d+/));
    const sign = { o: "°", "%": "ø", "/o": "ø" }[quality] ?? quality;
    pieces.push(text.slice(end, match.index) + (SIGNS[accidental] ?? accidental) + degree + (sign === "ø" ? "" : sign));
    const raised = (sign === "ø" ? sign : "") + major;
    if (raised) pieces.push([raised]);
    if (figures.length) pieces.push(isStack ? figures : [figures.join("")]);
    end = match.index + whole.length;
  }
  return [...pieces, text.slice(end)].filter((piece) => piece.length);
}

function stackInHtml(figures) {
  const stack = document.createElement(figures.length > 1 ? "span" : "sup");
  stack.className = "figures";
  stack.append(...figures.map((textContent) => Object.assign(document.createElement("span"), { textContent })));
  return [stack];
}

// SVG cannot stack, so each figure steps back by the width of a digit, which is half of its size.
function stackInSvg(figures, size) {
  const small = (figures.length > 2 ? 0.5 : 0.66) * size;
  const width = (figure = "") => figure.length * 0.5 * small;
  const spans = figures.map((figure, index) => {
    const span = document.createElementNS("http://www.w3.org/2000/svg", "tspan");
    span.textContent = figure;
    span.setAttribute("class", "figure");
    span.setAttribute("font-size", `${small}px`);
    span.setAttribute("dx", index ? -Math.min(width(figures[index - 1]), width(figure)) : 0.03 * size);
    span.setAttribute("dy", index ? 0.8 * small : -0.38 * size);
    return span;
  });
  spans.drop = 0.8 * small * (figures.length - 1) - 0.38 * size;
  return spans;
}

// The text as it is typed stays in data-text.
function setNumerals(element, text = element.textContent) {
  element.dataset.text = text;
  if (!(element instanceof SVGElement)) {
    element.replaceChildren(...typeset(text).flatMap((piece) => (Array.isArray(piece) ? stackInHtml(piece) : piece)));
    return;
  }
  const size = parseFloat(element.getAttribute("font-size")) || 12;
  let drop = 0;
  element.replaceChildren(...typeset(text).flatMap((piece) => {
    const spans = Array.isArray(piece) ? stackInSvg(piece, size) : [document.createElementNS(element.namespaceURI, "tspan")];
    if (!Array.isArray(piece)) spans[0].textContent = piece;
    spans[0].setAttribute("dy", Number(spans[0].getAttribute("dy")) - drop);
    drop = spans.drop ?? 0;
    return spans;
  }));
}

function setAllNumerals() {
  for (const element of document.querySelectorAll(".numeral, [data-other], .harm tspan:not(:has(*))")) {
    if (element.textContent.search(NUMERAL) >= 0) setNumerals(element);
  }
}
