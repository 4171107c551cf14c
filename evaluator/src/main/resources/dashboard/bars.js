// The cards under the curves: results by formula size, and each stream against its target.

import { element, percent } from "./dom.js";

const MOST_BINS = 8;

// Rows of [label, first share, second share].
function barCard(title, about, names, rows) {
  const bar = (share, i) => {
    const meter = element("progress", { value: share ?? 0, className: `series-${2 * i}`, ariaHidden: "true" });
    return element("td", {}, element("div", { className: "bar" }, meter, percent(share)));
  };
  const head = element("tr", {}, ...names.map((name) => element("th", {}, name)));
  const body = rows.map(([label, ...shares]) => element("tr", {}, element("th", {}, label), ...shares.map(bar)));
  return element("section", {}, element("h2", {}, title), element("p", {}, about), element("table", {}, head, ...body));
}

function againstTarget(title, axis, topic, target, measured) {
  const bins = Object.keys({ ...target, ...measured })
    .map(Number)
    .sort((a, b) => a - b);
  const distance = bins.reduce((sum, bin) => sum + Math.abs((target[bin] ?? 0) - (measured[bin] ?? 0)), 0) / 2;
  const rows = bins.slice(0, MOST_BINS).map((bin, i) => {
    const covered = i === MOST_BINS - 1 ? bins.slice(i) : [bin];
    const share = (shares) => covered.reduce((sum, one) => sum + (shares[one] ?? 0), 0);
    return [covered.length > 1 ? `${bin}+` : `${bin}`, share(target), share(measured)];
  });
  return barCard(title, `${topic}: ${distance.toFixed(3)} apart in total variation`, [axis, "target", "stream"], rows);
}

export function detailCards(run, datasets) {
  const sizes = run.latest
    .filter((point) => point.split === "test" && point.sizes && datasets.includes(point.dataset))
    .map((point) =>
      barCard(
        "By formula size",
        `${run.name} on the test split of ${point.dataset}`,
        ["variables", "accuracy", "solved"],
        point.sizes.map((band) => [`${band.min_variables}–${band.max_variables}`, band.accuracy, band.solved]),
      ),
    );
  const streams = run.streams.flatMap((stream) => [
    againstTarget("Slack of SAT formulas", "slack", stream.topic, stream.target_slack, stream.slack),
    againstTarget("Clause widths", "width", stream.topic, stream.target_widths, stream.widths),
  ]);
  return [...sizes, ...streams];
}
