// One card of curves: drawing, the legend with the values under the cursor, and zoom.

import { compactLabels, logTicks, plain } from "./axes.js";
import { colour, duration, element, fill, percent, whole } from "./dom.js";
import { view } from "./view.js";

const CHART_HEIGHT = 210;
const MOST_IN_LEGEND = 12;
// A value is still read this many pixels past the end of its line.
const REACH = 8;

const position = (x) => (view.get("x") === "seconds" ? duration(x) : `${whole(x)} formulas`);

export class Chart {
  constructor(parent, { key, id = key, title, about, scored, digits }) {
    Object.assign(this, { key, scored, lines: [], marks: [] });
    this.format = scored ? (value) => percent(value, digits) : plain;
    this.headline = element("output");
    this.legend = element("ul", { className: "legend" });
    this.holder = element("div", { tabIndex: 0, className: "plot", role: "img", ariaLabel: `${title} chart` });
    const heading = element("h2", {}, title, this.headline);
    this.section = element("section", { id }, heading, element("p", {}, about), this.holder, this.legend);
    parent.append(this.section);
    this.holder.addEventListener("keydown", (event) => this.onKey(event));
    this.holder.addEventListener("dblclick", () => view.set({ from: "", to: "" }));
    new ResizeObserver(() => {
      if (this.plot && !this.section.hidden && this.plot.width !== this.holder.clientWidth)
        this.plot.setSize(this.size());
    }).observe(this.holder);
  }

  size() {
    return { width: this.holder.clientWidth, height: CHART_HEIGHT };
  }

  show(lines, marks) {
    Object.assign(this, { lines, marks, log: view.get("log") !== "" });
    const xs = lines.flatMap((line) => line.x).filter((x) => !this.log || x > 0);
    const least = this.log ? xs.reduce((a, b) => Math.min(a, b), xs[0] ?? 1) : 0;
    const most = xs.reduce((a, b) => Math.max(a, b), 2 * least || 1);
    const [from, to] = [Number(view.get("from")), Number(view.get("to"))];
    this.extent = [least, most];
    this.zoomed = to > Math.max(from, least);
    this.range = this.zoomed ? [Math.max(from, least), to] : this.extent;
    // uPlot has the axes, the cursor and the selection. The lines do not share their x values, so they are drawn here.
    if (this.plot && this.plotIsLog === this.log) {
      this.plot.setData([this.range, [null, null]]);
    } else {
      this.plot?.destroy();
      this.plot = new uPlot(this.options(), [this.range, [null, null]], this.holder);
      this.plotIsLog = this.log;
    }
    const first = lines.find((line) => line.value.length > 0);
    fill(
      this.headline,
      ...(first ? [element("small", {}, first.label), element("span", {}, this.format(first.value.at(-1)))] : []),
    );
    this.describe();
  }

  options() {
    const axis = (size, space, labels) => ({
      size,
      space,
      stroke: () => colour("faint"),
      grid: { stroke: () => colour("grid"), width: 1 },
      ticks: { show: false },
      values: (_, ticks) => labels(ticks),
    });
    const along = (ticks) => compactLabels(ticks).map((label) => `${label}${view.get("x") === "seconds" ? " s" : ""}`);
    const up = this.scored ? (tick) => `${+(100 * tick).toFixed(4)}%` : plain;
    return {
      ...this.size(),
      padding: [10, 18, 0, 0],
      series: [{}, {}],
      legend: { show: false },
      scales: {
        x: { time: false, distr: this.log ? 3 : 1, range: () => this.range },
        y: { range: () => this.height() },
      },
      axes: [
        {
          ...axis(28, 60, along),
          ...(this.log && { splits: () => logTicks(...this.range), filter: (_, ticks) => ticks }),
        },
        axis(56, 30, (ticks) => ticks.map(up)),
      ],
      cursor: { y: false, points: { show: false }, drag: { setScale: false } },
      hooks: {
        draw: [(plot) => this.draw(plot)],
        setCursor: [() => this.describe()],
        setSelect: [(plot) => this.onSelect(plot)],
      },
    };
  }

  // A zoomed chart fits its curves alone, since far-off baselines would flatten them.
  height() {
    const [from, to] = this.range;
    const values = this.lines
      .flatMap((line) =>
        [
          line.showsRaw ? line.value : (line.smoothed ?? line.value),
          ...(line.banded ? [line.low, line.high] : []),
        ].flatMap((column) => [
          ...column.filter((_, i) => line.x[i] >= from && line.x[i] <= to),
          ...this.range.flatMap((edge) => this.crossing(line.x, column, edge)),
        ]),
      )
      .concat(this.zoomed ? [] : this.marks.map((mark) => mark.value));
    if (values.length === 0) return [0, 1];
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    const margin = 0.04 * (high - low || Math.abs(high) || 1);
    return [low - margin, high + margin];
  }

