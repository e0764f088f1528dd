// The plot of the fronts. Opening a solution sends the document a `solution` event.
/* exported startCharts, showViews, offerLimits, openOption */

/**
 * @typedef {{algorithm: number, run: string | null, total: number, points: [number, number[], string, string][]}} Front
 * @typedef {{name: string, shop: Shop | null, reference: number[][], series: Front[], open: number | null, standing?: string, axes: string[], plot: string}} View
 * @typedef {{front: Front, index: number, values: number[], packed: string, words: string, x: number, y: number, mark: SVGElement}} Solution
 */

/** @typedef {[{objectives: string[], algorithms: string[]}, View[]]} ChartData */

let [{ objectives, algorithms }, views] = /** @type {ChartData} */ ([{ objectives: [], algorithms: [] }, []]);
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
  byId("front-files").hidden = !plot || (!hasTwoAxes && view().open === null);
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
  // A page that fetches its schedules keeps the last one in place until the next has come.
  if (solution?.packed || !solution || !shop || view().open === null) byId("schedule").hidden = !(solution?.packed && shop);
  if (!solution) return;
  opened = solution;
  ring("opened", solution, 9);
  byId("values").textContent = byId("schedule-title").textContent = describe(solution);
  byId("words").textContent = solution.words;
  if (solution.packed && shop) showSchedule(shop, solution.packed);
  document.dispatchEvent(new CustomEvent("solution", { detail: solution.index }));
}

/** @param {string} id @param {string[]} names @param {number} chosen @param {boolean} isShown */
function fillPicker(id, names, chosen, isShown) {
  picker(id).replaceChildren(...names.map((name, index) => new Option(name, String(index), false, index === chosen)));
  picker(id).closest("label")?.toggleAttribute("hidden", !isShown);
}

/** Offers the objectives of the chosen instance, unless those are on offer already. */
function offerAxes() {
  const names = ownObjectives();
  if (Array.from(picker("across").options, (option) => option.text).join() === names.join()) return;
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

/** Shows other fronts. A plan opens with one of its options. @param {ChartData} data @param {number | null} option */
function showViews(data, option = data[1][0].open) {
  [{ objectives, algorithms }, views] = data;
  fillPicker("instance", views.map(({ name }) => name), 0, views[0].open === null);
  offerAxes();
  byId("algorithms").replaceChildren();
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
  byId("explorer").hidden = false;
  opened = option === null ? null : { front: views[0].series[0], index: option };
  drawFront();
}

/** Opens an option of a plan, and takes its schedule from `data` if that is given. @param {number} index @param {ChartData} [data] */
function openOption(index, data) {
  const solution = solutions.find((own) => own.front.algorithm === 0 && own.index === index);
  if (solution && data) {
    solution.packed = solution.front.points[index][2] = data[1][0].series[0].points[index][2];
    view().shop = data[1][0].shop;
  }
  openSolution(solution);
}

function startCharts() {
  startGantt();
  picker("instance").addEventListener("change", offerAxes);
  for (const id of ["instance", "across", "up"]) picker(id).addEventListener("change", drawFront);
  for (const [type, act] of Object.entries({ mousemove: pointAt, click: openSolution })) {
    byId("front").addEventListener(type, (event) => {
      const solution = nearest(/** @type {MouseEvent} */ (event));
      if (solution) act(solution);
    });
  }
  addEventListener("resize", () => {
    const width = byId("fronts").clientWidth;
    if (width && byId("front").getAttribute("width") !== String(width)) drawFront();
  });
}
