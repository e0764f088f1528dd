// Goes through a planner's day on the page of `paretolab open`, in headless Chromium.
// Usage: test-open.cjs PARETOLAB [SCREENSHOT-FOLDER]
const assert = require("node:assert/strict");
const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { chromium } = require("playwright-core");

const [program, shots] = process.argv.slice(2);
const folder = fs.mkdtempSync(`${require("node:os").tmpdir()}/paretolab-open-`);
const NAME = "<img src=x>";
const servers = [];

// Nothing tells whether `Norm (min)` is for a piece or for the whole quantity. For a piece, the work is
// 10 × (6 + 12) + 5 × (12 + 18) + 20 × (3 + 6) = 510 minutes.
const orders = (more = "") => `Order,Step,Machine,Operator,Qty,Norm (min),Due
A,10,Saw,Ann,10,6,2026-03-02 12:00
A,20,Lathe,Bo,10,12,2026-03-02 12:00
${NAME},10,Saw,Ann,5,12,2026-03-02 08:00
${NAME},20,Lathe,Bo,5,18,2026-03-02 08:00
C,10,Saw,Ann,20,3,2026-03-04 12:00
C,20,Lathe,Ann,20,6,2026-03-04 12:00
${more}`;
const MACHINES = "machine,hours\nSaw,Mon-Fri 06:00-14:00\nLathe,Mon-Fri 06:00-10:00\n";
const file = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
const stored = (plan) => JSON.parse(fs.readFileSync(`${folder}/reports/plans/plans/${plan}/plan.json`));

