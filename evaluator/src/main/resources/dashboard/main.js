// Keeps the dashboard up to date, and ties the controls to the view.

import { offerQuestion } from "./ask.js";
import { detailCards } from "./bars.js";
import { Chart } from "./chart.js";
import { byId, checkbox, dateAndTime, element, fill } from "./dom.js";
import { linesOf, marksOf } from "./lines.js";
import { METRICS } from "./metrics.js";
import { SPLITS, followNewRuns, newestFirst, selectionOf, tickRun } from "./selection.js";
import { loadCurves, loadRevision, loadRuns, snapshot } from "./source.js";
import { showDifferences, showKey, showRuns, showWarnings } from "./tables.js";
import { view } from "./view.js";

const CARDS = METRICS.map((metric) => ({
  ...metric,
  title: metric.title.replace(/^[a-z](?=[a-z])/, (first) => first.toUpperCase()),
  scored: true,
}));
// Each row of three cards ends in one of the trainer's own figures.
CARDS.splice(2, 0, { key: "loss", title: "Loss", about: "On the formulas that are trained on", scored: false });
CARDS.splice(5, 0, { key: "learning_rate", title: "Learning rate", about: "As scheduled", scored: false });
const FIRST_CARDS = 6;
const POLL_MS = 150;
// Ages and stalls change with no news from any run.
const REFRESH_MS = 2000;

const charts = CARDS.map((card) => new Chart(byId("charts"), card));
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
let allRuns = [];
let renders = 0;

async function render() {
  const turn = ++renders;
  const dark = view.get("theme") === "auto" ? systemIsDark.matches : view.get("theme") === "dark";
  document.documentElement.classList.toggle("dark", dark);
  for (const id of ["x", "smooth", "theme"]) byId(id).value = view.get(id);
  byId("log").checked = view.get("log") !== "";
  byId("unzoom").hidden = view.get("to") === "";
  byId("empty").hidden = allRuns.length > 0;
  byId("main").hidden = allRuns.length === 0;
  const isAwaited = view.all("run").length > 0 || view.get("follow");
  byId("no-run").hidden = isAwaited;
  byId("starting").hidden = !isAwaited;
  if (followNewRuns(allRuns) || allRuns.length === 0) return;
  // The newest run goes into the address, which then opens it even after another has reported.
  if (view.all("run").length === 0) return view.set({ run: allRuns[0].name });
  const shown = selectionOf(allRuns);
  const { runs, offered } = shown;
  document.title = [runs.map((run) => run.name).join(", "), "satstream"].filter(Boolean).join(" – ");
  byId("charts").hidden = runs.length === 0;
  showRuns(allRuns, shown);
  showWarnings(allRuns.filter((run) => runs.includes(run) || ["training", "stalled"].includes(run.state)));
  showDifferences(runs);
  fill(byId("splits"), ...SPLITS.map((split) => checkbox("split", split, shown.splits.includes(split), split)));
  fill(
    byId("datasets"),
    ...(offered.length > 1 || shown.datasets.length === 0 ? offered : []).map((name) =>
      checkbox("dataset", name, shown.datasets.includes(name), name),
    ),
  );
  fill(byId("details"), ...runs.slice(0, 4).flatMap((run) => detailCards(run, shown.datasets)));
  offerQuestion(runs[0]);
  const curves = await Promise.all(runs.map((run) => loadCurves(run, runs.length)));
  if (turn !== renders) return;
  const missing = runs.filter((_, i) => !curves[i]).map(({ name }) => `The curves of ${name} cannot be fetched now.`);
  fill(byId("notices"), ...[...shown.notices, ...missing].map((text) => element("li", {}, text)));
  showKey(runs.filter((_, i) => curves[i]));
  shown.curves = curves.map((own) => own ?? []);
  if (isZoomedPast(shown.curves.flat()) && !runs.some((run) => run.scoring_behind)) view.set({ from: "", to: "" });
  else drawCharts(shown);
}

