// What all steps of the page use. Users' text reaches the page only as text nodes.
/* exported ask, attempt, on, showStep, closeStep, showFault, factsOf, tableOf, menu, field, faultText, valueOf, withFlag */

/**
 * @typedef {string[][]} Flags Each is a flag of the command line with its values.
 * @typedef {{input: number, mapping: string | null, flags: Flags}} Reading
 * @typedef {{reading: Reading, previous: number | null}} PlanRequest
 * @typedef {{file?: string | null, line?: number | null, cause: string, fix: string}} Fault
 * @typedef {{columns: string[], rows: string[][]}} Rows
 */

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {object} properties @param {(Node | string)[]} children
 */
function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  Object.assign(element, properties);
  return element;
}

/** @param {Fault} fault */
function faultText({ file, line, cause, fix }) {
  const place = [file, line && `line ${line}`].filter(Boolean).join(", ");
  return `${place && `${place}: `}${cause}.${fix && `\nWhat to do: ${fix}.`}`;
}

/** Sends a request, and throws what the server finds wrong. @param {string} path @param {RequestInit} request */
async function send(path, request) {
  const response = await fetch(path, request).catch(() => null);
  const answer = await response?.json().catch(() => undefined);
  if (answer === undefined) throw new Error("paretolab does not answer. Start it again, and use its new link. Confirmed readings and finished plans are kept.");
  if (!response?.ok) throw new Error(faultText(answer));
  return answer;
}

/** @param {string} action @param {object} [content] */
const ask = (action, content) => send(action, { method: "POST", body: JSON.stringify(content) });

/** @param {string} text */
function showFault(text) {
  byId("fault").textContent = text;
  byId("fault").hidden = !text;
}

let tasksAtWork = 0;

/** Runs a task, and shows that it is at work and what goes wrong. @param {() => unknown} task */
async function attempt(task) {
  showFault("");
  tasksAtWork++;
  byId("busy").textContent = "Working…";
  try {
    await task();
  } catch (error) {
    showFault(error instanceof Error ? error.message : String(error));
  }
  if (--tasksAtWork === 0) byId("busy").textContent = "";
}

/** @param {string} id @param {string} type @param {() => unknown} task */
function on(id, type, task) {
  byId(id).addEventListener(type, (event) => {
    if (type === "submit") event.preventDefault();
    attempt(task);
  });
}

/** Shows a step, and lets the user come back to it. `place` goes into the link, for a reload. @param {string} name @param {string} [place] */
function showStep(name, place) {
  const wasHidden = byId(name).hidden;
  document.querySelectorAll(".step").forEach((step) => step.toggleAttribute("hidden", step.id !== name));
  for (const button of document.querySelectorAll("nav button")) {
    const isCurrent = button.getAttribute("data-step") === name;
    button.setAttribute("aria-current", String(isCurrent));
    if (isCurrent) button.removeAttribute("disabled");
    if (isCurrent && place !== undefined) button.setAttribute("data-place", place);
    if (isCurrent) history.replaceState(null, "", `#${button.getAttribute("data-place") ?? ""}`);
  }
  if (!wasHidden) return;
  byId(name).querySelector("h2")?.focus();
  scrollTo(0, 0);
}

/** Keeps the user from going to a step whose content is out of date. @param {string} name */
const closeStep = (name) => document.querySelector(`nav [data-step="${name}"]`)?.setAttribute("disabled", "");

/** @param {string[][]} facts Pairs of a lead and a text. */
const factsOf = (facts) => facts.flatMap(([lead, text]) => [make("dt", {}, lead), make("dd", {}, text)]);

/** @param {Rows} table */
function tableOf({ columns, rows }) {
  const head = make("tr", {}, ...columns.map((name) => make("th", { scope: "col" }, name)));
  const body = make("tbody");
  for (const row of rows) body.append(make("tr", {}, ...row.map((text) => make("td", {}, text))));
  return make("table", {}, make("thead", {}, head), body);
}

/** @param {string} label @param {string[][]} choices Pairs of a value and its words. @param {string} value @param {(value: string) => unknown} [onChange] */
function menu(label, choices, value, onChange = () => {}) {
  const select = make("select", { ariaLabel: label }, ...choices.map(([own, words]) => new Option(words, own, false, own === value)));
  select.addEventListener("change", () => attempt(() => onChange(select.value)));
  return select;
}

/** @param {Flags} flags @param {string} name */
const valueOf = (flags, name) => flags.find((flag) => flag[0] === name)?.[1] ?? "";

/** With an empty value the flag is taken away. @param {Flags} flags @param {string} name @param {string} value */
const withFlag = (flags, name, value) => [...flags.filter((flag) => flag[0] !== name), ...(value ? [[name, value]] : [])];
