// Chooses the run, and keeps its charts up to date.

import { Chart } from "./chart.js";

const CARDS = [
  { key: "accuracy", title: "Accuracy", about: "Formulas called SAT or UNSAT rightly", scored: true },
  { key: "solved", title: "Solved", about: "SAT formulas with every clause satisfied", scored: true },
  { key: "csr", title: "CSR", about: "Clauses satisfied in SAT formulas", scored: true },
  {
    key: "violated_fraction",
    title: "k/m",
    about: "Clauses violated in UNSAT formulas; lower is better",
    scored: true,
  },
  { key: "loss", title: "Loss", about: "On the stream", scored: false },
  { key: "learning_rate", title: "Learning rate", about: "As scheduled", scored: false },
];
const POLL_MS = 500;

const byId = (id) => document.getElementById(id);
const charts = CARDS.map((card) => new Chart(byId("charts"), card));
let shown = "";

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(10000) });
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

// Replacing the options would close a list that the user has open, so do it only on a change.
function offer(select, names, wanted) {
  const sorted = names.toSorted();
  if (sorted.join() !== [...select.options].map((option) => option.value).join()) {
    select.replaceChildren(...sorted.map((name) => new Option(name, name)));
  }
  const chosen = names.includes(wanted) ? wanted : names[0];
  if (select.value !== chosen) select.value = chosen;
  return chosen;
}

async function refresh() {
  const view = new URLSearchParams(location.search);
  const runs = await get("page/runs");
  byId("empty").hidden = runs.length > 0;
  byId("charts").style.visibility = runs.length > 0 ? "" : "hidden";
  if (runs.length === 0) {
    byId("status").textContent = "Waiting for a run";
    return;
  }
  const name = offer(
    byId("run"),
    runs.map((run) => run.name),
    view.get("run") ?? byId("run").value,
  );
  const state = `${name} ${runs.find((run) => run.name === name).revision} ${view}`;
  if (state === shown) return;
  const points = await get(`page/runs/${encodeURIComponent(name)}`);
  const datasets = [...new Set(points.map((point) => point.dataset).filter(Boolean))];
  const dataset = offer(byId("dataset"), datasets, view.get("dataset"));
  byId("dataset-label").hidden = datasets.length < 2;
  const chosen = points.filter((point) => point.dataset === "" || point.dataset === dataset);
  for (const chart of charts) chart.show(chosen);
  const { step = 0, instances = 0, seconds = 0 } = points.at(-1) ?? {};
  const progress = `Step ${step.toLocaleString("en")}, ${instances.toLocaleString("en")} formulas in ${Math.round(seconds)} s`;
  byId("status").textContent = `${progress}. Valid and test are real formulas; the band is test's 95% interval.`;
  shown = state;
}

async function poll() {
  try {
    await refresh();
  } catch (error) {
    console.warn(error);
    shown = "";
    byId("status").textContent = "The evaluator is not answering. These are its last curves; trying again.";
  }
  setTimeout(poll, POLL_MS);
}

for (const id of ["run", "dataset"]) {
  byId(id).addEventListener("change", () => {
    const view = new URLSearchParams(location.search);
    view.set(id, byId(id).value);
    history.replaceState(null, "", `?${view}`);
  });
}
poll();
