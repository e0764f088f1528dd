// What the fronts and the Gantt chart draw with. Users' names reach a page only as text nodes.
/* exported byId, picker, drawMark, scale, padded, clear, drawAcross */
"use strict";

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
