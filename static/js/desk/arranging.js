// Filtering and sorting. A hidden lot is still part of the form, so nothing typed is lost.

import { allLots, table } from "./lots.js";

const find = document.getElementById("find");
const show = document.getElementById("show");
const byText = new Intl.Collator("en", { numeric: true }).compare;

export function listenForArranging() {
  allLots().forEach((lot, index) => (lot.dataset.order = index));
  find.addEventListener("input", filter);
  show.addEventListener("change", filter);
  for (const heading of table.querySelectorAll("th[data-sort]")) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "sort" });
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => sort(heading));
  }
}

function filter() {
  const words = find.value.normalize("NFKC").toUpperCase().split(/\s+/).filter(Boolean);
  const lots = allLots();
  for (const lot of lots) {
    const [name, about] = lot.rows[0].cells;
    const text = `${lot.dataset.lot} ${name.title} ${about.textContent}`;
    lot.hidden = !(words.every((word) => text.includes(word)) && isShown(lot, show.value));
  }
  const count = lots.filter((lot) => !lot.hidden).length;
  document.getElementById("shown").textContent = count < lots.length ? `${count} / ${lots.length}` : "";
}

function isShown(lot, choice) {
  if (choice === "faulty") return Boolean(lot.querySelector("[aria-invalid=true]"));
  if (choice === "submitted") return Boolean(lot.dataset.rows);
  return !choice || lot.dataset.side === choice || lot.className === choice;
}

function sort(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const key = heading.dataset.sort;
  const compare = ["lot", "side"].includes(key) ? byText : (a, b) => a - b;
  table.append(...allLots().sort((a, b) => sign * compare(a.dataset[key], b.dataset[key])));
}
