// The look that the plots share.

export function makePlot(options) {
  const plot = Bokeh.Plotting.figure({
    sizing_mode: "stretch_both",
    toolbar_location: null,
    tools: [],
    outline_line_color: "#d8dee6",
    min_border_top: 4,
    min_border_right: 10,
    ...options,
  });
  for (const axis of [...plot.below, ...plot.left]) {
    axis.setv({ axis_line_color: null, minor_tick_line_color: null, major_tick_line_color: "#aab3bf", major_tick_in: 0, major_tick_out: 4, major_label_text_color: "#5d6877" });
  }
  for (const grid of plot.center) grid.grid_line_color = "#eef1f5";
  return plot;
}

// With a margin, and some height even where the values have none.
export function spanOf(values, margin = 0.08) {
  const finite = values.filter(Number.isFinite);
  if (!finite.length) return [0, 1];
  const low = finite.reduce((a, b) => Math.min(a, b)), high = finite.reduce((a, b) => Math.max(a, b));
  const room = margin * (high - low || Math.abs(high) || 1);
  return [low - room, high + room];
}

export const setRange = (range, [start, end]) => range.setv({ start, end });
