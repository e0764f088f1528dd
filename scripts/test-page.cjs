// Tries the report page in headless Chromium. Usage: test-page.cjs PARETOLAB [SCREENSHOT-FOLDER]
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { chromium } = require("playwright-core");

const [program, shots] = process.argv.slice(2);
const folder = fs.mkdtempSync(`${require("node:os").tmpdir()}/paretolab-page-`);
const run = (line) => execFileSync(program, line.split(" "), { cwd: folder, stdio: "pipe" });
const NAME = "</script><img src=x>";

async function main() {
  fs.writeFileSync(`${folder}/s.toml`, `version = 1\ninstances = ["taillard:1-2"]\nruns = 2\nbudget = { evaluations = 9000 }\nalgorithms = ["pils1", { name = "nsga2", label = "${NAME}" }]\n`);
  run("study s.toml --out study");
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const page = await browser.newPage();
  const faults = [];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().endsWith("report.html") || faults.push(request.url()));

  await page.goto(`file://${folder}/study/report.html`);
  for (const part of ["#verdict + p", ".opening table >> nth=0", "#front"]) {
    const box = await page.locator(part).boundingBox();
    assert.ok(box.y + box.height <= page.viewportSize().height, `${part} is on the first screen`);
  }
  const links = await page.locator("a[download]").evaluateAll((all) => all.map((link) => link.href));
  assert.ok(links.length > 20);
  assert.deepEqual(links.filter((link) => !fs.existsSync(new URL(link))), []);
  await page.getByRole("radio", { name: "HV gap" }).check();
  assert.equal(await page.locator(".panel:visible").getAttribute("aria-label"), "HV gap");
  await page.evaluate("scrollTo(0, 0)");
  if (shots) await page.screenshot({ path: `${shots}/verdict.png` });
  assert.ok((await page.innerText("#algorithms")).includes(NAME));
  assert.equal(await page.locator("img").count(), 0);
  await page.selectOption("#instance", { label: "ta002" });
  const points = page.locator(".point");
  const all = await points.count();
  await page.getByRole("checkbox").first().uncheck();
  assert.ok((await points.count()) < all);
  await points.first().hover({ force: true });
  assert.match(await page.innerText("#values"), /<img src=x>, run \d: makespan \d+/);
  await points.first().click({ force: true });
  assert.equal(await page.locator("#gantt rect").count(), 100);
  await page.getByRole("checkbox").first().check();
  await points.first().focus();
  for (const key of ["ArrowRight", "Enter"]) await page.keyboard.press(key);
  assert.equal(await page.innerText("#schedule-title"), await points.nth(1).getAttribute("aria-label"));
  if (shots) await page.screenshot({ path: `${shots}/desktop.png` });

  // The script works the schedule out again, so its last bar must end at the makespan.
  await page.setViewportSize({ width: 390, height: 900 });
  for (const problem of ["single-machine", "flow-shop", "no-wait-flow-shop", "flexible-job-shop"]) {
    run(`generate ${problem} --jobs 70 --out shop.json`);
    run("solve shop.json --evaluations 90000 --out plan");
    await page.goto(`file://${folder}/plan/report.html`);
    const ends = (await page.locator("#gantt title").allTextContents()).map((text) => Number(text.split(" ").pop()));
    assert.match(await page.innerText("#schedule-title"), new RegExp(`recommended.*makespan ${Math.max(...ends)},`));
    assert.ok(await page.evaluate("document.documentElement.scrollWidth <= 390"));
  }
  if (shots) await page.screenshot({ path: `${shots}/phone.png` });

  await page.setViewportSize({ width: 1100, height: 900 });
  run("generate flexible-job-shop --jobs 1000 --machines 12 --operations 5 --setups --calendars --releases --due-factor 40 --out shop.json");
  run("solve shop.json --objectives makespan,total-tardiness,total-workload,total-setup-time --evaluations 40 --start 2026-03-02 --time-unit minutes --out plan");
  await page.goto(`file://${folder}/plan/report.html`);
  const bars = page.locator("#gantt rect[data-job]");
  assert.ok((await page.locator("#gantt").boundingBox()).width > 1000, "the chart takes the window's width");
  assert.equal(await bars.count(), 0, "5,000 operations are drawn as a crowd");
  assert.match(await page.innerText("#words"), /orders late .* of changeovers, ends \w+day/);
  assert.equal(await page.locator("#loads tbody tr").count(), 12);
  for (let step = 0; step < 6; step++) await page.click("#zoom-in");
  assert.ok((await bars.count()) > 0 && (await bars.count()) < 500);
  const job = await bars.first().getAttribute("data-job");
  await bars.first().dispatchEvent("mouseover");
  assert.equal(await page.locator("#gantt .lit").count(), await page.locator(`#gantt [data-job="${job}"]`).count());
  await page.locator("#limits input").last().fill("0");
  assert.equal(await page.locator(".point:not(.dim)").count(), 1);

  // Bo is away from 06:30 to 07:00, which pauses A on the saw too.
  const modes = (time, person) => [{ machine: "Saw", time, with: [person] }];
  const jobs = [{ id: "A", deadline: 2520, operations: [{ modes: modes(90, "Bo"), pinned: 0 }] }, { id: "B", operations: [{ modes: modes(60, "Ann") }] }];
  const crewed = { version: 3, problem: "flexible-job-shop", machines: ["Saw"], resources: ["Ann", "Bo"], calendars: { Bo: { closed: [[30, 60]] } }, jobs };
  fs.writeFileSync(`${folder}/shop.json`, JSON.stringify(crewed));
  run("solve shop.json --evaluations 1000 --start 2026-03-02T06:00 --time-unit minutes --out plan");
  await page.goto(`file://${folder}/plan/report.html`);
  const titles = await page.locator('#gantt rect[data-job="0"]').allTextContents();
  assert.deepEqual(titles, Array(2).fill("A (Saw + Bo, pinned, deadline Tue 3 Mar): Mon 2 Mar 06:00 to Mon 2 Mar 08:00"));
  const texts = await page.locator("#gantt text").allTextContents();
  assert.deepEqual(["A", "B", "Ann", "Bo"].map((name) => texts.filter((text) => text === name).length), [2, 2, 1, 1]);
  assert.equal(await page.locator("#gantt .pin, #gantt .deadline").count(), 2);
  assert.deepEqual(faults, []);

  const plain = await browser.newPage({ javaScriptEnabled: false });
  await plain.goto(`file://${folder}/study/report.html`);
  assert.ok(await plain.locator("table").last().isVisible());
  await browser.close();
  fs.rmSync(folder, { recursive: true });
}

main();
