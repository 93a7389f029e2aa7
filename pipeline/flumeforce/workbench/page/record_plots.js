// A run's channels with the window that can be dragged, and the fit in that window.

import { $, COLOURS, element } from "./dom.js";
import { makePlot, setRange, spanOf } from "./plots.js";

const FIT_STYLES = { measured: ["#aab3bf", 3], fitted: ["#1c2430", 1.3] };
const DOTS_BELOW = 150; // samples in view

export class RecordPlots {
  // `onZoom()` is told of a new time axis, and `onWindow([start, end])` of a finished drag.
  constructor(onZoom, onWindow) {
    Object.assign(this, { onWindow, panels: [], layout: "", window: null, isDragging: false });
    this.time = new Bokeh.Range1d({ start: 0, end: 1 });
    this.time.change.connect(() => {
      for (const { isFit, plot } of this.panels) if (!isFit) copyRange(this.time, plot.x_range);
      this.allowPanning();
      onZoom();
    });
  }

  get span() {
    return [this.time.start, this.time.end];
  }

  zoomTo([start, end], margin) {
    const room = margin * (end - start), [first, last] = this.time.bounds;
    setRange(this.time, [Math.max(start - room, first), Math.min(end + room, last)]);
  }

  // With a margin, so that a window's edge can be taken hold of at the record's very end.
  showRecord(span, step) {
    const [start, end] = spanOf(span, 0.012);
    this.time.setv({ bounds: null, min_interval: null }); // or the last run's would clamp the new ends
    this.time.setv({ start, end });
    this.time.setv({ bounds: [start, end], min_interval: 4 * step });
  }

  async draw({ records, fit }) {
    const layout = JSON.stringify(records.map(({ unit, lines }) => [unit, lines.map((line) => line.name)]));
    if (layout !== this.layout) await this.build(records);
    this.layout = layout;
    records.forEach((content, i) => this.panels[i].draw(content));
    if (records.length) this.panels.at(-1).draw(fit ?? { unit: "", lines: [] });
  }

  async build(records) {
    this.panels.forEach((panel) => panel.view.remove());
    this.panels = records.map(() => new Panel(this.time, false));
    this.boxes = this.panels.map((panel) => this.addWindow(panel.plot));
    if (records.length) this.panels.push(new Panel(this.time, true));
    $("panels").replaceChildren(...this.panels.map((panel) => panel.node));
    await Promise.all(this.panels.map((panel) => panel.show()));
    this.showWindow(this.window);
  }

  addWindow(plot) {
    const box = new Bokeh.BoxAnnotation({
      editable: true, resizable: "x", movable: "x",
      fill_color: "#f2b632", fill_alpha: 0.13, hover_fill_color: "#f2b632", hover_fill_alpha: 0.2,
      line_color: "#c98a00", line_alpha: 1, line_width: 2, hover_line_color: "#c98a00", hover_line_alpha: 1, hover_line_width: 3,
    });
    box.pan.connect(([phase]) => {
      this.isDragging = phase !== "pan:end";
      for (const other of this.boxes) other.setv({ left: box.left, right: box.right });
      if (phase === "pan:end") this.onWindow([box.left, box.right]);
    });
    plot.add_layout(box);
    return box;
  }

  showWindow(window) {
    this.window = window;
    if (!window || this.isDragging) return;
    for (const box of this.boxes ?? []) box.setv({ left: window[0], right: window[1] });
    this.allowPanning();
  }

  // Deep inside the window there is nowhere else to take hold, so a drag pans.
  allowPanning() {
    const isWhole = this.window && this.window[0] >= this.time.start && this.window[1] <= this.time.end;
    if (!this.isDragging) for (const box of this.boxes ?? []) box.movable = isWhole ? "x" : "none";
  }
}

function copyRange({ start, end, bounds, min_interval }, range) {
  range.setv({ start, end, bounds, min_interval });
}

class Panel {
  constructor(time, isFit) {
    // Each plot is a document of its own, and documents cannot share a range.
    const x_range = new Bokeh.Range1d();
    if (!isFit) copyRange(time, x_range);
    x_range.change.connect(() => {
      if (isFit) return; // it shows as much of the window as is in view above
      if (x_range.start !== time.start || x_range.end !== time.end) setRange(time, [x_range.start, x_range.end]);
    });
    const pan = new Bokeh.PanTool({ dimensions: "width" });
    const wheel = new Bokeh.WheelZoomTool({ dimensions: "width", speed: 1 / 350 });
    this.plot = makePlot({ x_range, y_range: new Bokeh.Range1d({ start: 0, end: 1 }), tools: isFit ? [] : [pan, wheel], min_border_left: 62 });
    if (!isFit) this.plot.toolbar.active_scroll = wheel;
    this.plot.below[0].formatter.use_scientific = false;
    this.plot.left[0].ticker.desired_num_ticks = 4;
    Object.assign(this, { isFit, lines: [], legend: element("div", { className: "legend" }), face: element("div", { className: "face" }) });
    this.node = element("div", { className: isFit ? "panel fit" : "panel" }, this.legend, this.face);
    // Bokeh heeds min_interval only while it keeps the focus, but then stops zooming out at either end.
    this.face.addEventListener("wheel", ({ deltaY }) => (wheel.maintain_focus = deltaY < 0), { capture: true, passive: true });
  }

  async show() {
    this.view = await Bokeh.Plotting.show(this.plot, this.face);
  }

  draw({ unit, lines, title }) {
    while (this.lines.length < lines.length) this.addLine(lines[this.lines.length].name);
    this.lines.forEach(({ source, dots }, i) => {
      const { t, y } = lines[i] ?? { t: [], y: [] };
      source.data = { t, y: y.map((value) => value ?? NaN) };
      if (dots) dots.visible = t.length < DOTS_BELOW;
    });
    setRange(this.plot.y_range, spanOf(lines.flatMap((line) => line.y)));
    if (this.isFit) setRange(this.plot.x_range, spanOf(lines[0]?.t ?? [], 0));
    const keys = lines.map(({ name }, i) => element("span", {}, element("i", { style: `background:${this.lines[i].colour}` }), name));
    this.legend.replaceChildren(element("b", {}, title ?? `${this.isFit ? "Fit in the window" : "Record"} (${unit})`), ...keys);
    this.node.hidden = !lines.length;
  }

  addLine(name) {
    const own = this.isFit && FIT_STYLES[name];
    const [colour, width] = own || [COLOURS[(this.lines.length - this.isFit) % COLOURS.length], 1];
    const source = new Bokeh.ColumnDataSource({ data: { t: [], y: [] } });
    const place = { x: { field: "t" }, y: { field: "y" }, source };
    this.plot.line({ ...place, line_color: colour, line_width: width });
    const dots = this.isFit ? null : this.plot.scatter({ ...place, size: 4, color: colour });
    this.lines.push({ source, dots, colour });
  }
}
