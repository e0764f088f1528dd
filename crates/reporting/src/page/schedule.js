// Unpacks a schedule, and spells its times.
/* exported schedule, spellLimit, spellLength, workedParts */

/**
 * @typedef {{families: string[], familyOf: number[], processing: number[], setups: number[][]}} SingleMachine
 * @typedef {{times: number[][], noWait: boolean}} FlowShop
 * @typedef {{routes: [number, number][][][]}} JobShop
 * @typedef {{closed: [number, number][][], releases: number[], deadlines: (number | null)[]}} RealShop
 * @typedef {{jobs: string[], dues: (number | null)[] | null, machines: string[], resources: string[], prefix: string, steps: string[][] | null, dueOnDays: number[], unit: string | null, decimals: number, clock: {start: string, seconds: number} | null, work: SingleMachine | FlowShop | JobShop | RealShop}} Shop
 * @typedef {{job: number, row: number, start: number, end: number, time: number, setup: number, setupStart: number, operation?: number, isPinned?: boolean, crew?: number[]}} Slot
 */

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
