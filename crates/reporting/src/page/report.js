// The interactive view of the report page. Users' names reach the page only as text nodes.

/**
 * @typedef {{algorithm: number, run: string | null, total: number, points: [number, number[], string, string][]}} Front
 * @typedef {{name: string, shop: Shop | null, reference: number[][], series: Front[], open: number | null, standing?: string, axes: string[], plot: string}} View
 * @typedef {{front: Front, index: number, values: number[], packed: string, words: string, x: number, y: number, mark: SVGElement}} Solution
 */

const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#882255", "#999933", "#222222"];
const MARKERS = [
  "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  "M-4-4h8v8h-8z",
  "M0-6L5.2 3H-5.2z",
  "M0-5.8L5.8 0L0 5.8L-5.8 0z",
  "M0 6L5.2-3H-5.2z",
  "M0-6.7L1.6-2.2L6.4-2.1L2.6 .8L3.9 5.4L0 2.7L-3.9 5.4L-2.6 .8L-6.4-2.1L-1.6-2.2z",
  "M-1.5-5.7h3v4.2h4.2v3h-4.2v4.2h-3v-4.2h-4.2v-3h4.2z",
  "M-5-3l2-2l3 3l3-3l2 2l-3 3l3 3l-2 2l-3-3l-3 3l-2-2l3-3z",
];

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const picker = (id) => /** @type {HTMLSelectElement} */ (byId(id));
/** @param {number} value */
const numeral = (value) => String(Number.isInteger(value) ? value : Number(value.toPrecision(10)));

/** @type {[{objectives: string[], algorithms: string[]}, View[]]} */
const [{ objectives, algorithms }, views] = JSON.parse(byId("data").textContent ?? "");
/** @type {Set<number>} */
const switchedOff = new Set();
/** @type {Solution[]} */
let solutions = [];
/** @type {{front: Front, index: number} | null} */
let opened = null;
/** @type {(values: number[]) => boolean} */
let isWithinLimits = () => true;

const view = () => views[picker("instance").selectedIndex];
/** An instance with fewer objectives has the first of them. */
const ownObjectives = () => objectives.slice(0, view().series[0]?.points[0]?.[1].length);

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function draw(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

/** @param {Element} parent @param {number} algorithm @param {number} x @param {number} y */
function drawMark(parent, algorithm, x, y) {
  const colour = COLOURS[algorithm % COLOURS.length];
  const fill = Math.floor(algorithm / MARKERS.length) % 2 ? "#fff" : colour;
  return draw(parent, "path", { d: MARKERS[algorithm % MARKERS.length], fill, stroke: colour, transform: `translate(${x} ${y})` });
}

/**
 * Maps `low..high` onto `from..to`, with round ticks about `spacing` pixels apart.
 * @param {number} low @param {number} high @param {number} from @param {number} to @param {number} spacing
 */
function scale(low, high, from, to, spacing) {
  const rough = ((high - low) * spacing) / Math.abs(to - from);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const ticks = Array.from({ length: 30 }, (_, index) => (Math.ceil(low / step) + index) * step).filter((tick) => tick <= high);
  return { ticks, at: (/** @type {number} */ value) => from + ((value - low) / (high - low)) * (to - from) };
}

/** @param {number[]} values @returns {[number, number]} */
function padded(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const margin = (high - low) * 0.05 || Math.max(1, Math.abs(low) / 100);
  return [low - margin, high + margin];
}

/** @param {Element} svg @param {number} width @param {number} height */
function clear(svg, width, height) {
  svg.replaceChildren();
  for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) svg.setAttribute(name, String(value));
}

/**
 * @param {Element} svg @param {ReturnType<typeof scale>} x @param {number} bottom @param {string} label @param {number} middle
 * @param {(tick: number) => string} spell
 */
function drawAcross(svg, x, bottom, label, middle, spell = numeral) {
  for (const tick of x.ticks) {
    draw(svg, "line", { class: "grid", x1: x.at(tick), x2: x.at(tick), y1: 6, y2: bottom });
    draw(svg, "text", { x: x.at(tick), y: bottom + 16, "text-anchor": "middle" }, spell(tick));
  }
  draw(svg, "text", { x: middle, y: bottom + 36, "text-anchor": "middle" }, label);
}

/** @param {Solution} solution */
function describe({ front, index, values }) {
  const name = algorithms[front.algorithm];
  const option = `option ${index + 1}${index === view().open ? ` (${view().standing})` : ""}`;
  const who = front.run !== null ? `${name}, run ${front.run}` : front.algorithm === 0 ? option : name;
  return `${who}: ${values.map((value, objective) => `${objectives[objective]} ${numeral(value)}`).join(", ")}`;
}

