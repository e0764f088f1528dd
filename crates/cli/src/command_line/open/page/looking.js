// A finished plan: its options, and taking one away.
/* exported showPlan, leavePlan, startLookStep */

/**
 * @typedef {{chart: string, option: number, chosen: number, name: string, start: string | null, warnings: string[], changes: string[][], moved: [number, number][], rules: Rule[], request: PlanRequest | null, command: string | null}} PlanView
 */

const DAY_MILLISECONDS = 86_400_000;
/** If today is at most so many days after a plan's start, the next plan begins today. */
const RECENT_DAYS = 7;

/** The plan on show, with the option whose schedule is drawn. @type {PlanView & {plan: number} | null} */
let current = null;
/** The option that was asked for last. */
let wantedOption = -1;

function leavePlan() {
  current = null;
  byId("searching").hidden = false;
  for (const id of ["planned", "repeat", "order"]) byId(id).hidden = true;
}

/** @param {number} plan @param {PlanView} shown */
function takeOption(plan, shown) {
  current = { ...shown, plan };
  wantedOption = picker("option").selectedIndex = shown.option;
  markMoved(shown.moved);
  byId("changes").replaceChildren(...factsOf(shown.changes.filter(([lead, text]) => text !== "none" && lead !== "Your rules")));
  showChoice();
}

function showChoice() {
  const isChosen = current?.option === current?.chosen;
  Object.assign(byId("choose"), { disabled: isChosen, textContent: isChosen ? "This is the plan" : "Make this the plan" });
}

/** @param {number} plan */
async function showPlan(plan) {
  /** @type {PlanView} */
  const shown = await ask("plan", { plan });
  /** @type {ChartData} */
  const chart = JSON.parse(shown.chart);
  const [own] = chart[1];
  Object.assign(own, { plot: "", axes: own.axes.map(axisWords) });
  byId("searching").hidden = true;
  for (const id of ["planned", "repeat"]) byId(id).hidden = false;
  byId("plan-title").textContent = [plan ? `Plan ${plan}` : "Plan", shown.name, shown.start && `from ${shown.start}`].filter(Boolean).join(" · ");
  byId("plan-warnings").replaceChildren(...shown.warnings.map((warning) => make("li", {}, sentence(warning))));
  byId("command").textContent = shown.command;
  byId("report").setAttribute("href", `plans/${plan}/report.html`);
  picker("option").replaceChildren(...own.series[0].points.map(([index, , , words]) => new Option(`${index + 1}: ${words}`)));
  takeOption(plan, shown);
  beginSteering(shown, own.shop);
  showStep("look", `plan=${plan}`);
  showViews(chart, shown.option);
  byId("plan-title").focus({ preventScroll: true });
}

/** @param {number} option */
async function fetchOption(option) {
  if (!current) return;
  const { plan } = current;
  wantedOption = option;
  /** @type {PlanView} */
  const shown = await ask("plan", { plan, option });
  if (wantedOption !== option || current?.plan !== plan) return;
  takeOption(plan, shown);
  openOption(option, JSON.parse(shown.chart));
}

/** Whatever leaves the page is of the option on show, and the next day goes on from the same one. */
async function chooseOption() {
  const plan = current;
  if (!plan) throw new Error("There is no plan yet.");
  await ask("choose", { plan: plan.plan, option: plan.option });
  plan.chosen = plan.option;
  showChoice();
  return plan;
}

async function download() {
  checkRulesAreInForce();
  const { plan } = await chooseOption();
  make("a", { href: `plans/${plan}/plan.xlsx`, download: "plan.xlsx" }).click();
}

async function printLists() {
  checkRulesAreInForce();
  const { plan, option } = await chooseOption();
  /** @type {[string, Rows][]} */
  const lists = await ask("work-lists", { plan, option });
  const source = `${byId("plan-title").textContent} · option ${option + 1}`;
  byId("lists").replaceChildren(...lists.map(([name, list]) => make("section", {}, make("h2", {}, name), make("p", { className: "small" }, source), tableOf(list))));
  document.body.classList.add("printing");
  print();
}

/** Today on this computer's calendar, as `2026-03-02`. */
const today = () => new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString().slice(0, 10);

async function goOn() {
  checkRulesAreInForce();
  const { plan, start } = await chooseOption();
  const [day, time] = start?.split(" ") ?? [];
  const daysSince = (Date.parse(today()) - Date.parse(day)) / DAY_MILLISECONDS;
  const nextDay = () => new Date(Date.parse(day) + DAY_MILLISECONDS).toISOString().slice(0, 10);
  setStart(start ? `${daysSince > 0 && daysSince <= RECENT_DAYS ? today() : nextDay()} ${time}` : "");
  goOnFrom(plan);
  await showBringStep();
}

function startLookStep() {
  startCharts();
  document.addEventListener("solution", (event) => {
    const option = /** @type {CustomEvent} */ (event).detail;
    if (current && option !== wantedOption) attempt(() => fetchOption(option));
  });
  on("option", "change", () => fetchOption(picker("option").selectedIndex));
  on("choose", "click", chooseOption);
  on("download", "click", download);
  on("print", "click", printLists);
  on("next-day", "click", goOn);
  addEventListener("afterprint", () => document.body.classList.remove("printing"));
}
