// The page's Gantt chart, with the late jobs and the machines' loads. It shares its helpers with report.js.
/* eslint no-unused-vars: [2, {varsIgnorePattern: "showSchedule|startGantt"}] */
"use strict";

/**
 * @typedef {{families: string[], familyOf: number[], processing: number[], setups: number[][]}} SingleMachine
 * @typedef {{times: number[][], noWait: boolean}} FlowShop
 * @typedef {{routes: [number, number][][][]}} JobShop
 * @typedef {{closed: [number, number][][], releases: number[], deadlines: (number | null)[]}} RealShop
 * @typedef {{jobs: string[], dues: (number | null)[] | null, machines: string[], resources: string[], prefix: string, steps: string[][] | null, dueOnDays: number[], unit: string | null, decimals: number, clock: {start: string, seconds: number} | null, work: SingleMachine | FlowShop | JobShop | RealShop}} Shop
 * @typedef {{job: number, row: number, start: number, end: number, time: number, setup: number, setupStart: number, isPinned?: boolean, crew?: number[]}} Slot
 */

const TICK_HOURS = [0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 336, 672, 2184, 8736];
const DEEPEST_ZOOM = 4096;
const MOST_LATE_JOBS = 200;
/** The sizes of a bar's label, from the usual one down to the least that can be read. */
const LABEL_SIZES = [12, 10.5, 9];

/** The part of the time that is shown, as shares of the whole. */
let zoom = { middle: 0.5, width: 1 };
/** @type {{shop: Shop, slots: Slot[], end: number, last: Map<number, Slot>} | null} */
let shown = null;

