// The step in which the user says what to trade, and the search that follows.
/* exported beginSetup, showSetup, startPlanStep, startText, setStart, goOnFrom, planName */

/** @typedef {{plan: number, request: PlanRequest | null, files: string[]}} ListedPlan */

/** @type {Record<string, string>} */
const PLAIN_WORDS = {
  "weighted-tardiness": "lateness, with urgent orders counting more",
  "total-tardiness": "lateness",
  "tardy-jobs": "the number of late orders",
  "max-tardiness": "the worst delay",
  "total-setup-time": "the time in changeovers",
  "makespan": "the time until all is done",
  "total-flow-time": "the time that orders spend in the shop",
  "weighted-flow-time": "the time in the shop, with urgent orders counting more",
  "machine-cost": "the cost of running the machines",
  "total-workload": "the work on all machines",
  "max-workload": "the work on the busiest machine",
  "moved-operations": "changes to the previous plan",
};
const MOVED = "moved-operations";
const POLL_MILLISECONDS = 200;

/** @type {{reading: Reading, shop: Totals} | null} */
let confirmed = null;
/** The plan that the next drop goes on from. @type {number | null} */
let continued = null;
/** The previous plan's rules that the next one keeps. @type {Rule[]} */
let carried = [];
let previousStart = "";

const previousPlan = () => (picker("previous").value === "" ? null : Number(picker("previous").value));
const startText = () => field("start").value.replace("T", " ");

/** @param {string} start */
function setStart(start) {
  field("start").value = field("reading-start").value = start.replace(" ", "T");
  sessionStorage.setItem("start", start);
}

/** @param {number | null} plan */
function goOnFrom(plan) {
  continued = plan;
  sessionStorage.setItem("continued", JSON.stringify(plan));
  byId("going-on").hidden = plan === null;
  byId("going-on").textContent = `The next export goes on from ${plan ? `plan ${plan}` : "the plan that you opened"}.`;
}

/** @param {ListedPlan} listed */
function planName({ plan, request, files }) {
  const start = valueOf(request?.reading.flags ?? [], "--start");
  return plan ? [`Plan ${plan}`, files.slice(0, 3).join(", "), start && `from ${start}`].filter(Boolean).join(" · ") : "The plan that you opened";
}

function offerObjectives() {
  if (!confirmed) return;
  const { objectives, usual } = confirmed.shop;
  const hasPrevious = previousPlan() !== null;
  const offered = Object.keys(PLAIN_WORDS).filter((name) => objectives.includes(name) || (name === MOVED && hasPrevious));
  /** @param {string} chosen */
  const options = (chosen) => offered.map((name) => new Option(PLAIN_WORDS[name], name, false, name === chosen));
  const lateness = ["weighted-tardiness"].filter((name) => objectives.includes(name));
  const first = usual.find((name) => name.includes("tardiness")) ?? lateness[0] ?? usual[0];
  picker("first").replaceChildren(...options(first));
  picker("second").replaceChildren(...options(hasPrevious ? MOVED : (usual.find((name) => name !== first) ?? "")), new Option("nothing", ""));
  document.querySelectorAll(".of-next-day").forEach((part) => part.toggleAttribute("hidden", !hasPrevious));
}

/** @param {Rule[]} kept */
function carry(kept) {
  carried = kept;
  byId("carried").replaceChildren(...carried.map((own) => ruleItem(own, "", () => carry(carried.filter((other) => other !== own)))));
}

async function takePrevious() {
  const previous = previousPlan();
  /** @type {PlanView | null} */
  const shown = previous === null ? null : await ask("plan", { plan: previous });
  carry(shown?.rules ?? []);
  previousStart = shown?.start ?? "";
  offerObjectives();
}

/** Offers the plans to go on from. A plan on show that went on from another is taken up again, with its rules. */
async function showSetup() {
  if (!confirmed) return;
  const { reading, shop } = confirmed;
  const { plans, given } = await ask("overview");
  const isSteered = current?.request?.reading.input === reading.input && current.request.previous !== null;
  const usual = continued ?? (isSteered ? current?.plan : undefined);
  /** @type {ListedPlan[]} */
  const earlier = [...plans];
  for (const plan of [given.plan, usual]) if (plan !== undefined && !earlier.some((own) => own.plan === plan)) earlier.push({ plan, request: null, files: [] });
  picker("previous").replaceChildren(new Option("no plan: begin afresh", ""), ...earlier.map((listed) => new Option(planName(listed), String(listed.plan), false, listed.plan === usual)));
  field("start").disabled = !shop.hasUnit;
  byId("start-hint").textContent = shop.hasUnit ? "Leave it empty for a plan with no dates." : "For dates, give the times a unit in step 2.";
  await takePrevious();
  showStep("setup", `input=${reading.input}`);
}

/** @param {Reading} reading @param {Totals} shop */
function beginSetup(reading, shop) {
  confirmed = { reading, shop };
  return showSetup();
}

async function searchAsSet() {
  if (!confirmed) return;
  const previous = previousPlan();
  const objectives = [...new Set([picker("first").value, picker("second").value])].filter(Boolean);
  // Times with no unit cannot tell what is done by a later start.
  const start = confirmed.shop.hasUnit ? startText() : previousStart;
  const settings = [["--start", start], ["--objectives", objectives.join(",")], ["--time", picker("time").value], ["--freeze", previous === null ? "" : picker("freeze").value]];
  const flags = [...confirmed.reading.flags, ...settings.filter((flag) => flag[1]), ...carried.map(flagOf)];
  await search({ reading: { ...confirmed.reading, flags }, previous }, () => showStep("setup"));
}

/** @param {string[]} objectives @param {number[][]} points */
function showProgress(objectives, points) {
  byId("so-far").textContent = points.length ? `${points.length} ${points.length > 1 ? "options" : "option"} so far.` : "No option yet.";
  byId("explorer").hidden = !points.length;
  if (!points.length) return;
  /** @type {Front} */
  const front = { algorithm: 0, run: null, total: points.length, points: points.map((values, index) => [index, values, "", ""]) };
  showViews([{ objectives, algorithms: ["options"] }, [{ name: "", shop: null, reference: points, series: [front], open: -1, axes: objectives.map(axisWords), plot: "" }]], null);
}

/** An axis in plain words, with its unit if it has one. @param {string} label */
const axisWords = (label) => label.replace(/^\S+/, (name) => (PLAIN_WORDS[name] ?? name).replace(/^the |,.*/g, ""));

/** Shows the options as they are found, and then the plan. @param {() => unknown} goBack Is called if no plan comes of it. */
async function followSearch(goBack) {
  leavePlan();
  byId("plan-title").textContent = "Searching";
  showProgress([], []);
  showStep("look", "");
  byId("stop").focus();
  for (;;) {
    const progress = await ask("progress");
    if (progress.plan) {
      goOnFrom(null);
      return showPlan(progress.plan);
    }
    if (progress.fault) {
      closeStep("look");
      await goBack();
      throw new Error(faultText(progress.fault));
    }
    if (!byId("look").hidden) showProgress(progress.objectives, progress.points);
    await new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS));
  }
}

/** @param {PlanRequest} request @param {() => unknown} goBack */
async function search(request, goBack) {
  await ask("search", request);
  await followSearch(goBack);
}

function startPlanStep() {
  on("previous", "change", takePrevious);
  on("start", "change", () => setStart(field("start").value));
  on("settings", "submit", searchAsSet);
  on("stop", "click", () => ask("stop"));
}
