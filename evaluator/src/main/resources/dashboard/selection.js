// Works out from the address which runs, benchmarks and curves are on show, and what stands in the way of any.

import { view } from "./view.js";

export const SPLITS = ["test", "valid", "stream"];

// Runs that are training report in turn, so among them the name decides.
export function newestFirst(runs) {
  const time = (run) => (run.state === "training" ? Number.MAX_SAFE_INTEGER : (run.time ?? 0));
  return runs.toSorted((a, b) => time(b) - time(a) || b.name.localeCompare(a.name, "en", { numeric: true }));
}

// The real ones. The benchmark that it trains for comes first.
export const datasetsOf = (run) =>
  [...new Set([run.settings.dataset, ...run.latest.map((point) => point.dataset)])].filter(
    (name) => name && !isSynthetic(name),
  );

// Fresh formulas of a stream, which show whether a model has learnt that stream at all.
export const isSynthetic = (dataset) => dataset.startsWith("synthetic.");

// What a curve is scored on, in a word or two. The topics call whatever is trained on the stream, and any scored set a test split.
export function kindOf(run, { dataset, split }) {
  if (split !== "stream") return isSynthetic(dataset) ? "synthetic" : split;
  const isReal = (run.settings.topic ?? "").split(" ").map((topic) => /\.train(:|$)/.test(topic));
  return isReal.every(Boolean) ? "real train" : isReal.some(Boolean) ? "stream and real train" : "stream";
}

// A run's place in the address is its colour, so one that is unticked leaves a gap for the next.
export const placeOf = (run) => view.all("run").indexOf(run.name);

export function tickRun(name, ticked, allRuns) {
  const isKnown = (one) => allRuns.some((run) => run.name === one);
  const places = view.all("run").map((one) => (one !== name && isKnown(one) ? one : ""));
  if (ticked) places[places.includes("") ? places.indexOf("") : places.length] = name;
  view.set({ run: places.slice(0, places.findLastIndex(Boolean) + 1) });
}

let knownRuns = null;

// A comparison trains one run after another, so its address ticks each as it begins. Returns whether it ticked any.
export function followNewRuns(allRuns) {
  const isNew = (run) => (knownRuns ? !knownRuns.has(run.name) : run.state === "training");
  const fresh = allRuns.filter((run) => view.get("follow") && isNew(run) && placeOf(run) < 0);
  knownRuns = new Set(allRuns.map((run) => run.name));
  if (fresh.length > 0) view.set({ run: [...view.all("run"), ...fresh.map((run) => run.name)] });
  return fresh.length > 0;
}

export function selectionOf(allRuns) {
  const names = [...new Set(view.all("run"))].filter(Boolean);
  const runs = names.flatMap((name) => allRuns.filter((run) => run.name === name));
  const offered = [...new Set(runs.flatMap(datasetsOf))];
  // A choice among the benchmarks of other runs says nothing about these.
  const isOutdated = view.all("dataset").every((name) => name && !offered.includes(name));
  const datasets = isOutdated ? offered : view.list("dataset", offered, offered);
  const splits = view.list("split", SPLITS, runs.length > 1 ? ["test"] : SPLITS);
  const hidden = runs.filter((run) => datasetsOf(run).length > 0 && !datasetsOf(run).some((d) => datasets.includes(d)));
  const notices = [
    ...names
      .filter((name) => !runs.some((run) => run.name === name))
      .map((name) => `No run named "${name}" has reported. If it is starting, it will appear here.`),
    names.length === 0 && "No run is ticked. Tick one in the table.",
    ...hidden.map((run) => `${run.name} is scored on ${datasetsOf(run).join(" and ")}. Tick that to see its scores.`),
    runs.length > 0 && splits.length === 0 && "Tick test, valid or stream to see scores.",
    ...runs
      .filter((run) => run.state === "stopped")
      .map((run) => `${run.name} was stopped before its end. The same command, with the run's name, resumes it.`),
    ...runs
      .filter((run) => run.scoring_behind)
      .map((run) => `Scoring is behind for ${run.name}: its figures and downloads do not have its newest points yet.`),
  ].filter(Boolean);
  return { runs, offered, datasets, splits, notices };
}