function drawFront() {
  const { reference, series } = view();
  const [svg, across, up] = [byId("front"), picker("across").selectedIndex, picker("up").selectedIndex];
  const shown = series.filter((front) => !switchedOff.has(front.algorithm));
  const all = [...reference, ...shown.flatMap((front) => front.points.map((point) => point[1]))];
  const width = byId("fronts").clientWidth;
  // A plan's Gantt chart should begin on the first screen too.
  const bottom = Math.min(view().open === null ? 380 : 240, width * 0.85);
  const hasTwoAxes = ownObjectives().length > 1;
  const y = hasTwoAxes ? scale(...padded(all.map((values) => values[up])), bottom, 6, 45) : scale(-1, shown.length, 6, bottom, 45);
  const left = hasTwoAxes ? 30 + 8 * Math.max(...y.ticks.map((tick) => numeral(tick).length), 1) : 12;
  const x = scale(...padded(all.map((values) => values[across])), left, width - 18, 75);
  clear(svg, width, bottom + 44);
  drawAcross(svg, x, bottom, view().axes[across] ?? objectives[across], (left + width) / 2);
  if (hasTwoAxes) {
    for (const tick of y.ticks) {
      draw(svg, "line", { class: "grid", x1: left, x2: width - 18, y1: y.at(tick), y2: y.at(tick) });
      draw(svg, "text", { x: left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, numeral(tick));
    }
    draw(svg, "text", { transform: `translate(13 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, view().axes[up] ?? objectives[up]);
    const steps = reference.map((values, index) => {
      const [px, py] = [x.at(values[across]), y.at(values[up])];
      return values.length > 2 ? `M${px - 1} ${py}h2` : index ? `H${px}V${py}` : `M${px} ${py}`;
    });
    draw(svg, "path", { d: steps.join(""), fill: "none", stroke: "#9a9a9a", "stroke-width": 2 });
  }
  draw(svg, "rect", { x: left, y: 6, width: width - 18 - left, height: bottom - 6, fill: "none", stroke: "#56606b" });
  solutions = shown.flatMap((front, row) =>
    front.points.map(([index, values, packed, words]) => {
      const [px, py] = [x.at(values[across]), y.at(hasTwoAxes ? values[up] : row)];
      if (!hasTwoAxes) draw(svg, "text", { x: px + (px > width / 2 ? -12 : 12), y: py + 4, "text-anchor": px > width / 2 ? "end" : "start" }, algorithms[front.algorithm]);
      return { front, index, values, packed, words, x: px, y: py, mark: drawMark(svg, front.algorithm, px, py) };
    }),
  );
  solutions.forEach((solution, place) => {
    const attributes = { class: solution.front.algorithm || isWithinLimits(solution.values) ? "point" : "point dim", role: "button", tabindex: place ? "-1" : "0", "aria-label": describe(solution) };
    for (const [name, value] of Object.entries(attributes)) solution.mark.setAttribute(name, value);
    solution.mark.addEventListener("focus", () => pointAt(solution));
    solution.mark.addEventListener("keydown", (event) => onKey(event, place));
  });
  draw(svg, "circle", { id: "opened", class: "ring", r: 0 });
  draw(svg, "circle", { id: "pointed", class: "ring", r: 0, "stroke-dasharray": "3 2" });
  const isThinned = shown.some((front) => front.points.length < front.total);
  byId("hint").textContent = [
    view().open === null ? "Each algorithm's median run, over the reference front in grey." : "",
    `Point at a solution for its values${view().shop ? ", and click it for its Gantt chart" : ""}.`,
    "From the keyboard: Tab into the plot, then the arrow keys and Enter.",
    isThinned ? "To keep the page small it holds an even sample of each front; the CSV files have every point." : "",
  ].join(" ");
  byId("values").textContent = "";
  const plot = view().plot.split("/").map(encodeURIComponent).join("/");
  byId("front-files").querySelectorAll("a").forEach((link) => link.setAttribute("href", `${plot}.${link.text.toLowerCase()}`));
  byId("front-files").hidden = !hasTwoAxes && view().open === null;
  openSolution(solutions.find((solution) => solution.front === opened?.front && solution.index === opened.index));
}

/** @param {string} id @param {Solution} solution @param {number} radius */
function ring(id, { x, y }, radius) {
  for (const [name, value] of Object.entries({ cx: x, cy: y, r: radius })) byId(id).setAttribute(name, String(value));
}

/** @param {Solution} solution */
function pointAt(solution) {
  byId("values").textContent = describe(solution) + (solution.words && ` (${solution.words})`);
  ring("pointed", solution, 12);
}

/** Left and right go along a front, up and down to the next algorithm. @param {KeyboardEvent} event @param {number} place */
function onKey(event, place) {
  const { front, mark } = solutions[place];
  const first = solutions.findIndex((other) => other.front === front);
  /** @type {Record<string, number>} */
  const targets = { ArrowLeft: place - 1, ArrowRight: place + 1, ArrowUp: first - 1, ArrowDown: first + front.points.length, Home: 0, End: solutions.length - 1 };
  const next = solutions[targets[event.key]];
  if (event.key === "Enter" || event.key === " ") openSolution(solutions[place]);
  else if (!(event.key in targets)) return;
  event.preventDefault();
  if (!next) return;
  mark.setAttribute("tabindex", "-1");
  next.mark.setAttribute("tabindex", "0");
  next.mark.focus();
}

/** The solution under the pointer, or one near enough for a finger. @param {MouseEvent} event */
function nearest(event) {
  const box = byId("front").getBoundingClientRect();
  const distance = (/** @type {Solution} */ { x, y }) => Math.hypot(event.clientX - box.left - x, event.clientY - box.top - y);
  return solutions.find((solution) => solution.mark === event.target) ?? solutions.filter((solution) => distance(solution) < 30).sort((a, b) => distance(a) - distance(b))[0];
}

/** @param {Solution | undefined} solution */
function openSolution(solution) {
  const { shop } = view();
  byId("schedule").hidden = !(solution?.packed && shop);
  if (!solution) return;
  opened = solution;
  ring("opened", solution, 9);
  byId("values").textContent = byId("schedule-title").textContent = describe(solution);
  byId("words").textContent = solution.words;
  if (solution.packed && shop) showSchedule(shop, solution.packed);
}

/** @param {string} id @param {string[]} names @param {number} chosen @param {boolean} isShown */
function fillPicker(id, names, chosen, isShown) {
  picker(id).replaceChildren(...names.map((name, index) => new Option(name, String(index), false, index === chosen)));
  picker(id).closest("label")?.toggleAttribute("hidden", !isShown);
}

/** Offers the objectives of the chosen instance, unless those are on offer already. */
function offerAxes() {
  const names = ownObjectives();
  if (picker("across").length === names.length) return;
  fillPicker("across", names, 0, names.length > 2);
  fillPicker("up", names, Math.min(1, names.length - 1), names.length > 2);
}

/** A slider for each objective of a plan. It dims the options past it, and opens the most even of the rest. */
function offerLimits() {
  const options = views[0].reference;
  const levels = objectives.map((_, axis) => [...new Set(options.map((values) => values[axis]))].sort((a, b) => a - b));
  const limits = levels.map((values) => values[values.length - 1]);
  /** @param {Solution} solution */
  const worstShare = ({ values }) => Math.max(...levels.map((all, axis) => (values[axis] - all[0]) / (all[all.length - 1] - all[0] || 1)));
  isWithinLimits = (values) => values.every((value, axis) => value <= limits[axis]);
  levels.forEach((values, axis) => {
    const label = byId("limits").appendChild(document.createElement("label"));
    const last = String(values.length - 1);
    label.append(objectives[axis]);
    const slider = label.appendChild(Object.assign(document.createElement("input"), { type: "range", max: last, value: last }));
    const shown = label.appendChild(Object.assign(document.createElement("span"), { textContent: numeral(limits[axis]) }));
    slider.addEventListener("input", () => {
      limits[axis] = values[Number(slider.value)];
      shown.textContent = numeral(limits[axis]);
      const kept = solutions.filter((solution) => solution.front.algorithm === 0 && isWithinLimits(solution.values));
      opened = kept.sort((a, b) => worstShare(a) - worstShare(b))[0] ?? null;
      drawFront();
      if (!opened) byId("values").textContent = "No option keeps these limits.";
    });
  });
  byId("limits").hidden = false;
}

function startExplorer() {
  startGantt();
  if (views[0].open !== null && views[0].reference.length > 2) offerLimits();
  fillPicker("instance", views.map(({ name }) => name), 0, views[0].open === null);
  offerAxes();
  picker("instance").addEventListener("change", offerAxes);
  for (const id of ["instance", "across", "up"]) picker(id).addEventListener("change", drawFront);
  algorithms.forEach((name, algorithm) => {
    const label = byId("algorithms").appendChild(document.createElement("label"));
    const box = label.appendChild(Object.assign(document.createElement("input"), { type: "checkbox", checked: true }));
    drawMark(draw(label, "svg", { width: 16, height: 16, "aria-hidden": "true" }), algorithm, 8, 8);
    label.append(name);
    box.addEventListener("change", () => {
      switchedOff[box.checked ? "delete" : "add"](algorithm);
      drawFront();
    });
  });
  byId("algorithms").hidden = algorithms.length < 2;
  for (const [type, act] of Object.entries({ mousemove: pointAt, click: openSolution })) {
    byId("front").addEventListener(type, (event) => {
      const solution = nearest(/** @type {MouseEvent} */ (event));
      if (solution) act(solution);
    });
  }
  byId("explorer").hidden = false;
  opened = views[0].open === null ? null : { front: views[0].series[0], index: views[0].open };
  drawFront();
  addEventListener("resize", () => byId("fronts").clientWidth && drawFront());
}

/** Shows the panel of one indicator at a time. */
function startIndicators() {
  const panels = Array.from(document.querySelectorAll(".panel"));
  const choices = Array.from(byId("indicator").querySelectorAll("input"));
  const show = () => panels.forEach((panel, index) => panel.classList.toggle("unchosen", !choices[index].checked));
  byId("indicator").addEventListener("change", show);
  byId("indicator").hidden = false;
  show();
}

// Tables start open, so that they show without JavaScript; on paper they open again.
const folded = Array.from(document.querySelectorAll("details.folded"));
folded.forEach((details) => details.removeAttribute("open"));
addEventListener("beforeprint", () => folded.forEach((details) => details.setAttribute("open", "")));
if (views.length) startExplorer();
if (byId("indicator")) startIndicators();
