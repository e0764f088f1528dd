// The Gantt chart, with the late jobs and the machines' loads. Picking a job sends the document a `job` event.
/* exported showSchedule, startGantt, markMoved */

const TICK_HOURS = [0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 336, 672, 2184, 8736];
const DEEPEST_ZOOM = 4096;
const MOST_LATE_JOBS = 200;
const MOST_OFFERED = 20;
/** More bars than this are drawn with no labels, which keeps zooming smooth. */
const MOST_BARS = 1500;
/** Eight colours in three tints. */
const SHADES = 24;
/** The sizes of a bar's label, from the usual one down to the least that can be read. */
const LABEL_SIZES = [12, 10.5, 9];

/** The part of the time that is shown, as shares of the whole. */
let zoom = { middle: 0.5, width: 1 };
/** @type {{shop: Shop, slots: Slot[], end: number, last: Map<number, Slot>, shades: number[]} | null} */
let shown = null;
/** @type {number | null} */
let picked = null;
/** @type {Set<string>} */
let moved = new Set();
/** The job at a point of the chart. @type {(across: number, down: number) => number | null} */
let jobAt = () => null;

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

/** The name of each row that a slot can have, and those of them that are shown. @param {Shop} shop */
function rowsOf({ machines, resources, work }) {
  const families = "families" in work && work.families.length > 1 ? work.families : null;
  const names = (families ? [...families, "setup"] : [...machines, ...resources]).map((name) => (name.length > 24 ? `${name.slice(0, 23)}…` : name));
  const choice = resources.length ? picker("rows").value : "all";
  return { names, isByFamily: families !== null, first: choice === "people" ? machines.length : 0, last: choice === "machines" ? machines.length : names.length };
}

/** @param {number} shade */
const fillOf = (shade) => ({ fill: COLOURS[shade % 8], "fill-opacity": [0.55, 0.28, 0.72][Math.floor(shade / 8) % 3] });

/** Draws the axis and the rows' names, and returns where things lie. @param {Shop} shop @param {number} end */
function drawFrame(shop, end) {
  const [svg, unit, rows] = [byId("gantt"), 10 ** shop.decimals, rowsOf(shop)];
  const names = rows.names.slice(rows.first, rows.last);
  const [width, height] = [Math.max(byId("schedule").clientWidth, 640), names.length > 12 ? 26 : 36];
  const left = 14 + 8 * Math.max(3, ...names.map((name) => name.length));
  const [low, high] = [-0.5, 0.5].map((side) => end * (zoom.middle + side * zoom.width));
  clear(svg, width, 50 + height * names.length);
  const at = drawTimeAxis(shop, low / unit, high / unit, [left, width - 36, 6 + height * names.length]);
  names.forEach((name, row) => draw(svg, "text", { x: left - 6, y: 10 + height * (row + 0.5), "text-anchor": "end" }, name));
  return {
    ...rows, svg, unit, width, height, low, high,
    x: (/** @type {number} */ time) => at(Math.min(high, Math.max(low, time)) / unit),
    top: (/** @type {number} */ row) => 9 + height * (row - rows.first),
    has: (/** @type {number} */ row) => row >= rows.first && row < rows.last,
  };
}

/** @typedef {ReturnType<typeof drawFrame>} Frame */

/** @param {Slot} slot */
const isMoved = (slot) => moved.has(`${slot.job},${slot.operation}`);

/** Very many bars, as one path for each colour. Of those in one column of pixels only the first is drawn. @param {Frame} frame @param {Slot[]} slots */
function drawCrowd({ svg, x, top, has, height, names }, slots) {
  const paths = Array.from({ length: SHADES + 1 }, () => "");
  const drawnTo = names.map(() => 0);
  for (const slot of slots) {
    for (const row of [slot.row, ...(slot.crew ?? [])].filter(has)) {
      const [from, to] = [Math.max(drawnTo[row], Math.floor(x(slot.start))), Math.ceil(x(slot.end))];
      if (isMoved(slot)) paths[SHADES] += `M${Math.floor(x(slot.start))} ${top(row)}H${to}v3H${Math.floor(x(slot.start))}z`;
      if (to > from) paths[(shown?.shades[slot.job] ?? 0) % SHADES] += `M${from} ${top(row)}H${to}v${height - 6}H${from}z`;
      drawnTo[row] = Math.max(drawnTo[row], to);
    }
  }
  paths.forEach((d, shade) => draw(svg, "path", shade < SHADES ? { class: "crowd", d, ...fillOf(shade) } : { class: "moved", d }));
}

