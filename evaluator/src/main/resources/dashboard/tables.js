// The list of runs with their health, the warnings, and the settings in which runs differ.

import { byId, checkbox, duration, element, fill, percent, seriesColour, whole } from "./dom.js";
import { METRICS } from "./metrics.js";
import { datasetsOf, placeOf } from "./selection.js";
import { runPath, snapshot } from "./source.js";

// The table has no room for these, which have their charts.
const RESULT_COLUMNS = METRICS.filter(({ key }) => !["core_accuracy", "brier", "auc"].includes(key));
const HEALTH_COLUMNS = {
  "trained/s": (run) => whole(run.trained_rate),
  "produced/s": (run) => whole(run.produced_rate),
  lag: (run) => whole(run.lag),
  "dead letters": (run) => whole(run.dead_letters),
  checkpoint: (run) => (run.checkpoint_age == null ? "–" : `${duration(run.checkpoint_age)} ago`),
};

const headRow = (titles) => element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title)));

function downloads(run) {
  const link = ([text, file]) =>
    element("a", { id: `${text}:${run.name}`, href: `${runPath(run.name)}/${file}` }, text);
  return Object.entries({ CSV: "points.csv", JSON: "points.json", report: "report.html" }).map(link);
}

// On the first benchmark on show that the run has, or else on its own.
function testPoint(run, datasets) {
  const tests = run.latest.filter((point) => point.split === "test");
  return [...datasets, ...datasetsOf(run)].flatMap((name) => tests.filter((point) => point.dataset === name))[0];
}

// Only scores on the same formulas compete, and where all are level none is best.
function isBest(point, points, { key, sign }) {
  const figures = points
    .filter((other) => other?.[key] != null && other.dataset === point?.dataset && other.formulas === point.formulas)
    .map((other) => sign * other[key]);
  return sign * point?.[key] === Math.max(...figures) && Math.min(...figures) < Math.max(...figures);
}

function stateOf(run) {
  if (run.scoring_behind && run.state !== "training") return "scoring";
  if (snapshot && run.state === "training") return "unfinished";
  return run.state === "training" && run.warnings.length > 0 ? "warning" : run.state;
}

const colourKey = (run) => element("i", { className: seriesColour(placeOf(run)) });

let hasScrolled = false;

// Only once, since after that the list is the reader's to scroll.
function scrollToFirstTicked() {
  const row = byId("runs").querySelector("input:checked")?.closest("tr");
  if (!row || hasScrolled) return;
  hasScrolled = true;
  const list = byId("run-list");
  list.scrollTop = Math.max(0, row.getBoundingClientRect().bottom - list.getBoundingClientRect().bottom + 16);
}

export function showRuns(all, { runs, datasets }) {
  const points = all.map((run) => testPoint(run, datasets));
  const health = snapshot ? {} : HEALTH_COLUMNS;
  const columns = RESULT_COLUMNS.filter(({ key }, i) => i === 0 || points.some((point) => point?.[key] != null));
  const rows = all.map((run, i) => {
    const point = points[i];
    const result = (column) =>
      element(
        "td",
        isBest(point, points, column) ? { className: "best", title: `The best on ${point.dataset}` } : {},
        percent(point?.[column.key], column.digits),
      );
    const benchmark = point?.sampled ? `${point.dataset}, sample of ${point.formulas}` : (point?.dataset ?? "–");
    return element(
      "tr",
      {},
      element("th", { scope: "row", className: "name" }, checkbox("run", run.name, runs.includes(run), run.name)),
      element("td", {}, element("span", { className: `state ${stateOf(run)}` }, stateOf(run))),
      ...columns.map(result),
      element("td", { className: "name" }, benchmark),
      element("td", {}, whole(run.instances ?? point?.instances)),
      ...Object.values(health).map((cell) => element("td", {}, cell(run))),
      element("td", { className: "downloads" }, ...(snapshot ? [] : downloads(run))),
    );
  });
  const titles = [
    "run",
    "state",
    ...columns.map(({ title }) => title),
    "benchmark",
    "formulas",
    ...Object.keys(health),
    "",
  ];
  fill(byId("runs"), headRow(titles), ...rows);
  scrollToFirstTicked();
}

export function showKey(runs) {
  fill(byId("showing"), ...runs.map((run) => element("li", {}, colourKey(run), element("b", {}, run.name))));
}

export function showWarnings(runs) {
  fill(
    byId("warnings"),
    ...runs.flatMap((run) => run.warnings.map((text) => element("li", {}, element("b", {}, `${run.name}: `), text))),
  );
}

export function showDifferences(runs) {
  const differing = [...new Set(runs.flatMap((run) => Object.keys(run.settings)))]
    .filter((key) => new Set(runs.map((run) => run.settings[key])).size > 1)
    .sort();
  // The stream's settings say in words what its topic's name and its profile's hash would only hint at.
  const isDescribed = runs.every((run) => "generator" in run.settings);
  const keys = differing.filter((key) => !(isDescribed && ["topic", "source"].includes(key)));
  byId("differences").hidden = keys.length === 0;
  const rows = runs.map((run) =>
    element(
      "tr",
      {},
      element("th", { scope: "row", className: "name" }, run.name),
      ...keys.map((key) => element("td", {}, run.settings[key] ?? "–")),
    ),
  );
  fill(byId("settings"), headRow(["run", ...keys]), ...rows);
}
