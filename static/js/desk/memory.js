// Typing survives a reload, the back button and a change of language, in this tab only.

import { allLots, form, setValues, typedLots, valuesOf } from "./lots.js";

const key = form.dataset.memory;

export function remember() {
  if (!key) return;
  const lots = typedLots().map((lot) => [lot.dataset.lot, { over: lot.dataset.rows, rows: valuesOf(lot) }]);
  sessionStorage.setItem(key, JSON.stringify(Object.fromEntries(lots)));
}

export function recall() {
  if (!key || typedLots().length) return; // the server has laid the typing out itself
  const typed = JSON.parse(sessionStorage.getItem(key) ?? "{}");
  for (const lot of allLots()) {
    // What was typed over other bids than now stand has been submitted, or overtaken.
    const kept = typed[lot.dataset.lot];
    if (kept?.over === lot.dataset.rows) setValues(lot, kept.rows);
  }
}
