// One order in detail, and the rules with which the user steers the next search.
/* exported checkRulesAreInForce, beginSteering, startSteering */

/**
 * @typedef {{rule: "pin", job: string, step: string, machine: string, start: string} | {rule: "deadline", job: string, end: string} | {rule: "close", machine: string, from: string, to: string}} Rule
 * @typedef {{step: string, machine: string, machines: string[], with: string, start: string, end: string}} OrderStep
 * @typedef {{name: string, end: string, due: string | null, late: string | null, steps: OrderStep[], spent: {cause: string, length: string, share: number}[]}} Order
 */

const RULE_FLAGS = ["--pin", "--deadline", "--close"];

/** Those of the plan on show, as the user has changed them since. @type {Rule[]} */
let rules = [];
/** @type {Order | null} */
let order = null;
let hasDates = false;
let ordersAsked = 0;

/** @param {Rule} own */
function flagOf(own) {
  if (own.rule === "pin") return ["--pin", own.job, own.step, own.machine, own.start];
  return own.rule === "deadline" ? ["--deadline", own.job, own.end] : ["--close", own.machine, own.from, own.to];
}

/** @param {Rule} own */
function ruleWords(own) {
  if (own.rule === "pin") return `${own.job} step ${own.step} starts on ${own.machine} at ${own.start}`;
  return own.rule === "deadline" ? `${own.job} ends by ${own.end}` : `${own.machine} is closed from ${own.from} to ${own.to}`;
}

/** @param {Rule} own @param {string} remark @param {() => void} remove */
const ruleItem = (own, remark, remove) => make("li", {}, `${ruleWords(own)} `, make("b", {}, remark), make("button", { type: "button", className: "link", ariaLabel: `Remove: ${ruleWords(own)}`, onclick: remove }, "remove"));

/** @param {Rule} own */
const isInForce = (own) => current?.rules.some((other) => ruleWords(other) === ruleWords(own));

/** Refuses to hand out a plan beside rules that it does not keep. */
function checkRulesAreInForce() {
  if (!rules.every(isInForce)) throw new Error("Some of your rules are not planned yet. Plan again, or remove them.");
}

/** @param {Rule[]} changed */
function setRules(changed) {
  rules = changed;
  /** @param {Rule} own */
  const remove = (own) => {
    setRules(rules.filter((other) => other !== own));
    byId("again").focus();
  };
  byId("rules").replaceChildren(...rules.map((own) => ruleItem(own, isInForce(own) ? "" : "(not planned yet) ", () => remove(own))));
}

/** A step has one pin and an order one deadline, so a new one takes the old one's place. @param {Rule} added */
function addRule(added) {
  const subject = (/** @type {Rule} */ own) => JSON.stringify(own.rule === "close" ? flagOf(own) : [own.rule, own.job, own.rule === "pin" && own.step]);
  setRules([...rules.filter((own) => subject(own) !== subject(added)), added]);
  byId("again").focus();
}

/** Makes an input take a date, or a number where the plan has no dates. @param {HTMLInputElement} input @param {string} moment */
const setMoment = (input, moment) => Object.assign(input, { type: hasDates ? "datetime-local" : "number", step: hasDates && moment.length <= 16 ? "60" : "any" }, { value: moment.replace(" ", "T") });

/** @param {HTMLInputElement} input */
const momentOf = (input) => input.value.replace("T", " ");

/** @param {PlanView} shown @param {Shop | null} shop */
function beginSteering(shown, shop) {
  hasDates = Boolean(shop?.clock);
  for (const id of ["steering", "deadline"]) byId(id).hidden = !shown.request;
  byId("no-steering").hidden = Boolean(shown.request);
  picker("close-name").replaceChildren(...[...(shop?.machines ?? []), ...(shop?.resources ?? [])].map((name) => new Option(name, name)));
  for (const id of ["close-from", "close-to"]) setMoment(field(id), shop?.clock?.start ?? "0");
  setRules(shown.rules);
}

/** @param {string} job @param {OrderStep} own */
function stepRow(job, own) {
  if (!current?.request) return [own.step, own.machine, own.with, own.start, own.end];
  const machine = menu(`Machine of step ${own.step}`, own.machines.map((name) => [name, name]), own.machine);
  const start = setMoment(make("input", { ariaLabel: `Start of step ${own.step}`, required: true }), own.start);
  const pin = () => start.reportValidity() && addRule({ rule: "pin", job, step: own.step, machine: machine.value, start: momentOf(start) });
  return [own.step, own.machines.length > 1 ? machine : own.machine, own.with, start, own.end, make("button", { ariaLabel: `Pin step ${own.step}`, onclick: pin }, "Pin")];
}

/** @param {number | null} job */
async function showOrder(job) {
  const turn = ++ordersAsked;
  /** @type {Order | null} */
  const own = current && job !== null ? await ask("order", { plan: current.plan, option: current.option, job }) : null;
  if (turn !== ordersAsked) return;
  const isNew = own?.name !== order?.name;
  order = own;
  byId("order").hidden = !own;
  if (!own) return;
  byId("order-title").textContent = `${own.name} ends ${own.end}${own.due ? `, ${own.late ? `${own.late} late` : "on time"} for ${own.due}` : ""}`;
  fillTable("spent", own.spent.map(({ cause, length, share }) => [cause, length, make("meter", { value: share, ariaLabel: `Share of ${cause}` })]));
  fillTable("steps", own.steps.map((step) => stepRow(own.name, step)));
  setMoment(field("deadline-end"), own.due ?? own.end);
  if (isNew) byId("order").scrollIntoView({ block: "nearest" });
}

async function planAgain() {
  const { plan, request } = await chooseOption();
  if (!request) return;
  const wished = rules;
  const kept = request.reading.flags.filter(([name]) => !RULE_FLAGS.includes(name));
  const objectives = new Set([valueOf(kept, "--objectives").split(",")[0], MOVED]);
  const flags = [...withFlag(kept, "--objectives", [...objectives].join(",")), ...rules.map(flagOf)];
  await search({ reading: { ...request.reading, flags }, previous: plan }, async () => {
    await showPlan(plan);
    setRules(wished);
  });
}

function startSteering() {
  byId("sequence").after(byId("order"));
  document.addEventListener("job", (event) => {
    showOrder(/** @type {CustomEvent} */ (event).detail).catch((error) => showFault(error.message));
  });
  on("close", "submit", () => addRule({ rule: "close", machine: picker("close-name").value, from: momentOf(field("close-from")), to: momentOf(field("close-to")) }));
  on("deadline", "submit", () => order && addRule({ rule: "deadline", job: order.name, end: momentOf(field("deadline-end")) }));
  on("again", "click", planAgain);
}
