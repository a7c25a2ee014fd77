// Moving about the desk as in a spreadsheet.

import { addRow, bidsPerLot, cell, cellsOf, form, setValues, submittedValues, table } from "./lots.js";

export function addBid(lot, name = "amount") {
  if (lot.rows.length < bidsPerLot) go(cell(addRow(lot), name));
}

export function listenForKeys() {
  table.addEventListener("keydown", onCellKey);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      form.requestSubmit(document.getElementById("review"));
    } else if (event.key === "/" && !event.target.matches("#find, #caller")) {
      event.preventDefault();
      go(document.getElementById("find"));
    }
  });
  document.getElementById("find").addEventListener("keydown", (event) => {
    if (isForTheIme(event) || !["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    go(table.querySelector("tbody:not([hidden]) input[name=amount]"));
  });
}

// While an IME is composing, Enter and the arrows choose its candidates.
const isForTheIme = (event) => event.isComposing || event.keyCode === 229;

function onCellKey(event) {
  const input = event.target;
  if (!input.matches("input") || isForTheIme(event) || event.ctrlKey || event.metaKey) return;
  const row = input.closest("tr");
  const lot = row.parentElement;
  const sideways = (step) => cellsOf(row)[cellsOf(row).indexOf(input) + step];
  if (event.key === "Enter" && event.shiftKey) {
    addBid(lot, input.name === "face" ? "amount" : input.name);
  } else if (event.key === "Enter" || event.key === "ArrowDown") {
    go(neighbour(row, "nextElementSibling", input.name));
  } else if (event.key === "ArrowUp") {
    go(neighbour(row, "previousElementSibling", input.name));
  } else if (event.key === "ArrowLeft" && !event.shiftKey && input.selectionStart === 0) {
    go(sideways(-1));
  } else if (event.key === "ArrowRight" && !event.shiftKey && input.selectionEnd === input.value.length) {
    go(sideways(1));
  } else if (event.key === "Escape") {
    setValues(lot, submittedValues(lot));
    go(cell(lot.rows[0], input.name));
  } else {
    return;
  }
  event.preventDefault();
}

function neighbour(row, direction, name) {
  if (row[direction]) return cell(row[direction], name);
  let lot = row.parentElement[direction];
  while (lot?.hidden) lot = lot[direction];
  return lot && cell(direction === "nextElementSibling" ? lot.firstElementChild : lot.lastElementChild, name);
}

function go(input) {
  input?.focus();
  input?.select();
}
