// The step in which the user confirms how the dropped files are read.
/* exported beginReading, startReadingStep */

/**
 * @typedef {{of: string, sheet: string, column?: string, value: string}} Correction
 * @typedef {Reading & {corrections: Correction[], isResults: boolean, note: string}} Draft
 * @typedef {{name: string, role: string, is_asked: boolean, takes_unit: boolean, unit: string | null, cells: string[]}} Column
 * @typedef {{name: string, kind: string, is_asked: boolean, roles: string[][], columns: Column[], rows: number}} Sheet
 * @typedef {{text: string, answers: {meaning: string, flags: Flags | null, needsFile: boolean}[]}} Question
 * @typedef {{facts: string[][], machines: Rows, example: string[], notes: string[], warnings: string[], objectives: string[], usual: string[], hasUnit: boolean}} Totals
 * @typedef {{tables: Sheet[], questions: Question[], fault?: Fault, shop?: Totals, results?: {facts: string[][], objectives: string[], notes: string[]}}} Survey
 */

const KINDS = [["orders", "an order"], ["operations", "a step of an order"], ["routings", "a step of a product"], ["machines", "a machine"], ["resources", "a person or tool"], ["setups", "a changeover"], ["ignore", "nothing to plan"]];
const UNITS = [["", "no unit of its own"], ...["seconds", "minutes", "hours", "days", "weeks"].map((unit) => [unit, `in ${unit}`])];
const UNANSWERED = ["?", "please choose"];

/** The answers so far, each with all before it, so that the last can be undone. @type {Draft[]} */
let drafts = [];
/** Counts the requests, so that an answer that is overtaken by a later one is dropped. */
let surveysAsked = 0;
/** @type {Survey | null} */
let survey = null;

const draft = () => drafts[drafts.length - 1];
const maximised = () => valueOf(draft().flags, "--maximize").split(",").filter(Boolean);
const datedDraft = () => ({ ...draft(), flags: withFlag(draft().flags, "--start", draft().isResults ? "" : startText()) });

/** @param {Partial<Draft>} change */
function amend(change) {
  drafts.push({ ...draft(), note: "", ...change });
  return refreshReading();
}

/** @param {Correction} correction */
function correct(correction) {
  // Each kind takes away the roles that it has no use for, so only a sheet's last one counts.
  const isReplaced = (/** @type {Correction} */ own) => correction.of === "kind" && own.of === "kind" && own.sheet === correction.sheet;
  return amend({ corrections: [...draft().corrections.filter((own) => !isReplaced(own)), correction] });
}

/**
 * While the reading is still guessed, a role is given as a flag, so that the guess takes it into account.
 * @param {Sheet} sheet @param {Column} column @param {string} role
 */
function setRole(sheet, column, role) {
  const { mapping, corrections, flags, isResults } = draft();
  if (mapping || corrections.some((own) => own.of === "kind")) return correct({ of: "role", sheet: sheet.name, column: column.name, value: role });
  const headings = [column.name, `${sheet.name}.${column.name}`].map((heading) => heading.split(/\s+/).join(" "));
  const others = flags.filter(([name, value]) => name !== "--column" || !headings.includes(value.slice(0, value.lastIndexOf("="))));
  // A lone sheet goes unnamed, so that the answer also fits tomorrow's file.
  const heading = headings[isResults || survey?.tables.length === 1 ? 0 : 1];
  const kept = withFlag(others, "--maximize", maximised().filter((own) => own !== column.name && !/^\d+$/.test(own)).join(","));
  return amend({ flags: role ? [...kept, ["--column", `${heading}=${role}`]] : kept });
}

/** @param {Sheet} sheet @param {Column} column */
function headingOf(sheet, column) {
  const stated = draft().flags.find(([name, value]) => name === "--column" && value.startsWith(`${column.name}=`))?.[1].slice(column.name.length + 1);
  const choices = [...(column.is_asked ? [UNANSWERED] : []), ...(draft().isResults ? [["", "as it seems"]] : []), ...sheet.roles];
  const role = column.is_asked ? UNANSWERED[0] : column.role || (stated ?? "");
  const place = { sheet: sheet.name, column: column.name };
  const menus = [menu(`${sheet.name}: meaning of ${column.name}`, choices, role, (value) => setRole(sheet, column, value))];
  if (column.takes_unit && !column.is_asked) menus.unshift(menu(`${sheet.name}: unit of ${column.name}`, UNITS, column.unit ?? "", (value) => correct({ of: "unit", ...place, value })));
  return make("th", { scope: "col", className: classOf(sheet, column) }, ...(sheet.roles.length ? menus : []), column.name);
}

