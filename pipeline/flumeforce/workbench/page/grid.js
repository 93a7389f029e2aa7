// Bokeh's table, with cells that can be typed in or pasted over.

import { element } from "./dom.js";
import { naturally } from "./filter.js";
import { warn } from "./state.js";

const asHtml = (tag, text, properties) => element(tag, properties, text).outerHTML;
const sorter = { compute: (a, b) => Number(a) - Number(b) || naturally(a, b) };
// Where a key goes from a cell that is being typed in, without and with Shift.
const MOVES = { Enter: ["Down", "Up"], Tab: ["Right", "Left"], ArrowDown: ["Down", "Down"], ArrowUp: ["Up", "Up"] };

export class Grid {
  // `onCells({key: {run: text}})` is told of edits, and `onRow()` when another row is chosen.
  constructor(host, onCells, onRow) {
    Object.assign(this, { host, onCells, onRow, columns: [] });
    host.addEventListener("keydown", (event) => this.press(event), true);
    host.addEventListener("dblclick", () => this.view.grid.getCellEditor()?.focus()); // the table keeps it for itself
    host.addEventListener("click", () => this.takeKeys());
    host.addEventListener("paste", (event) => this.paste(event));
    addEventListener("pointerdown", (event) => host.contains(event.target) || this.commit(), true);
    addEventListener("blur", () => this.commit());
  }

  // The first column holds the runs' names. Only one with a `key` can be edited.
  async draw(columns) {
    const layout = JSON.stringify(columns.map(({ title, shared }) => [title, shared]));
    const isSame = JSON.stringify(columns) === JSON.stringify(this.columns);
    if (isSame || (layout === this.layout && this.view.grid.getEditorLock().isActive())) return;
    this.columns = structuredClone(columns);
    const data = Object.fromEntries(columns.map(({ cells }, i) => [`c${i}`, [...cells]]));
    if (layout !== this.layout) await this.build(columns, data);
    this.layout = layout;
    this.source.data = data;
    this.view.updateGrid(); // by itself it notices only a change in the number of rows
  }

  async build(columns, data) {
    this.view?.remove();
    this.source = new Bokeh.ColumnDataSource({ data });
    this.source.patching.connect(() => this.sendEdits());
    this.source.selected.change.connect(() => this.onRow());
    const table = new Bokeh.Tables.DataTable({ source: this.source, columns: columns.map(makeColumn), editable: true, index_position: null, autosize_mode: "none", sizing_mode: "stretch_both", reorderable: false, scroll_to_selection: false });
    this.view = await Bokeh.Plotting.show(table, this.host);
    await this.view.ready;
    const { grid, data: rows } = this.view, sort = rows.sort.bind(rows);
    grid.onBeforeEditCell.subscribe((_, { cell }) => Boolean(this.columns[cell].key));
    this.focus = grid.focus.bind(grid);
    grid.focus = () => {}; // it would take the keys at each redraw, and put what is typed elsewhere into a cell
    const resize = grid.resizeCanvas.bind(grid);
    grid.resizeCanvas = () => grid.getCellEditor() || resize(); // it would drop what is being typed
    let sorted = [];
    rows.sort = (orders) => {
      // Only a click on a heading moves the rows, or an edit would leave the cursor on another run.
      const names = this.columns[0].cells, kept = sorted.map((run) => names.indexOf(run));
      if (!orders[0]?.sortCol.id && kept.length === names.length && !kept.includes(-1)) rows.index = kept;
      else sort(orders.map((order) => ({ ...order, sortCol: { ...order.sortCol, sorter } }))); // a redraw forgets a column's own
      sorted = this.runs;
    };
  }

  // A closed editor leaves the keys with nobody, and may have held up a change of size.
  takeKeys() {
    if (this.view.grid.getCellEditor()) return;
    this.view.grid.resizeCanvas();
    this.focus();
  }

  // As they are sorted on the page.
  get runs() {
    return this.view.data.index.map((row) => this.columns[0].cells[row]);
  }

  get chosenRun() {
    return this.view && (this.columns[0].cells[this.source.selected.indices[0]] ?? this.runs[0]);
  }

  commit() {
    this.view?.grid?.getEditorLock().commitCurrentEdit();
  }

  press(event) {
    const isCommand = event.ctrlKey || event.metaKey, grid = this.view.grid;
    if (isCommand && event.key === "v") event.stopPropagation(); // the table's own paste would write over names too
    const active = grid.getActiveCell(), key = active && this.columns[active.cell].key;
    if (grid.getCellEditor() && (event.key in MOVES || event.key === "Escape")) {
      event.stopPropagation();
      event.preventDefault();
      if (event.key === "Escape") grid.getEditorLock().cancelCurrentEdit();
      else {
        this.commit();
        grid[`navigate${MOVES[event.key][Number(event.shiftKey)]}`]();
      }
      return this.takeKeys();
    }
    if (key && !isCommand && !grid.getCellEditor()) {
      if (["Delete", "Backspace"].includes(event.key)) this.onCells({ [key]: { [this.runs[active.row]]: "" } });
      else if (event.key.length === 1) grid.editActiveCell();
    }
    grid.getCellEditor()?.focus();
  }

  sendEdits() {
    this.columns.forEach(({ key, cells }, i) => {
      this.source.data[`c${i}`].forEach((text, row) => {
        if (text !== cells[row]) this.onCells({ [key]: { [this.columns[0].cells[row]]: (cells[row] = text) } });
      });
    });
  }

  paste(event) {
    const block = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
    const lock = this.view.grid.getEditorLock(), corner = this.view.grid.getActiveCell();
    if (!corner || (lock.isActive() && block.flat().length === 1)) return;
    event.preventDefault();
    lock.cancelCurrentEdit();
    const runs = this.runs.slice(corner.row), cells = {};
    for (const [i, line] of block.entries()) {
      for (const [j, text] of line.entries()) {
        const key = this.columns[corner.cell + j]?.key;
        if (!key || i >= runs.length) return warn("Nothing was pasted: from that cell, the block reaches beyond those that can be edited.");
        (cells[key] ??= {})[runs[i]] = text;
      }
    }
    this.onCells(cells);
  }
}

function makeColumn({ title, shared, width }, i) {
  const formatter = new Bokeh.Tables.StringFormatter();
  formatter.doFormat = (row, cell, text) => (text ? asHtml("span", text, { title: text }) : asHtml("span", shared, { style: "color:#98a2af" }));
  return new Bokeh.Tables.TableColumn({ field: `c${i}`, title: asHtml("b", title), width: width ?? 120, formatter });
}
