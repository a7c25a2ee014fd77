// The server reads what is typed and sends back the other figures, the cash and any fault.

import { CELLS, annotate, form, valuesOf } from "./lots.js";
import { showTotals } from "./totals.js";

const PAUSE_MS = 120;
const RETRY_MS = 2000;
const waiting = new Set();
let timer;

export function preview(lot) {
  waiting.add(lot);
  later(PAUSE_MS);
}

function later(delay) {
  clearTimeout(timer);
  timer = setTimeout(ask, delay);
}

async function ask() {
  const asked = new Map([...waiting].map((lot) => [lot, valuesOf(lot)]));
  waiting.clear();
  const answer = await send(asked);
  for (const [lot, rows] of asked) {
    if (!answer) {
      // A figure that no longer follows from what is typed is worse than none.
      [...lot.rows].forEach((row) => annotate(row, {}));
      waiting.add(lot);
    } else if (JSON.stringify(rows) === JSON.stringify(valuesOf(lot))) {
      answer[lot.dataset.lot].rows.forEach((shown, index) => annotate(lot.rows[index], shown));
      lot.dataset.total = answer[lot.dataset.lot].total;
    }
  }
  showTotals({ isKnown: Boolean(answer) });
  if (!answer) later(RETRY_MS);
}

async function send(asked) {
  const body = new URLSearchParams({ csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value });
  for (const [lot, rows] of asked) {
    for (const row of rows) {
      body.append("lot", lot.dataset.lot);
      CELLS.forEach((name, index) => body.append(name, row[index]));
    }
  }
  try {
    const response = await fetch(form.dataset.preview, {
      method: "POST",
      body,
      redirect: "manual",
      signal: AbortSignal.timeout(5000),
    });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}