async function serve(...given) {
  const server = spawn(program, ["open", ...given, "--no-browser"], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  servers.push(server);
  return String((await once(server.stdout, "data"))[0]).split("\n")[0];
}

const shoot = (page, name) => shots && page.screenshot({ path: `${shots}/${name}.png` });
const click = (page, name) => page.getByRole("button", { name }).click();
const idle = (page) => page.locator("#busy:empty").waitFor({ state: "attached" });
const shows = (page, part, text) => page.locator(part, { hasText: text }).first().waitFor();
const bars = (page) => page.locator("#gantt rect[data-job]").allTextContents();

/** Presses Tab until a control with this text has the focus, and then Enter. */
async function reach(page, text) {
  for (let presses = 0; !(await page.evaluate("document.activeElement.matches('button') && document.activeElement.textContent") || "").includes(text); presses++) {
    assert.ok(presses < 80, `the keyboard reaches "${text}"`);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.press("Enter");
}

async function firstPlan(page) {
  await shoot(page, "1-bring");
  await page.setInputFiles("#files", [file("orders.csv", orders()), file("machines.csv", MACHINES)]);
  await page.locator(".sheet").first().waitFor();
  await page.fill("#reading-start", "2026-03-02T06:00");
  await idle(page);
  assert.ok(await page.isDisabled("#confirm"), "an open question stops the way on");
  assert.match(await page.innerText("th.asked"), /Norm \(min\)/);
  await shoot(page, "2-question");
  await page.getByLabel("orders: meaning of Norm (min)").selectOption("time");
  await shows(page, "#understood", "57 minutes");
  await click(page, "Undo");
  await page.locator(".question button").first().waitFor();
  await reach(page, "piece");
  await shows(page, "#understood", "510 minutes");
  await page.getByLabel("orders: unit of Norm (min)").selectOption("hours");
  await shows(page, "#understood", "510 hours");
  await click(page, "Undo");
  await shows(page, "#understood", "510 minutes");
  await shoot(page, "2-answered");

  await reach(page, "This is right");
  await page.selectOption("#time", "10m");
  await shoot(page, "3-plan");
  await reach(page, "Find the options");
  await page.locator(".point").first().waitFor();
  await shoot(page, "3-searching");
  await page.reload();
  await shows(page, "#so-far", "so far");
  await reach(page, "Stop");
  await shows(page, "#plan-title", "Plan 1");
  assert.equal((await bars(page)).length, 12);
  await page.selectOption("#rows", "people");
  assert.equal((await bars(page)).length, 6);
  await page.selectOption("#rows", "machines");
}

async function steer(page) {
  // That order needs 150 minutes from 06:00, so it is late at best by 30.
  await page.fill("#find", "img");
  await page.keyboard.press("Enter");
  await shows(page, "#order-title", `${NAME} ends 2026-03-02 08:30, 30 min late`);
  await page.fill("#find", "C");
  await page.keyboard.press("Enter");
  await shows(page, "#spent", "waiting for a shift");
  await shoot(page, "4-order");
  await page.getByLabel("Start of step 10").fill("2026-03-03T07:00");
  await click(page, "Pin step 10");
  await page.fill("#deadline-end", "2026-03-03T07:30");
  await click(page, "Add the deadline");
  await page.selectOption("#close-name", "Saw");
  await page.fill("#close-to", "2026-03-02T06:45");
  await page.locator("#close button").click();
  await click(page, "Download plan.xlsx");
  await shows(page, "#fault", "not planned yet");
  await click(page, "Plan again");
  await click(page, "Stop");
  await shows(page, "#fault", "deadline");
  assert.equal(await page.locator("#rules li").count(), 3, "rules that cannot be kept stay, to be corrected");
  await click(page, /Remove: C ends by/);
  await click(page, "Plan again");
  await page.locator("#so-far", { hasText: "so far" }).waitFor();
  await click(page, "Stop");
  await shows(page, "#plan-title", "Plan 2");
  const drawn = (await bars(page)).join("\n");
  assert.match(drawn, /C \(step 10, Saw \+ Ann, pinned.*Tue 3 Mar 07:00 to Tue 3 Mar 08:00/);
  assert.match(drawn, /<img src=x> \(step 10.*: Mon 2 Mar 06:45/);
  await shoot(page, "4-steered");
}

async function takeAway(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), click(page, "Download plan.xlsx")]);
  assert.deepEqual(fs.readFileSync(await download.path()), fs.readFileSync(`${folder}/reports/plans/plans/2/plan.xlsx`));
  await page.evaluate("window.print = () => {}");
  await click(page, "Print the work lists");
  await idle(page);
  assert.deepEqual(await page.locator("#lists h2").allTextContents(), ["Lathe", "Saw", "Ann", "Bo"]);
  await page.emulateMedia({ media: "print" });
  assert.ok((await page.isVisible("#lists table >> nth=0")) && !(await page.isVisible("#gantt")));
  await shoot(page, "5-lists");
  await page.emulateMedia({ media: "screen" });
  const repeated = stored(2).command.replace(/^paretolab/, '"$0"').replace(/--time 10m/, "--evaluations 20000").replace(/--out .*/, "--format json");
  assert.deepEqual(JSON.parse(execFileSync("sh", ["-c", repeated, program], { stdio: "pipe" })).front[0].values, stored(2).options[0].values);
}

async function nextDay(page) {
  servers[0].kill("SIGKILL");
  await page.goto(await serve());
  await click(page, /Plan 2/);
  await click(page, "Go on with a new export");
  await shows(page, "#going-on", "plan 2");
  await page.reload();
  await shows(page, "#going-on", "plan 2");
  await page.setInputFiles("#files", [file("orders.csv", orders("D,10,Saw,Ann,1,30,2026-03-03 07:00\n")), file("machines.csv", MACHINES)]);
  await shows(page, "#understood", "540 minutes");
  assert.match(await page.innerText("#recalled"), /that you confirmed for/);
  await click(page, "This is right");
  await page.selectOption("#time", "3s");
  assert.equal(await page.inputValue("#start"), "2026-03-03T06:00");
  assert.equal(await page.locator("#carried li").count(), 2);
  await click(page, "Find the options");
  await shows(page, "#plan-title", "Plan 3");
  assert.match(await page.innerText("#changes"), /New\s+1 operation \(of D\)\s+Done/);
  assert.match(await page.innerText("#rules"), /^C step 10 starts on Saw at 2026-03-03 07:00 remove$/);
  await shoot(page, "5-next-day");
}

async function example(page) {
  await page.reload();
  await click(page, "1 Bring");
  await click(page, "Take the example");
  await page.locator("#confirm:enabled").waitFor();
  await shoot(page, "example-reading");
  await click(page, "This is right");
  await page.selectOption("#time", "3s");
  await click(page, "Find the options");
  await shows(page, "#plan-title", "Plan 4");
  await page.selectOption("#option", { index: 1 });
  await click(page, "Make this the plan");
  await idle(page);
  assert.equal(stored(4).chosen, 2);
  await shoot(page, "example");
  await page.selectOption("#close-name", "Lathe 2");
  await page.fill("#close-to", "2026-03-03T22:00");
  await page.locator("#close button").click();
  await click(page, "Plan again");
  await shows(page, "#plan-title", "Plan 5");
  assert.ok((await page.locator("#gantt .moved").count()) > 0, "moved operations are marked");
  await shoot(page, "example-steered");
  await click(page, "3 Plan");
  await shows(page, "#carried", "Lathe 2 is closed");
}

async function results(page) {
  const rows = ["mine", "theirs"].flatMap((name, worse) => [1, 2, 3, 4, 5].flatMap((run) => [1, 2].map((point) => `${name},${run},${point + worse + run / 100},${3 - point + worse}`)));
  await click(page, "1 Bring");
  await page.setInputFiles("#files", file("runs.csv", ["algorithm,run,cost,delay", ...rows].join("\n")));
  await shows(page, "#understood", "mine, theirs");
  await page.getByLabel("More delay is better").check();
  await shows(page, "#understood", "delay (maximised)");
  await page.getByLabel("runs.csv: meaning of cost").selectOption("ignore");
  await page.locator("#understood dd", { hasText: /^delay \(maximised\)$/ }).waitFor();
  for (const step of ["cost (minimised), delay (max", "cost (minimised), delay (min"]) {
    await click(page, "Undo");
    await shows(page, "#understood", step);
  }
  await shoot(page, "results");
  await click(page, "Compare");
  await shows(page, "#verdict", "mine");
  await page.goto(new URL(await page.getAttribute("#comparison-report", "href"), page.url()).href);
  await page.locator(".point").first().waitFor();
}

async function largePlan(page) {
  const run = (line) => execFileSync(program, line.split(" "), { cwd: folder, stdio: "pipe" });
  run("generate flexible-job-shop --jobs 4000 --machines 30 --operations 5 --setups --calendars --due-factor 40 --out large.json");
  run("solve large.json --evaluations 6 --start 2026-03-02 --time-unit minutes --out large");
  await page.goto(await serve("large"));
  await page.locator("#gantt .crowd").first().waitFor({ state: "attached" });
  assert.ok((await page.locator("#gantt *").count()) < 500, "20,000 operations are drawn with few elements");
  await page.fill("#find", "1234");
  await shows(page, "#order-title", "1234 ends");
  assert.equal((await bars(page)).length, 5);
  await shoot(page, "large");
  const zoom = "{ const begun = performance.now(); byId('zoom-in').click(); byId('gantt').getBBox(); Math.round(performance.now() - begun) }";
  for (let step = 0; shots && step < 7; step++) console.log(`zoom step ${step + 1}: ${await page.evaluate(zoom)} ms`);
}

async function main() {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.text().includes("status of 422") || faults.push(message.text()));
  page.on("request", (request) => new URL(request.url()).hostname === "127.0.0.1" || faults.push(request.url()));
  try {
    await page.goto(await serve());
    for (const part of [firstPlan, steer, takeAway, nextDay, example, results, largePlan]) {
      await part(page);
      assert.equal(await page.locator("img").count(), 0);
    }
    assert.deepEqual(faults, []);
    fs.rmSync(folder, { recursive: true });
  } catch (error) {
    await page.screenshot({ path: path.join(shots ?? folder, "failure.png") });
    console.error(faults);
    throw error;
  } finally {
    servers.forEach((server) => server.kill());
    await browser.close();
  }
}

main();