  // Where a line crosses an edge of the view, if it does. It may have no point inside.
  crossing(xs, ys, edge) {
    const after = xs.findIndex((x) => x > edge);
    if (after < 1 || (this.log && xs[after - 1] <= 0)) return [];
    const [left, at, right] = [xs[after - 1], edge, xs[after]].map((x) => (this.log ? Math.log(x) : x));
    return [ys[after - 1] + ((ys[after] - ys[after - 1]) * (at - left)) / (right - left)];
  }

  draw(plot) {
    const { ctx, bbox } = plot;
    const places = (xs, ys) =>
      xs.flatMap((x, i) =>
        this.log && x <= 0 ? [] : [[plot.valToPos(x, "x", true), plot.valToPos(ys[i], "y", true)]],
      );
    const trace = (points) => {
      ctx.beginPath();
      for (const [x, y] of points) ctx.lineTo(x, y);
    };
    const stroke = (points, { dash = [], width = 1 }, alpha) => {
      ctx.setLineDash(dash.map((length) => length * uPlot.pxRatio));
      Object.assign(ctx, { lineWidth: width * uPlot.pxRatio, globalAlpha: alpha, lineJoin: "round" });
      trace(points);
      ctx.stroke();
    };
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left - 3, bbox.top, bbox.width + 6, bbox.height);
    ctx.clip();
    for (const mark of this.marks) {
      ctx.strokeStyle = colour(mark.colour);
      stroke(places(this.range, [mark.value, mark.value]), mark, 1);
    }
    for (const line of this.lines.toReversed()) {
      ctx.strokeStyle = colour(line.colour);
      ctx.fillStyle = ctx.strokeStyle;
      if (line.banded) {
        ctx.globalAlpha = 0.13;
        trace([...places(line.x, line.low), ...places(line.x, line.high).reverse()]);
        ctx.fill();
      }
      if (line.showsRaw) stroke(places(line.x, line.value), {}, 0.25);
      stroke(places(line.x, line.smoothed ?? line.value), line, 1);
      for (const [x, y] of line.dots ? places(line.x, line.value) : []) {
        ctx.beginPath();
        ctx.arc(x, y, 2.5 * uPlot.pxRatio, 0, 2 * Math.PI);
        ctx.fill();
      }
    }
    ctx.restore();
  }

  // Each line's newest value, or the one nearest to the cursor with its interval and its own position.
  describe() {
    const left = this.plot?.cursor.left ?? -1;
    const at = left < 0 ? null : this.plot.posToVal(left, "x");
    const entry = ({ label, colour: shade, dash }, text) => {
      const key = element("i", { className: `${shade} ${dash ? (dash[0] < 3 ? "dotted" : "dashed") : ""}` });
      return element("li", {}, key, `${label} `, element("b", {}, text));
    };
    const entries = this.lines
      .slice(0, MOST_IN_LEGEND)
      .filter((line) => line.x.length > 0)
      .map((line) => {
        if (at == null) return entry(line, this.format(line.value.at(-1)));
        if (this.plot.posToVal(left - REACH, "x") > line.x.at(-1)) return entry(line, "–");
        const i = line.x.reduce((best, x, j) => (Math.abs(x - at) < Math.abs(line.x[best] - at) ? j : best), 0);
        const interval = line.banded ? ` (${this.format(line.low[i])} to ${this.format(line.high[i])})` : "";
        return entry(line, `${this.format(line.value[i])}${interval} at ${position(line.x[i])}`);
      });
    if (this.lines.length > MOST_IN_LEGEND)
      entries.push(element("li", {}, `and ${this.lines.length - MOST_IN_LEGEND} more`));
    for (const [i, mark] of this.marks.entries()) {
      if (mark.dataset !== this.marks[i - 1]?.dataset)
        entries.push(element("li", { className: "heading" }, `On ${mark.dataset}:`));
      entries.push(entry(mark, this.format(mark.value)));
    }
    fill(this.legend, ...entries);
  }

  onSelect(plot) {
    const { left, width } = plot.select;
    plot.setSelect({ width: 0, height: 0 }, false);
    if (width > 5) this.zoom(left, left + width);
  }

  zoom(left, right) {
    const from = Math.max(this.extent[0], this.plot.posToVal(left, "x"));
    const to = Math.min(this.extent[1], this.plot.posToVal(right, "x"));
    const all = from === this.extent[0] && to === this.extent[1];
    view.set(all ? { from: "", to: "" } : { from: `${+from.toPrecision(9)}`, to: `${+to.toPrecision(9)}` });
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || !this.plot) return;
    const width = this.plot.over.clientWidth;
    const at = this.plot.cursor.left < 0 ? width : this.plot.cursor.left;
    const move = (by) => this.plot.setCursor({ left: Math.max(0, Math.min(width, at + (by * width) / 40)), top: 1 });
    const zoomIn = () => this.zoom(at / 2, (at + width) / 2);
    const action = {
      ArrowLeft: () => move(-1),
      ArrowRight: () => move(1),
      "+": zoomIn,
      "=": zoomIn,
      "-": () => this.zoom(-width / 2, 1.5 * width),
      Escape: () => this.plot.setCursor({ left: -10, top: -10 }),
    }[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  }
}