// The address of one run may have been given a zoom that was made on a longer one.
function isZoomedPast(curves) {
  const ends = curves.map((curve) => curve[view.get("x") === "seconds" ? "seconds" : "instances"].at(-1) ?? 0);
  return view.get("to") !== "" && ends.length > 0 && !(Number(view.get("from")) < Math.max(...ends));
}

function drawCharts(shown) {
  const reported = new Set(shown.curves.flat().map((curve) => curve.metric));
  for (const key of [...reported].filter((key) => !charts.some((chart) => chart.key === key)).sort()) {
    charts.push(new Chart(byId("charts"), { key, id: `scalar:${key}`, title: key, about: "As logged", scored: false }));
  }
  for (const chart of charts) {
    // A model may do only some of the tasks. Until a run has any curve, the first cards stand in for them.
    chart.section.hidden = reported.size > 0 ? !reported.has(chart.key) : charts.indexOf(chart) >= FIRST_CARDS;
    if (!chart.section.hidden) {
      chart.show(linesOf(chart.key, chart.scored, shown), chart.scored ? marksOf(chart.key, shown) : []);
    }
  }
}

function say(text, kind = "") {
  if (byId("status").textContent !== text) byId("status").textContent = text;
  byId("status").className = kind;
}

function sayWhyLost(error) {
  const { runs } = selectionOf(allRuns);
  if (error.message === "HTTP 401") {
    say("The token has changed. Reload this page to give the new one.", "lost");
  } else if (runs.length > 0 && runs.every((run) => ["finished", "stopped"].includes(run.state))) {
    say(
      "The run has ended, and this page's server with it. To reopen it and its downloads, run satstream dashboard with the same --home.",
      "ended",
    );
  } else {
    say(
      "The evaluator is not answering; trying again. If a run was killed, its command resumes it when given its name.",
      "lost",
    );
  }
}

async function poll(seen, refreshed) {
  let next = [seen, refreshed];
  try {
    const { revision, kafka_is_silent: kafkaIsSilent } = await loadRevision();
    if (revision !== seen || Date.now() - refreshed > REFRESH_MS) {
      allRuns = newestFirst(await loadRuns());
      await render();
      next = [revision, Date.now()];
    }
    if (kafkaIsSilent) say("Kafka is not answering, so these figures may be old.", "lost");
    else say("Live");
    document.body.classList.remove("offline");
  } catch (error) {
    console.warn(error);
    sayWhyLost(error);
    document.body.classList.add("offline");
    if (allRuns.some((run) => run.state === "training")) {
      allRuns = allRuns.map((run) => (run.state === "training" ? { ...run, state: "unreachable" } : run));
      await render();
    }
    // The true states must be fetched again, even if no run has moved meanwhile.
    next = [null, 0];
  }
  setTimeout(() => poll(...next), document.hidden ? REFRESH_MS : POLL_MS);
}

document.addEventListener("input", ({ target }) => {
  if (target.name === "run") {
    tickRun(target.value, target.checked, allRuns);
  } else if (target.name) {
    const ticked = [...document.getElementsByName(target.name)].filter((box) => box.checked);
    view.set({ [target.name]: ticked.map((box) => box.value) });
  } else if (target.id === "x") {
    view.set({ x: target.value, from: "", to: "" });
  } else if (target.id === "log") {
    view.set({ log: target.checked ? "1" : "" });
  } else if (!target.form) {
    view.set({ [target.id]: target.value });
  }
});
byId("unzoom").addEventListener("click", () => view.set({ from: "", to: "" }));
view.onChange = () => render().catch(console.warn);
systemIsDark.addEventListener("change", view.onChange);

if (snapshot) {
  allRuns = await loadRuns();
  say(`A saved report, as of ${dateAndTime(snapshot.time)}`);
  await render();
} else {
  poll(null, 0);
}