/** A real shop's packed times, or the earliest schedule of any other's sequence. @param {Shop} shop @param {string} packed @returns {Slot[]} */
function schedule({ jobs, machines, work }, packed) {
  if ("closed" in work) {
    return packed.split(" ").map((slot) => {
      const [job, row = 0, start = 0, time = 0, setup = 0, pause = 0, setupPause = 0, pin = 0, ...crew] = slot.split(",").map((digits) => parseInt(digits, 16));
      return { job, row, start, end: start + time + pause, time, setup, setupStart: start - setup - setupPause, isPinned: pin > 0, crew };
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

/** A time by which a job should end. Midnight can stand for the day that it ends. @param {Shop} shop @param {number} time @param {boolean} mayBeDay */
function spellLimit(shop, time, mayBeDay) {
  const { clock } = shop;
  const isDay = clock && mayBeDay && Math.round((startInSeconds(clock) + time * clock.seconds) / 60) % 1440 === 0;
  return isDay ? spellTime(shop, time - 3600 / clock.seconds, { day: "numeric", month: "short" }) : spellTime(shop, time);
}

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
  drawAcross(byId("gantt"), x, bottom, shop.clock ? `date and time, from ${spellTime(shop, low)}` : shop.unit ? `time (${shop.unit})` : "time", (left + right) / 2, spell);
  return x.at;
}

/** @param {Slot} slot */
const lateness = (slot) => (shown?.last.get(slot.job) === slot ? Math.max(0, slot.end - (shown.shop.dues?.[slot.job] ?? Infinity)) : 0);

/** The stretches of an operation in which its machine and all its resources are open. @param {Shop} shop @param {Slot} slot */
function workedParts({ work }, { row, crew = [], start, end, time }) {
  const closed = "closed" in work && end - start > time ? [row, ...crew].flatMap((own) => work.closed[own]) : [];
  const pauses = closed.filter(([from, to]) => to > start && from < end).sort((a, b) => a[0] - b[0]);
  const parts = [];
  let free = start;
  for (const [from, to] of [...pauses, [end, end]]) {
    if (from > free) parts.push([free, from]);
    free = Math.max(free, to);
  }
  return parts.length ? parts : [[start, end]];
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * The whole name, or else the name without what all names begin with, or else one of those turned, or else its beginning.
 * @param {string} name @param {string} prefix @param {number} width @param {number} height
 */
function fittedLabel(name, prefix, width, height) {
  if (width < LABEL_SIZES[2] / 2) return undefined;
  const own = [...name.slice(prefix.length)];
  // A name that ends in a number would turn into another.
  const cuts = /\d$/.test(name) ? [] : own.slice(0, 24).map((_, count) => `${own.slice(0, count).join("")}…`).slice(3, -1).reverse();
  const whole = [false, true].flatMap((isUpright) => [name, own.join("")].flatMap((text) => LABEL_SIZES.map((size) => ({ text, size, isUpright }))));
  return [...whole, ...cuts.map((text) => ({ text, size: LABEL_SIZES[1], isUpright: false }))].find(({ text, size, isUpright }) => {
    const [along, across] = isUpright ? [height, width] : [width, height];
    return size <= across && (ruler.measureText(text).width * size) / LABEL_SIZES[0] + 3 < along;
  });
}

function drawGantt() {
  if (!shown) return;
  const { shop, slots, end } = shown;
  const { jobs, machines, work } = shop;
  const [svg, unit] = [byId("gantt"), 10 ** shop.decimals];
  const families = "families" in work && work.families.length > 1 ? work.families : null;
  const rows = (families ? [...families, "setup"] : [...machines, ...shop.resources]).map((name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name));
  const turn = new Map([...shown.last.keys()].map((job, place) => [job, place]));
  const [width, height] = [Math.max(byId("schedule").clientWidth, 640), rows.length > 12 ? 26 : 36];
  const [left, bottom] = [14 + 8 * Math.max(3, ...rows.map((name) => name.length)), 6 + height * rows.length];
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
  ruler.font = `${LABEL_SIZES[0]}px ${getComputedStyle(svg).fontFamily}`;
  const done = jobs.map(() => 0);
  const shades = ("closed" in work ? work.closed : []).flatMap((spans, row) => spans.map(([from, to]) => `M${x(from)} ${6 + height * row}H${x(to)}v${height}H${x(from)}z`));
  /** @type {{class: string, "data-job": number, d: string}[]} */
  const marks = [];
  for (const slot of slots) {
    const [name, shade, isLate] = [jobs[slot.job], families ? slot.row % 8 : (turn.get(slot.job) ?? 0), lateness(slot) > 0];
    if (slot.setup > 0) bar(families ? rows.length - 1 : slot.row, slot.setupStart, slot.start, "setup", { fill: "#666" });
    const style = { "data-job": slot.job, fill: COLOURS[shade % 8], "fill-opacity": [0.55, 0.28, 0.72][Math.floor(shade / 8) % 3], stroke: isLate ? "#1c2228" : "#fff", "stroke-width": isLate ? 1.2 : 0.5 };
    const operation = done[slot.job]++;
    const deadline = "closed" in work && shown.last.get(slot.job) === slot ? (work.deadlines[slot.job] ?? null) : null;
    const own = [slot.row, ...(slot.crew ?? [])];
    const step = shop.steps?.[slot.job][operation];
    const notes = [step && `step ${step}`, own.length > 1 && own.map((row) => rows[row]).join(" + "), slot.isPinned && "pinned", deadline !== null && `deadline ${spellLimit(shop, deadline / unit, true)}`, isLate && "late"].filter(Boolean);
    const parts = workedParts(shop, slot).map((part) => part.map(x));
    const [from, to] = parts.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
    const label = fittedLabel(name, shop.prefix, to - from, height - 6);
    for (const row of own) {
      const box = bar(row, slot.start, slot.end, notes.length ? `${name} (${notes.join(", ")})` : name, style);
      if (label) draw(svg, "text", { transform: `translate(${(from + to) / 2} ${box.y + box.height / 2})${label.isUpright ? " rotate(-90)" : ""}`, y: label.size / 3, "text-anchor": "middle", "font-size": label.size }, label.text);
      // It also pauses while only another of its rows is closed.
      if (own.length > 1) shades.push(...parts.slice(1).map(([next], index) => `M${parts[index][1]} ${box.y}H${next}v${box.height}H${parts[index][1]}z`));
    }
    const top = 9 + height * slot.row;
    const mark = (/** @type {string} */ kind, /** @type {string} */ d) => marks.push({ class: kind, "data-job": slot.job, d });
    const release = "releases" in work && operation === 0 ? work.releases[slot.job] : 0;
    if (release > low && release < high) mark("release", `M${x(release) - 4} ${top - 4}h8l-4 7z`);
    if (slot.isPinned && slot.start >= low && slot.start <= high) mark("pin", `M${x(slot.start)} ${top + 10}v-7a3 3 0 1 1 .01 0z`);
    if (deadline !== null && deadline >= low && slot.start <= high) mark("deadline", `M${x(slot.start)} ${top + height - 4.5}H${x(deadline)}${deadline <= high ? "v-8" : ""}`);
  }
  // Over the bars, so that a pause shows as a pale stretch of its operation.
  draw(svg, "path", { class: "closed", d: shades.join("") });
  marks.forEach((mark) => draw(svg, "path", mark));
  if (shop.resources.length) draw(svg, "path", { class: "divider", d: `M0 ${6 + height * machines.length}H${width - 22}` });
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
  const { machines, resources, work } = shop;
  const names = [...machines, ...resources];
  const sums = names.map(() => ({ time: 0, setup: 0 }));
  for (const slot of slots) {
    const sum = sums[machines.length > 1 ? slot.row : 0];
    sum.time += slot.time;
    sum.setup += slot.setup;
    for (const row of slot.crew ?? []) sums[row].time += slot.time;
  }
  const length = (/** @type {number} */ time) => spellLength(shop, time / 10 ** shop.decimals);
  /** @param {number} machine */
  const open = (machine) => ("closed" in work ? work.closed[machine] : []).reduce((left, [from, to]) => left - Math.min(to, end) + Math.min(from, end), end);
  fillTable("loads", sums.map(({ time, setup }, machine) => [names[machine], length(time), length(setup), `${Math.round((100 * (time + setup)) / (open(machine) || 1))}%`]));
}

/** @param {Shop} shop @param {string} packed */
function showSchedule(shop, packed) {
  const slots = schedule(shop, packed);
  const [end, unit] = [slots.reduce((end, slot) => Math.max(end, slot.end), 1), 10 ** shop.decimals];
  shown = { shop, slots, end, last: new Map(slots.map((slot) => [slot.job, slot])) };
  const late = slots.filter(lateness).sort((a, b) => lateness(b) - lateness(a));
  /** @param {Slot} slot */
  const row = (slot) => [shop.jobs[slot.job], spellLimit(shop, (slot.end - lateness(slot)) / unit, shop.dueOnDays.includes(slot.job)), spellTime(shop, slot.end / unit), spellLength(shop, lateness(slot) / unit)];
  fillTable("late", late.slice(0, MOST_LATE_JOBS).map(row));
  byId("late-count").textContent = `${late.length}${late.length > MOST_LATE_JOBS ? `, of which the ${MOST_LATE_JOBS} latest are listed` : ""}`;
  showLoads(shop, slots, end);
  drawGantt();
  const keys = [
    late.length && "A dark border marks the end of a late job.",
    "closed" in shop.work && "Dark grey is a setup, light grey closed time, and a triangle a release.",
    shop.resources.length && "People and tools are below the line.",
    slots.some((slot) => slot.isPinned) && "A pin marks a fixed start.",
    "closed" in shop.work && shop.work.deadlines.length && "A red line leads from a job's last operation to its deadline.",
  ];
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