/** @param {Sheet} sheet @param {Column} column */
const classOf = (sheet, column) => (column.is_asked ? "asked" : column.role === "ignore" && sheet.kind !== "setups" ? "left-out" : "");

/** @param {Sheet} sheet */
function sheetOf(sheet) {
  const kind = menu(`${sheet.name}: each row is`, sheet.is_asked ? [UNANSWERED, ...KINDS] : KINDS, sheet.is_asked ? UNANSWERED[0] : sheet.kind, (value) => correct({ of: "kind", sheet: sheet.name, value }));
  kind.classList.toggle("asked", sheet.is_asked);
  const rows = (sheet.columns[0]?.cells ?? []).map((_, row) => make("tr", {}, ...sheet.columns.map((column) => make("td", { className: classOf(sheet, column) }, column.cells[row]))));
  const table = make("table", {}, make("thead", {}, make("tr", {}, ...sheet.columns.map((column) => headingOf(sheet, column)))), make("tbody", {}, ...rows));
  const size = draft().isResults ? `${sheet.rows} rows` : make("label", {}, `${sheet.rows} rows, each for`, kind);
  return make("section", { className: "sheet" }, make("h3", {}, sheet.name), size, make("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: sheet.name }, table));
}

/** @param {string} text */
const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1).replaceAll("`", "");

/** @param {Question} question */
function questionOf({ text, answers }) {
  /** @param {Question["answers"][0]} answer */
  const choice = ({ meaning, flags, needsFile }) =>
    flags ? make("button", { onclick: () => attempt(() => amend({ flags: [...draft().flags, ...flags] })) }, sentence(meaning)) : make("p", { className: "small" }, `${needsFile ? "Drop the files again with one more" : "Use the menus below"} if ${meaning.replaceAll("`", "")}.`);
  return make("div", { className: "question", role: "group", ariaLabel: "Question" }, make("p", {}, `${text.replace(/`([^`]*)`/g, "“$1”").replace(/^./, (letter) => letter.toUpperCase())}.`), ...answers.map(choice), ...(answers.length ? [] : [make("p", { className: "small" }, "Use the menus below, or drop a mapping file with the workbook.")]));
}

/** @param {string[]} objectives */
function directionsOf(objectives) {
  /** @param {string} name @param {number} index */
  const box = (name, index) => {
    // A name stays with its column when others are left out. One with a comma cannot stand in a list.
    const key = name.includes(",") ? String(index + 1) : name;
    const [checked, others] = [maximised().includes(key), maximised().filter((own) => own !== key)];
    const toggle = () => amend({ flags: withFlag(draft().flags, "--maximize", (checked ? others : [...others, key]).join(",")) });
    return make("label", {}, make("input", { type: "checkbox", checked, ariaLabel: `More ${name} is better`, onchange: () => attempt(toggle) }), name);
  };
  return objectives.length ? [make("fieldset", {}, make("legend", {}, "More is better for"), ...objectives.map(box))] : [];
}

/** A message in which each flag that gives a column a role has become a button. @param {string} text */
function withButtons(text) {
  /** @param {string} setting */
  const button = (setting) => make("button", { className: "link", onclick: () => attempt(() => amend({ flags: [...draft().flags, ["--column", setting]] })) }, `read ${setting.replace(/=([^=]*)$/, " as $1")}`);
  return sentence(text).split(/(?:add |use )?--column "(?!HEADING)([^"]+=[a-z-]+)"/).map((part, index) => (index % 2 ? button(part) : part));
}

/** @param {Survey} survey */
function understoodOf({ questions, fault, shop, results }) {
  const notes = (shop ?? results)?.notes.map((note) => make("p", { className: "small" }, sentence(note))) ?? [];
  if (results) return [make("dl", {}, ...factsOf(results.facts)), ...directionsOf(results.objectives), ...notes];
  if (!shop) return [make("div", { className: fault ? "warnings" : "question" }, ...(fault ? withButtons(faultText(fault)) : [`Answer the ${questions.length > 1 ? `${questions.length} questions` : "question"} to see the totals.`]))];
  return [
    make("ul", { className: "warnings" }, ...shop.warnings.map((warning) => make("li", {}, ...withButtons(warning)))),
    make("h3", {}, "Totals"),
    make("dl", {}, ...factsOf(shop.facts)),
    ...(shop.example.length ? [make("h3", {}, "One order worked through")] : []),
    ...shop.example.map((line) => make("p", { className: "small" }, line)),
    make("div", { className: "scroll short", tabIndex: 0, role: "region", ariaLabel: "The work for each machine" }, tableOf(shop.machines)),
    ...notes,
  ];
}

async function refreshReading() {
  const [turn, { isResults, flags, note }] = [++surveysAsked, draft()];
  field("confirm").disabled = true;
  closeStep("setup");
  field("undo").disabled = drafts.length < 2;
  const answer = await ask(isResults ? "read-results" : "read", datedDraft()).catch((error) => ({ tables: [], questions: [], fault: { cause: error.message.replace(/\.$/, ""), fix: "" } }));
  if (turn !== surveysAsked) return;
  const shown = (survey = /** @type {Survey} */ (answer));
  const focused = /** @type {HTMLElement | null} */ (document.activeElement);
  byId("questions").replaceChildren(...shown.questions.map(questionOf));
  byId("sheets").replaceChildren(...shown.tables.map(sheetOf));
  for (const asked of byId("sheets").querySelectorAll("th.asked:nth-child(1 of .asked)")) {
    const scroller = asked.closest(".scroll");
    if (scroller) scroller.scrollLeft += Math.max(0, asked.getBoundingClientRect().right - scroller.getBoundingClientRect().right);
  }
  byId("understood").replaceChildren(...understoodOf(shown));
  Object.assign(byId("confirm"), { disabled: !(shown.shop ?? shown.results), textContent: isResults ? "Compare" : "This is right" });
  Object.assign(byId("recalled"), { hidden: !note, textContent: note });
  picker("purpose").value = isResults ? "results" : "orders";
  document.querySelectorAll(".of-orders").forEach((part) => part.toggleAttribute("hidden", isResults));
  flagMenus().forEach((select) => (select.value = valueOf(flags, select.dataset.flag ?? "")));
  // The control that had the focus has been made anew, or is gone with its question.
  if (focused && !focused.isConnected) {
    const twin = Array.from(byId("reading").querySelectorAll("select, input")).find((own) => own.ariaLabel && own.ariaLabel === focused.ariaLabel);
    /** @type {HTMLElement} */ (twin ?? byId("questions").querySelector("button") ?? byId("confirm")).focus();
  }
}

const flagMenus = () => Array.from(byId("reading").querySelectorAll("select")).filter((select) => select.dataset.flag);

/** @param {number} input */
async function beginReading(input) {
  const { reading, isResults, files, note } = await ask("recall", { input, previous: continued });
  drafts = [{ corrections: [], ...reading, isResults, note }];
  byId("file-names").textContent = files.length > 3 ? `${files.length} files` : files.join(", ");
  for (const id of ["questions", "sheets", "understood"]) byId(id).replaceChildren();
  showStep("reading", `input=${input}`);
  await refreshReading();
}

async function confirmReading() {
  if (survey?.shop) return beginSetup(await ask("confirm", datedDraft()), survey.shop);
  const { verdict, report, command } = await ask("compare", draft());
  byId("verdict").textContent = verdict;
  byId("comparison-report").setAttribute("href", report);
  byId("comparison-command").textContent = command;
  showStep("comparison");
}

function startReadingStep() {
  const afresh = { mapping: null, flags: [], corrections: [] };
  on("confirm", "click", confirmReading);
  on("undo", "click", () => drafts.pop() && refreshReading());
  on("afresh", "click", () => amend(afresh));
  on("purpose", "change", () => amend({ ...afresh, isResults: picker("purpose").value === "results" }));
  on("reading-start", "change", () => {
    setStart(field("reading-start").value);
    return refreshReading();
  });
  for (const select of flagMenus()) select.addEventListener("change", () => attempt(() => amend({ flags: withFlag(draft().flags, select.dataset.flag ?? "", select.value) })));
}
