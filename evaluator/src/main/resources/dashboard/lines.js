// Decides which lines a chart has, and what they look like.

import { COLOURS, seriesColour } from "./dom.js";
import { SPLITS, datasetsOf, isSynthetic, kindOf, placeOf } from "./selection.js";
import { view } from "./view.js";

const SPLIT_DASH = { valid: [5, 3], stream: [1, 2] };
// For each further round through the colours.
const ROUND_DASH = [undefined, [12, 4], [12, 3, 2, 3], [2, 6]];
// The paper's best LPGNN figures, for the two benchmarks that it gives them on, told by their range of variables.
const PAPER = [
  { least: 10, most: 40, accuracy: 0.64, csr: 0.951, violated_fraction: 0.06 },
  { least: 40, most: 200, csr: 0.951, violated_fraction: 0.056 },
];

// An exponential average without its bias towards zero at the start.
function smoothed(values, weight) {
  let sum = 0;
  let total = 0;
  return values.map((value) => {
    sum = weight * sum + value;
    total = weight * total + 1;
    return sum / total;
  });
}

// An average alone would lag, so it is taken in both directions. A line never leaves its own interval.
function smoothLine({ value, low, high }, weight) {
  const both = smoothed(smoothed(value, weight).reverse(), weight).reverse();
  return low ? both.map((one, i) => Math.min(high[i], Math.max(low[i], one))) : both;
}

// A run's further benchmarks take colours that are far from its own, and no other run's.
const shadeOf = (run, dataset) =>
  placeOf(run) + Math.max(5, view.all("run").length) * Math.max(0, datasetsOf(run).indexOf(dataset));

export function linesOf(metric, scored, { runs, curves, datasets, splits }) {
  const found = runs.flatMap((run, index) =>
    curves[index]
      .filter((curve) => curve.metric === metric)
      // A synthetic set goes with the stream, so that it is never taken for a score on real formulas.
      .map((curve) => ({
        ...curve,
        kind: kindOf(run, curve),
        ...(isSynthetic(curve.dataset) && { dataset: "", split: "stream" }),
      }))
      .filter((curve) => !scored || splits.includes(curve.split))
      .filter((curve) => curve.dataset === "" || datasets.includes(curve.dataset))
      .sort(
        (a, b) =>
          SPLITS.indexOf(a.split) - SPLITS.indexOf(b.split) || shadeOf(run, a.dataset) - shadeOf(run, b.dataset),
      )
      .map((curve) => ({ run, curve })),
  );
  // One run on one benchmark has a colour a split. Otherwise the colour tells runs and benchmarks apart.
  const alone = runs.length === 1 && datasets.length <= 1;
  return found.map(({ run, curve }) => {
    const stream = curve.split === "stream";
    const weight = Number(view.get("smooth"));
    const smooth = weight > 0 && weight < 1 && curve.value.length > 20 && metric !== "learning_rate";
    const hasSeveral = datasetsOf(run).filter((name) => datasets.includes(name)).length > 1;
    const shade = shadeOf(run, curve.dataset);
    const splitDash = alone || !scored ? undefined : SPLIT_DASH[curve.split];
    return {
      label: [runs.length > 1 && run.name, hasSeveral && curve.dataset, curve.kind].filter(Boolean).join(" "),
      colour: seriesColour(shade + (alone && scored ? SPLITS.indexOf(curve.split) : 0)),
      dash: curve.kind === "synthetic" ? [3, 5] : (splitDash ?? ROUND_DASH[Math.floor(shade / COLOURS)]),
      width: stream ? 1.25 : 2,
      dots: !stream && curve.value.length < 60,
      x: curve[view.get("x") === "seconds" ? "seconds" : "instances"],
      value: curve.value,
      smoothed: smooth ? smoothLine(curve, weight) : null,
      showsRaw: smooth && runs.length <= 4,
      low: curve.low,
      high: curve.high,
      banded: curve.low != null && runs.length <= 4 && (curve.split === "test" || !splits.includes("test")),
    };
  });
}

// Baselines belong to a benchmark. With several, they have its name, and the colour of its first run.
export function marksOf(metric, { runs, datasets }) {
  return datasets.flatMap((dataset) => {
    const marks = baselinesOf(
      metric,
      runs.flatMap((run) => run.latest).filter((point) => point.dataset === dataset),
    );
    const first = runs.find((run) => datasetsOf(run).includes(dataset));
    return datasets.length === 1
      ? marks
      : marks.map((mark) => ({ ...mark, dataset, colour: seriesColour(shadeOf(first, dataset)) }));
  });
}

function baselinesOf(metric, points) {
  const tests = points.filter((one) => one.split === "test");
  const point = tests.find((one) => !one.sampled) ?? tests[0] ?? points[0];
  if (!point?.sizes) return [];
  const near = (size, bound) => Math.abs(size - bound) <= 0.1 * bound;
  // A random assignment violates an eighth of 3-SAT's clauses.
  const paper = PAPER.find(
    ({ least, most }) =>
      Math.abs(point.random_csr - 0.875) < 0.01 &&
      near(point.sizes[0].min_variables, least) &&
      near(point.sizes.at(-1).max_variables, most),
  );
  return [
    { label: "no network", value: point[`search_${metric}`], colour: "faint", dash: [14, 3] },
    { label: "majority", value: point[`majority_${metric}`], colour: "faint", dash: [8, 4] },
    { label: "random", value: point[`random_${metric}`], colour: "faint", dash: [2, 3] },
    { label: "by occurrence", value: point[`occurrence_${metric}`], colour: "faint", dash: [14, 3] },
    { label: "every variable", value: point[`every_variable_${metric}`], colour: "faint", dash: [2, 3] },
    { label: "paper", value: paper?.[metric], colour: "paper", dash: [10, 3, 2, 3] },
  ].filter((mark) => mark.value != null);
}