/** @param {Frame} frame @param {Shop} shop @param {Slot} slot @param {number} row @param {number[]} span @param {string} label @param {Record<string, string | number>} style */
function drawBar({ svg, x, top, has, height, low, high, unit }, shop, slot, row, [start, end], label, style) {
  if (!has(row) || end < low || start > high) return;
  const box = { x: x(start), y: top(row), width: Math.max(x(end) - x(start), slot.job === picked ? 3 : 0), height: height - 6 };
  draw(draw(svg, "rect", { ...box, ...style }), "title", {}, `${label}: ${spellTime(shop, start / unit)} to ${spellTime(shop, end / unit)}`);
}

/** Draws an operation on each of its rows, and returns the paths of its pauses. @param {Frame} frame @param {Shop} shop @param {Slot} slot @param {number | null} deadline */
function drawOperation(frame, shop, slot, deadline) {
  const { svg, x, top, has, height, unit, names, isByFamily } = frame;
  const [name, isLate, own] = [shop.jobs[slot.job], lateness(slot) > 0, [slot.row, ...(slot.crew ?? [])]];
  if (slot.setup > 0) drawBar(frame, shop, slot, isByFamily ? names.length - 1 : slot.row, [slot.setupStart, slot.start], "setup", { fill: "#666" });
  const style = { "data-job": slot.job, ...fillOf(isByFamily ? slot.row % 8 : (shown?.shades[slot.job] ?? 0)), stroke: isLate ? "#1c2228" : "#fff", "stroke-width": isLate ? 1.2 : 0.5 };
  const step = shop.steps?.[slot.job][slot.operation ?? 0];
  const notes = [step && `step ${step}`, own.length > 1 && own.map((row) => names[row]).join(" + "), slot.isPinned && "pinned", deadline !== null && `deadline ${spellLimit(shop, deadline / unit, true)}`, isLate && "late", isMoved(slot) && "moved"].filter(Boolean);
  const parts = workedParts(shop, slot).map((part) => part.map(x));
  const [from, to] = parts.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
  const label = fittedLabel(name, shop.prefix, to - from, height - 6);
  return own.filter(has).flatMap((row) => {
    drawBar(frame, shop, slot, row, [slot.start, slot.end], notes.length ? `${name} (${notes.join(", ")})` : name, style);
    if (isMoved(slot)) draw(svg, "path", { class: "moved", d: `M${x(slot.start)} ${top(row)}H${x(slot.end)}v4H${x(slot.start)}z` });
    if (label) draw(svg, "text", { transform: `translate(${(from + to) / 2} ${top(row) + height / 2 - 3})${label.isUpright ? " rotate(-90)" : ""}`, y: label.size / 3, "text-anchor": "middle", "font-size": label.size }, label.text);
    // It also pauses while only another of its rows is closed.
    return own.length > 1 ? parts.slice(1).map(([next], index) => `M${parts[index][1]} ${top(row)}H${next}v${height - 6}H${parts[index][1]}z`) : [];
  });
}

/** The release, the pin and the deadline of an operation. @param {Frame} frame @param {Shop} shop @param {Slot} slot @param {number | null} deadline */
function drawRules({ svg, x, top, has, height, low, high }, { work }, slot, deadline) {
  const row = [slot.row, ...(slot.crew ?? [])].find(has);
  if (row === undefined) return;
  const mark = (/** @type {string} */ kind, /** @type {string} */ d) => draw(svg, "path", { class: kind, "data-job": slot.job, d });
  const release = "releases" in work && slot.operation === 0 ? work.releases[slot.job] : 0;
  if (release > low && release < high) mark("release", `M${x(release) - 4} ${top(row) - 4}h8l-4 7z`);
  if (slot.isPinned && slot.start >= low && slot.start <= high) mark("pin", `M${x(slot.start)} ${top(row) + 10}v-7a3 3 0 1 1 .01 0z`);
  if (deadline !== null && deadline >= low && slot.start <= high) mark("deadline", `M${x(slot.start)} ${top(row) + height - 4.5}H${x(deadline)}${deadline <= high ? "v-8" : ""}`);
}

