// Pasting a block from a spreadsheet. It goes in whole or not at all.

import { CELLS, allLots, bidsPerLot, cellsOf, changed, setCell, setValues, table, visibleRows } from "./lots.js";

const note = document.getElementById("paste-note");

class Unfit extends Error {}

export function listenForPaste() {
  table.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/(\r?\n)+$/, "");
    if (!event.target.matches("input") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    note.hidden = true;
    try {
      paste(text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim())), event.target);
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
      Object.assign(note, { textContent: error.message, hidden: false });
    }
  });
}

function paste(block, input) {
  const lots = new Map(allLots().map((lot) => [lot.dataset.lot, lot]));
  const code = (row) => row[0].normalize("NFKC").toUpperCase();
  const isHeading = block.length > 1 && block[0].every((cell) => /^[^\d０-９\-−▲△(+]/.test(cell)) && !lots.has(code(block[0]));
  const rows = isHeading ? block.slice(1) : block;
  const namesLots = rows.some((row) => row.length > 1 && (lots.has(code(row)) || /[A-Z].*-/.test(code(row))));
  if (!namesLots) return pasteDown(rows, input);

  const byLot = new Map();
  for (const row of rows.filter((each) => each.some(Boolean))) {
    const lot = lots.get(code(row));
    if (!lot) throw new Unfit(note.dataset.unknown.replace("{lot}", () => row[0]));
    const names = columnsFor(row.length - 1, input.name === "face" ? "amount" : input.name, input);
    const values = CELLS.map((name) => (names.includes(name) ? row[names.indexOf(name) + 1] : ""));
    if (values.some(Boolean)) byLot.set(lot, [...(byLot.get(lot) ?? []), values]);
  }
  if ([...byLot.values()].some((bids) => bids.length > bidsPerLot)) throw new Unfit(note.dataset.tooLong);
  byLot.forEach((bids, lot) => setValues(lot, bids));
}

function pasteDown(block, input) {
  const rows = visibleRows();
  const targets = rows.slice(rows.indexOf(input.closest("tr"))).slice(0, block.length);
  const names = columnsFor(Math.max(...block.map((row) => row.length)), input.name, input);
  if (targets.length < block.length) throw new Unfit(note.dataset.tooLong);
  targets.forEach((row, index) => {
    // Of all four columns none is preferred, so a row with two figures is refused in the review.
    if (names === CELLS) cellsOf(row).forEach((each, at) => (each.value = block[index][at] ?? ""));
    else names.forEach((name, at) => setCell(row, name, block[index][at] ?? ""));
  });
  new Set(targets.map((row) => row.parentElement)).forEach(changed);
}

function columnsFor(width, name, input) {
  const hasFace = cellsOf(input.closest("tr")).length > 1;
  if (width === 1) return [name];
  if (hasFace && width === 2 && name !== "face") return [name, "face"];
  if (hasFace && width === CELLS.length) return CELLS;
  throw new Unfit(note.dataset.tooWide);
}
