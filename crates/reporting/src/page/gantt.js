// The page's Gantt chart, with the late jobs and the machines' loads. It shares its helpers with report.js.
/* eslint no-unused-vars: [2, {varsIgnorePattern: "showSchedule|startGantt"}] */
"use strict";

/**
 * @typedef {{families: string[], familyOf: number[], processing: number[], setups: number[][]}} SingleMachine
 * @typedef {{times: number[][], noWait: boolean}} FlowShop
 * @typedef {{routes: [number, number][][][]}} JobShop
 * @typedef {{closed: [number, number][][], releases: number[]}} RealShop
 * @typedef {{jobs: string[], dues: (number | null)[] | null, machines: string[], decimals: number, clock: {start: string, seconds: number} | null, work: SingleMachine | FlowShop | JobShop | RealShop}} Shop
 * @typedef {{job: number, row: number, start: number, end: number, time: number, setup: number, setupStart: number}} Slot
 */

const TICK_HOURS = [0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 336, 672, 2184, 8736];
const DEEPEST_ZOOM = 4096;
const MOST_LATE_JOBS = 200;

/** The part of the time that is shown, as shares of the whole. */
let zoom = { middle: 0.5, width: 1 };
/** @type {{shop: Shop, slots: Slot[], end: number, last: Map<number, Slot>} | null} */
let shown = null;

/** A real shop's packed times, or the earliest schedule of any other's sequence. @param {Shop} shop @param {string} packed @returns {Slot[]} */
function schedule({ jobs, machines, work }, packed) {
  if ("closed" in work) {
    return packed.split(" ").map((slot) => {
      const [job, row = 0, start = 0, time = 0, setup = 0, pause = 0, setupPause = 0] = slot.split(",").map((digits) => parseInt(digits, 16));
      return { job, row, start, end: start + time + pause, time, setup, setupStart: start - setup - setupPause };
    });
  }
  const indices = Array.from(packed, (letter) => letter.codePointAt(0) ?? 0).map((code) => code - (code < 128 ? 63 : code < 0x10000 ? 0x100 : 0x10000));
  const [jobFree, done, machineFree] = [jobs.map(() => 0), jobs.map(() => 0), machines.map(() => 0)];
  /** @param {number} job @param {number} machine @param {number} time @param {number} setup @param {number} row */
  const place = (job, machine, time, setup = 0, row = machine) => {
    const start = Math.max(jobFree[job], machineFree[machine] + setup);
    jobFree[job] = machineFree[machine] = start + time;
    return { job, row, start, end: start + time, time, setup, setupStart: start - setup };
  };
  return indices.flatMap((job, position) => {
    if ("routes" in work) {
      const machine = indices[position + 1];
      return position % 2 ? [] : [place(job, machine, work.routes[job][done[job]++].find((choice) => choice[0] === machine)?.[1] ?? 0)];
    }
    if ("setups" in work) {
      const family = work.familyOf[job];
      return [place(job, 0, work.processing[job], position ? work.setups[work.familyOf[indices[position - 1]]][family] : 0, family)];
    }
    let lead = 0;
    for (const [machine, time] of work.noWait ? work.times[job].entries() : []) {
      jobFree[job] = Math.max(jobFree[job], machineFree[machine] - lead);
      lead += time;
    }
    return work.times[job].map((time, machine) => place(job, machine, time));
  });
}

/** Dates have no time zone, so they are counted as UTC. @param {{start: string}} clock */
const startInSeconds = ({ start }) => Date.parse(`${start.replace(" ", "T")}Z`) / 1000;

