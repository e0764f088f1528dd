// Starts the report page.

/** Shows the panel of one indicator at a time. */
function startIndicators() {
  const panels = Array.from(document.querySelectorAll(".panel"));
  const choices = Array.from(byId("indicator").querySelectorAll("input"));
  const show = () => panels.forEach((panel, index) => panel.classList.toggle("unchosen", !choices[index].checked));
  byId("indicator").addEventListener("change", show);
  byId("indicator").hidden = false;
  show();
}

// Tables start open, so that they show without JavaScript; on paper they open again.
const folded = Array.from(document.querySelectorAll("details.folded"));
folded.forEach((details) => details.removeAttribute("open"));
addEventListener("beforeprint", () => folded.forEach((details) => details.setAttribute("open", "")));
/** @type {ChartData} */
const chartData = JSON.parse(byId("data").textContent ?? "");
if (chartData[1].length) {
  startCharts();
  showViews(chartData);
  if (views[0].open !== null && views[0].reference.length > 2) offerLimits();
}
if (byId("indicator")) startIndicators();