function drawGantt() {
  if (!shown) return;
  const { shop, slots, end, last } = shown;
  const { machines, work } = shop;
  const frame = drawFrame(shop, end);
  const { svg, x, top, has, height, low, high } = frame;
  const deadlineOf = (/** @type {Slot} */ slot) => ("closed" in work && last.get(slot.job) === slot ? (work.deadlines[slot.job] ?? null) : null);
  const visible = slots.filter((slot) => slot.end >= low && slot.setupStart <= high);
  const isCrowd = visible.length > MOST_BARS;
  const isSingledOut = (/** @type {Slot} */ slot) => !isCrowd || slot.job === picked;
  ruler.font = `${LABEL_SIZES[0]}px ${getComputedStyle(svg).fontFamily}`;
  if (isCrowd) drawCrowd(frame, visible);
  const pauses = visible.filter(isSingledOut).flatMap((slot) => drawOperation(frame, shop, slot, deadlineOf(slot)));
  /** @param {[number, number][]} spans @param {number} row */
  const closedOf = (spans, row) => (has(row) ? spans.filter(([from, to]) => x(to) > x(from)).map(([from, to]) => `M${x(from)} ${top(row) - 3}H${x(to)}v${height}H${x(from)}z`) : []);
  // Over the bars, so that a pause shows as a pale stretch of its operation.
  draw(svg, "path", { class: "closed", d: [...("closed" in work ? work.closed : []).flatMap(closedOf), ...pauses].join("") });
  slots.filter(isSingledOut).forEach((slot) => drawRules(frame, shop, slot, deadlineOf(slot)));
  if (has(0) && has(machines.length) && shop.resources.length) draw(svg, "path", { class: "divider", d: `M0 ${top(machines.length) - 3}H${frame.width - 36}` });
  Object.assign(byId("pan"), { disabled: zoom.width === 1, value: String(zoom.width < 1 ? (zoom.middle - zoom.width / 2) / (1 - zoom.width) : 0) });
  jobAt = (across, down) => {
    const row = frame.first + Math.floor((down - 6) / height);
    return visible.find((slot) => (slot.row === row || slot.crew?.includes(row)) && x(slot.start) - 1 <= across && across <= x(slot.end) + 1)?.job ?? null;
  };
  light(picked);
}

/** Dims all but one job. @param {number | null} job */
function light(job) {
  const svg = byId("gantt");
  svg.querySelectorAll(".lit").forEach((part) => part.classList.remove("lit"));
  svg.querySelectorAll(`[data-job="${job}"]`).forEach((part) => part.classList.add("lit"));
  svg.classList.toggle("following", job !== null);
}

/** Keeps a job lit, and brings it into view. @param {number | null} job */
function pickJob(job) {
  if (!shown) return;
  picked = job;
  picker("find").value = job === null ? "" : shown.shop.jobs[job];
  const times = shown.slots.filter((slot) => slot.job === job).flatMap((slot) => [slot.start, slot.end]).map((time) => time / (shown?.end ?? 1));
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const isInView = job === null || times.some((time) => Math.abs(time - zoom.middle) <= zoom.width / 2);
  zoomTo(isInView ? zoom.width : Math.max(zoom.width, 1.1 * (last - first)), isInView ? zoom.middle : (first + last) / 2);
  document.dispatchEvent(new CustomEvent("job", { detail: job }));
}

/** Offers the names that hold what is typed, and picks the job once it is a whole name, or on Enter. @param {boolean} takesFirst */
function findJob(takesFirst) {
  const [names, typed] = [shown?.shop.jobs ?? [], picker("find").value.trim().toLowerCase()];
  const found = typed ? names.filter((name) => name.toLowerCase().includes(typed)) : [];
  byId("found").replaceChildren(...found.slice(0, MOST_OFFERED).map((name) => new Option(name)));
  const name = found.find((own) => own.toLowerCase() === typed) ?? (takesFirst ? found[0] : undefined);
  picker("find").setAttribute("aria-invalid", String(Boolean(typed) && !found.length));
  if (!typed) pickJob(null);
  else if (name !== undefined && (takesFirst || found.length === 1)) pickJob(names.indexOf(name));
}

