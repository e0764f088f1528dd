// The first step, in which files are dropped, and where the page begins.

/** The example's orders are due in this week. */
const EXAMPLE_START = "2026-03-02 06:00";
const USUAL_START = "06:00";

let mostBytes = 0;

async function showBringStep() {
  const { folder, plans } = await ask("overview");
  /** @param {ListedPlan} listed */
  const item = (listed) => make("li", {}, make("button", { className: "link", onclick: () => attempt(() => showPlan(listed.plan)) }, planName(listed)));
  byId("folder").textContent = folder;
  byId("plans").replaceChildren(...plans.map(item));
  byId("earlier").hidden = !plans.length;
  showStep("bring", "");
}

/** @param {File[]} files */
async function takeFiles(files) {
  if (!files.length) return;
  if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) throw new Error(`One drop can have at most ${mostBytes / 2 ** 20} MiB. Remove what is not needed.`);
  const input = await ask("new-input");
  for (const file of files) {
    // A folder has no content to send, and a request for it would fail as if the server were gone.
    await file.slice(0, 1).arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be read. If it is a folder, drop the files in it.`)));
    await send(`inputs/${input}/${encodeURIComponent(file.name)}`, { method: "PUT", body: file });
  }
  await beginReading(input);
}

function startBringStep() {
  on("browse", "click", () => field("files").click());
  on("files", "change", () => {
    const files = Array.from(field("files").files ?? []);
    field("files").value = "";
    return takeFiles(files);
  });
  on("example", "click", async () => {
    goOnFrom(null);
    setStart(EXAMPLE_START);
    await beginReading(await ask("example"));
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
    });
  }
  addEventListener("drop", (event) => {
    const files = Array.from(event.dataTransfer?.files ?? []);
    attempt(() => takeFiles(files));
  });
}

/** Goes to where the link points, or else to what the command was given. */
async function begin() {
  const overview = await ask("overview");
  mostBytes = overview.mostBytes;
  const linked = Object.fromEntries(Array.from(new URLSearchParams(location.hash.slice(1)), ([key, value]) => [key, Number(value)]));
  const { plan, input } = Object.keys(linked).length ? linked : overview.given;
  await showBringStep();
  if (overview.isSearching) await followSearch(showBringStep);
  else if (plan !== undefined) await showPlan(plan);
  else if (input !== undefined) await beginReading(input);
}

setStart(sessionStorage.getItem("start") ?? `${today()} ${USUAL_START}`);
goOnFrom(JSON.parse(sessionStorage.getItem("continued") ?? "null"));
startBringStep();
startReadingStep();
startPlanStep();
startLookStep();
startSteering();
for (const button of document.querySelectorAll("nav button")) {
  const step = button.getAttribute("data-step") ?? "";
  button.addEventListener("click", () => attempt(() => (step === "bring" ? showBringStep() : step === "setup" ? showSetup() : showStep(step))));
}
attempt(begin);
