// A lot is a <tbody>, and each bid one of its rows. The page itself is the only state.

export const form = document.getElementById("desk");
export const table = document.getElementById("lot-table");
export const CELLS = ["amount", "price", "rate", "face"];
export const bidsPerLot = Number(form.dataset.bidsPerLot);

export const allLots = () => [...table.tBodies];
export const typedLots = () => [...table.querySelectorAll("tbody.typed")];
export const cellsOf = (row) => [...row.querySelectorAll("input:not([type=hidden])")];
export const cell = (row, name) => row.querySelector(`input[name=${name}]`);
export const visibleRows = () => allLots().filter((lot) => !lot.hidden).flatMap((lot) => [...lot.rows]);

export const valuesOf = (lot) =>
  [...lot.rows].map((row) => CELLS.map((name) => cell(row, name)?.value.trim() ?? ""));

export const submittedValues = (lot) =>
  lot.dataset.rows ? lot.dataset.rows.split(";").map((row) => row.split("|")) : [];

export function addRow(lot) {
  const row = lot.rows[lot.rows.length - 1].cloneNode(true);
  if (lot.rows.length === 1) {
    const gap = document.createElement("td");
    gap.colSpan = cell(row, "amount").parentElement.cellIndex;
    [...row.cells].slice(0, gap.colSpan).forEach((each) => each.remove());
    row.prepend(gap);
    row.querySelectorAll("button, .lot-state, .was").forEach((each) => each.remove());
  }
  for (const input of cellsOf(row)) input.value = "";
  annotate(row, {});
  lot.append(row);
  return row;
}

export function setValues(lot, rows) {
  while (lot.rows.length < rows.length) addRow(lot);
  while (lot.rows.length > Math.max(rows.length, 1)) lot.deleteRow(-1);
  [...lot.rows].forEach((row, index) => {
    for (const input of cellsOf(row)) input.value = rows[index]?.[CELLS.indexOf(input.name)] ?? "";
  });
  changed(lot);
}

// One of amount, price and yield is given, so that there is no doubt which binds.
export function setCell(row, name, value) {
  cell(row, name).value = value;
  keepOnly(row, name);
}

export function keepOnly(row, name) {
  if (name === "face" || !cell(row, name).value) return;
  for (const other of cellsOf(row)) {
    if (other.name !== name && other.name !== "face") other.value = "";
  }
}

export function annotate(row, { derived = {}, cash = "", remark = "", tone = "", error_in: errorIn }) {
  for (const input of cellsOf(row)) {
    input.placeholder = derived[input.name] ?? "";
    input.setAttribute("aria-invalid", input.name === errorIn);
  }
  row.querySelector(".cash").textContent = cash;
  Object.assign(row.querySelector(".remark"), { textContent: remark, className: `remark ${tone}` });
}

export function showState(lot) {
  const filled = valuesOf(lot).filter((row) => row.some(Boolean));
  const isTyped = filled.map((row) => row.join("|")).join(";") !== lot.dataset.rows;
  const state = isTyped ? "typed" : filled.length ? "submitted" : "unbid";
  const words = table.dataset[isTyped && !filled.length ? "withdrawn" : state] ?? "";
  if (lot.className !== state) lot.className = state;
  const label = lot.querySelector(".lot-state");
  if (label.textContent !== words) label.textContent = words;
}

export function changed(lot) {
  showState(lot);
  lot.dispatchEvent(new Event("lot-changed", { bubbles: true }));
}