/** Marks these in the next chart. @param {[number, number][]} operations Each is a job and its operation. */
function markMoved(operations) {
  moved = new Set(operations.map(String));
}

/** @param {string} id @param {(string | Node)[][]} rows */
function fillTable(id, rows) {
  const body = /** @type {HTMLTableElement} */ (byId(id)).tBodies[0];
  body.replaceChildren();
  for (const texts of rows) {
    const row = body.insertRow();
    for (const text of texts) row.insertCell().append(text);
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
  const [last, done, shades] = [new Map(slots.map((slot) => [slot.job, slot])), shop.jobs.map(() => 0), shop.jobs.map(() => 0)];
  slots.forEach((slot) => (slot.operation = done[slot.job]++));
  // Neighbours in the sequence get different colours.
  [...last.keys()].forEach((job, place) => (shades[job] = place));
  const pickedName = picked === null ? undefined : shown?.shop.jobs[picked];
  shown = { shop, slots, end, last, shades };
  picker("rows").closest("label")?.toggleAttribute("hidden", !shop.resources.length);
  const late = slots.filter(lateness).sort((a, b) => lateness(b) - lateness(a));
  /** @param {Slot} slot */
  const button = ({ job }) => Object.assign(document.createElement("button"), { className: "link", textContent: shop.jobs[job], onclick: () => pickJob(job) });
  /** @param {Slot} slot */
  const row = (slot) => [button(slot), spellLimit(shop, (slot.end - lateness(slot)) / unit, shop.dueOnDays.includes(slot.job)), spellTime(shop, slot.end / unit), spellLength(shop, lateness(slot) / unit)];
  fillTable("late", late.slice(0, MOST_LATE_JOBS).map(row));
  byId("late-count").textContent = `${late.length}${late.length > MOST_LATE_JOBS ? `, of which the ${MOST_LATE_JOBS} latest are listed` : ""}`;
  showLoads(shop, slots, end);
  pickJob(pickedName !== undefined && shop.jobs.includes(pickedName) ? shop.jobs.indexOf(pickedName) : null);
  const keys = [
    late.length && "A dark border marks the end of a late job.",
    "closed" in shop.work && "Dark grey is a setup, light grey closed time, and a triangle a release.",
    moved.size && "A purple top edge marks an operation that has moved since the previous plan.",
    shop.resources.length && "People and tools are below the line.",
    slots.some((slot) => slot.isPinned) && "A pin marks a fixed start.",
    "closed" in shop.work && shop.work.deadlines.length && "A red line leads from a job's last operation to its deadline.",
  ];
  // Only a shop with one order of jobs has a sequence that is worth reading.
  const hasOneOrder = slots.every((slot, place) => !slot.operation || slots[place - 1].job === slot.job);
  const order = hasOneOrder && `Jobs in order: ${[...last.keys()].slice(0, 300).map((job) => shop.jobs[job]).join(", ")}${last.size > 300 ? "…" : ""}`;
  byId("sequence").textContent = [...keys, order].filter(Boolean).join(" ");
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
  svg.addEventListener("mouseover", (event) => {
    const job = /** @type {Element} */ (event.target).getAttribute("data-job");
    light(job === null ? picked : Number(job));
  });
  svg.addEventListener("mouseleave", () => light(picked));
  // A pick draws the chart again, so that no `dblclick` event would follow. The count of clicks still does.
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const job = jobAt(event.clientX - box.left, event.clientY - box.top);
    if (event.detail > 1) zoomTo(zoom.width / 3, zoom.middle + zoom.width * ((event.clientX - box.left) / box.width - 0.5));
    else if (job !== picked) pickJob(job);
  });
  byId("rows").addEventListener("change", drawGantt);
  byId("find").addEventListener("input", () => findJob(false));
  byId("find").addEventListener("change", () => findJob(true));
}
