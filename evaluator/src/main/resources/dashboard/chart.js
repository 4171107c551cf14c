// One card: a metric's curves, with its interval and the baselines.

const HEIGHT = 230;
const BASELINES = { majority: [7, 4], random: [2, 3] };

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const percent = (value) => `${+(100 * value).toFixed(2)}%`;
const plain = (value) => `${+value.toPrecision(3)}`;
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function element(tag, parent, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

// The interval's two edges are a band, not entries of the legend.
function dropBandLegend(plot) {
  for (const row of [...plot.root.querySelectorAll(".u-series")].slice(6)) row.remove();
}

export class Chart {
  constructor(parent, { key, title, about, scored }) {
    Object.assign(this, { key, scored, format: scored ? percent : plain });
    this.card = Object.assign(element("section", parent), { id: key });
    this.latest = element("output", element("h2", this.card, title));
    element("p", this.card, about);
    const holder = element("div", this.card);
    this.plot = new uPlot(this.options(holder.clientWidth), [], holder);
    new ResizeObserver(() => this.plot.setSize({ width: holder.clientWidth, height: HEIGHT })).observe(holder);
  }

  options(width) {
    const line = (label, name, more) => ({
      label,
      stroke: () => colour(name),
      spanGaps: true,
      points: { show: false },
      value: (_, value) => (value == null ? "" : this.format(value)),
      ...more,
    });
    const axis = (format) => ({
      stroke: () => colour("faint"),
      grid: { stroke: () => colour("grid"), width: 1 },
      ticks: { show: false },
      values: (_, ticks) => ticks.map(format),
    });
    const series = [{ label: "formulas", value: (_, count) => count?.toLocaleString("en") ?? "" }];
    series.push(line("stream", "stream", { width: 1 }));
    if (this.scored) {
      const dots = { show: true, size: 4 };
      series.push(
        line("valid", "valid", { width: 1.5, points: dots }),
        line("test", "test", { width: 2, points: dots }),
      );
      series.push(...Object.entries(BASELINES).map(([name, dash]) => line(name, "faint", { dash })));
      series.push(line("low", "test", { width: 0 }), line("high", "test", { width: 0 }));
    }
    return {
      width,
      height: HEIGHT,
      series,
      bands: this.scored ? [{ series: [7, 6], fill: () => `${colour("test")}22` }] : [],
      scales: { x: { time: false, range: (_, __, most) => [0, Math.max(1, most)] } },
      axes: [{ ...axis(compact.format), size: 32 }, { ...axis(this.format), size: 58 }],
      cursor: { drag: { x: false } },
      legend: { markers: { dash: (_, i) => ({ majority: "dashed", random: "dotted" })[series[i].label] ?? "solid" } },

      hooks: { init: [dropBandLegend] },
    };
  }

  show(points) {
    const xs = [...new Set(points.map((point) => point.instances))].sort((a, b) => a - b);
    const column = (split, key) => {
      const values = new Map(
        points.filter((point) => point.split === split).map((point) => [point.instances, point[key]]),
      );
      return xs.map((x) => values.get(x) ?? null);
    };
    const data = [xs, column("stream", this.key)];
    const headline = points.findLast((point) => point.split === (this.scored ? "test" : "stream"));
    if (this.scored) {
      const reference = headline ?? points.findLast((point) => point.split === "valid");
      data.push(column("valid", this.key), column("test", this.key));
      data.push(...Object.keys(BASELINES).map((name) => xs.map(() => reference?.[`${name}_${this.key}`] ?? null)));
      data.push(column("test", `${this.key}_low`), column("test", `${this.key}_high`));
    }
    this.plot.setData(data);
    this.latest.textContent = headline?.[this.key] == null ? "" : this.format(headline[this.key]);
  }
}