/** A time in the user's units as a date, or as a number if there is no clock. @param {Shop} shop @param {number} time @param {Intl.DateTimeFormatOptions} parts */
function spellTime({ clock }, time, parts = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" }) {
  if (!clock) return numeral(time);
  const key = Object.keys(parts).join();
  if (!dateFormats.has(key)) dateFormats.set(key, new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", weekday: "short", ...parts }));
  return dateFormats.get(key).format(1000 * (startInSeconds(clock) + 60 * Math.round((time * clock.seconds) / 60))).replaceAll(",", "");
}
const dateFormats = new Map();

/** @param {Shop} shop @param {number} time In the user's units. */
const spellLength = ({ clock }, time) => (clock ? `${numeral(Math.round((time * clock.seconds) / 360) / 10)} h` : numeral(time));

/** Draws the time axis, and returns where a time lies on it. @param {Shop} shop @param {number} low @param {number} high @param {number[]} box */
function drawTimeAxis(shop, low, high, [left, right, bottom]) {
  const x = scale(low, high, left, right, 75);
  /** @type {(tick: number) => string} */
  let spell = numeral;
  if (shop.clock) {
    const { seconds } = shop.clock;
    const least = ((high - low) * seconds * 85) / (right - left);
    const step = TICK_HOURS.map((hours) => hours * 3600).find((step) => step >= least) ?? least;
    // 5 January 1970 was a Monday.
    const offset = startInSeconds(shop.clock) - 4 * 86400;
    const first = Math.ceil((low * seconds + offset) / step);
    x.ticks = Array.from({ length: 40 }, (_, index) => ((first + index) * step - offset) / seconds).filter((tick) => tick <= high);
    spell = (tick) => spellTime(shop, tick, step < 86400 ? { hour: "2-digit", minute: "2-digit" } : { day: "numeric", month: "short" });
  }
  drawAcross(byId("gantt"), x, bottom, shop.clock ? `from ${spellTime(shop, low)}` : "time", (left + right) / 2, spell);
  return x.at;
}

/** @param {Slot} slot */
const lateness = (slot) => (shown?.last.get(slot.job) === slot ? Math.max(0, slot.end - (shown.shop.dues?.[slot.job] ?? Infinity)) : 0);

function drawGantt() {
  if (!shown) return;
  const { shop, slots, end } = shown;
  const { jobs, machines, work } = shop;
  const [svg, unit] = [byId("gantt"), 10 ** shop.decimals];
  const families = "families" in work && work.families.length > 1 ? work.families : null;
  const rows = (families ? [...families, "setup"] : machines).map((name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name));
  const turn = new Map([...shown.last.keys()].map((job, place) => [job, place]));
  const [width, height] = [Math.max(byId("explorer").clientWidth, 640), rows.length > 12 ? 22 : 32];
  const [left, bottom] = [14 + 8 * Math.max(...rows.map((name) => name.length)), 6 + height * rows.length];
  const [low, high] = [-0.5, 0.5].map((side) => end * (zoom.middle + side * zoom.width));
  clear(svg, width, bottom + 44);
  const at = drawTimeAxis(shop, low / unit, high / unit, [left, width - 22, bottom]);
  const x = (/** @type {number} */ time) => at(Math.min(high, Math.max(low, time)) / unit);
  rows.forEach((name, row) => draw(svg, "text", { x: left - 6, y: 10 + height * (row + 0.5), "text-anchor": "end" }, name));
  /** @param {number} row @param {number} start @param {number} end @param {string} label @param {Record<string, string | number>} style */
  const bar = (row, start, end, label, style) => {
    const box = { x: x(start), y: 9 + height * row, width: x(end) - x(start), height: height - 6 };
    if (end >= low && start <= high) draw(draw(svg, "rect", { ...box, ...style }), "title", {}, `${label}: ${spellTime(shop, start / unit)} to ${spellTime(shop, end / unit)}`);
    return box;
  };
  const begun = new Set();
  for (const slot of slots) {
    const [name, shade, isLate] = [jobs[slot.job], families ? slot.row % 8 : (turn.get(slot.job) ?? 0), lateness(slot) > 0];
    if (slot.setup > 0) bar(families ? rows.length - 1 : slot.row, slot.setupStart, slot.start, "setup", { fill: "#666" });
    const style = { "data-job": slot.job, fill: COLOURS[shade % 8], "fill-opacity": [0.55, 0.28, 0.72][Math.floor(shade / 8) % 3], stroke: isLate ? "#1c2228" : "#fff", "stroke-width": isLate ? 1.2 : 0.5 };
    const box = bar(slot.row, slot.start, slot.end, isLate ? `${name} (late)` : name, style);
    if (box.width > 7.5 * name.length + 2 && slot.end - slot.start === slot.time) draw(svg, "text", { x: box.x + box.width / 2, y: box.y + box.height / 2 + 4, "text-anchor": "middle", "font-size": 12 }, name);
    const release = "releases" in work && !begun.has(slot.job) ? work.releases[slot.job] : 0;
    if (release > low && release < high) draw(svg, "path", { class: "release", "data-job": slot.job, d: `M${x(release) - 4} ${box.y - 4}h8l-4 7z` });
    begun.add(slot.job);
  }
  // Over the bars, so that a pause shows as a pale stretch of its operation.
  const shades = ("closed" in work ? work.closed : []).flatMap((spans, row) => spans.map(([from, to]) => `M${x(from)} ${6 + height * row}H${x(to)}v${height}H${x(from)}z`));
  draw(svg, "path", { class: "closed", d: shades.join("") });
  Object.assign(byId("pan"), { disabled: zoom.width === 1, value: String(zoom.width < 1 ? (zoom.middle - zoom.width / 2) / (1 - zoom.width) : 0) });
}

/** @param {string} id @param {string[][]} rows */
function fillTable(id, rows) {
  const body = /** @type {HTMLTableElement} */ (byId(id)).tBodies[0];
  body.replaceChildren();
  for (const texts of rows) {
    const row = body.insertRow();
    for (const text of texts) row.insertCell().textContent = text;
  }
  byId(id).closest("details")?.toggleAttribute("hidden", !rows.length);
}

/** @param {Shop} shop @param {Slot[]} slots @param {number} end */
function showLoads(shop, slots, end) {
  const { machines, work } = shop;
  const sums = machines.map(() => ({ time: 0, setup: 0 }));
  for (const slot of slots) {
    const sum = sums[machines.length > 1 ? slot.row : 0];
    sum.time += slot.time;
    sum.setup += slot.setup;
  }
  const length = (/** @type {number} */ time) => spellLength(shop, time / 10 ** shop.decimals);
  /** @param {number} machine */
  const open = (machine) => ("closed" in work ? work.closed[machine] : []).reduce((left, [from, to]) => left - Math.min(to, end) + Math.min(from, end), end);
  fillTable("loads", sums.map(({ time, setup }, machine) => [machines[machine], length(time), length(setup), `${Math.round((100 * (time + setup)) / (open(machine) || 1))}%`]));
}

/** @param {Shop} shop @param {string} packed */
function showSchedule(shop, packed) {
  const slots = schedule(shop, packed);
  const [end, unit] = [slots.reduce((end, slot) => Math.max(end, slot.end), 1), 10 ** shop.decimals];
  shown = { shop, slots, end, last: new Map(slots.map((slot) => [slot.job, slot])) };
  const late = slots.filter(lateness).sort((a, b) => lateness(b) - lateness(a));
  /** @param {Slot} slot */
  const row = (slot) => [shop.jobs[slot.job], spellTime(shop, (slot.end - lateness(slot)) / unit), spellTime(shop, slot.end / unit), spellLength(shop, lateness(slot) / unit)];
  fillTable("late", late.slice(0, MOST_LATE_JOBS).map(row));
  byId("late-count").textContent = `${late.length}${late.length > MOST_LATE_JOBS ? `, of which the ${MOST_LATE_JOBS} latest are listed` : ""}`;
  showLoads(shop, slots, end);
  drawGantt();
  const keys = [late.length && "A dark border marks the end of a late job.", "closed" in shop.work && "Dark grey is a setup, light grey closed time, and a triangle a release."];
  byId("sequence").textContent = [...keys.filter(Boolean), `Jobs in order: ${[...shown.last.keys()].slice(0, 300).map((job) => shop.jobs[job]).join(", ")}${shown.last.size > 300 ? "…" : ""}`].join(" ");
}

/** @param {number} width @param {number} middle */
function zoomTo(width, middle = zoom.middle) {
  const kept = Math.min(1, Math.max(1 / DEEPEST_ZOOM, width));
  zoom = { width: kept, middle: Math.min(1 - kept / 2, Math.max(kept / 2, middle)) };
  drawGantt();
}

function startGantt() {
  const svg = byId("gantt");
  byId("zoom-in").addEventListener("click", () => zoomTo(zoom.width / 2));
  byId("zoom-out").addEventListener("click", () => zoomTo(zoom.width * 2));
  byId("pan").addEventListener("input", () => zoomTo(zoom.width, zoom.width / 2 + Number(picker("pan").value) * (1 - zoom.width)));
  svg.addEventListener("dblclick", (event) => zoomTo(zoom.width / 3, zoom.middle + zoom.width * ((event.clientX - svg.getBoundingClientRect().left) / svg.clientWidth - 0.5)));
  /** @param {string | null} job */
  const light = (job) => {
    svg.querySelectorAll(".lit").forEach((part) => part.classList.remove("lit"));
    svg.querySelectorAll(`[data-job="${job}"]`).forEach((part) => part.classList.add("lit"));
    svg.classList.toggle("following", job !== null);
  };
  svg.addEventListener("mouseover", (event) => light(/** @type {Element} */ (event.target).getAttribute("data-job")));
  svg.addEventListener("mouseleave", () => light(null));
}

