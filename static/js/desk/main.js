// The desk works without any of this. Scripts only make it quicker to use.

import { listenForArranging } from "./arranging.js";
import { addBid, listenForKeys } from "./keys.js";
import { changed, form, keepOnly, showState, table, typedLots } from "./lots.js";
import { recall, remember } from "./memory.js";
import { listenForPaste } from "./paste.js";
import { preview } from "./preview.js";
import { showPending } from "./totals.js";

listenForArranging();
if (document.getElementById("review")) listenForBids();

function listenForBids() {
  let settling;
  const settle = () => {
    showPending();
    remember();
  };
  table.addEventListener("lot-changed", ({ target: lot }) => {
    preview(lot);
    clearTimeout(settling);
    settling = setTimeout(settle, 50);
  });
  table.addEventListener("input", ({ target: input }) => {
    keepOnly(input.closest("tr"), input.name);
    changed(input.closest("tbody"));
  });
  table.addEventListener("click", (event) => {
    if (event.target.name !== "more") return;
    event.preventDefault();
    addBid(event.target.closest("tbody"));
  });
  form.elements.sheet.addEventListener("change", () => form.requestSubmit(document.getElementById("upload")));
  form.addEventListener("submit", remember);
  listenForKeys();
  listenForPaste();
  warnBeforeClosing();

  typedLots().forEach(showState);
  recall();
  settle();
  table.querySelector("[aria-invalid=true]")?.focus();
}

// Going elsewhere in the product keeps the typing. Closing the tab would not.
function warnBeforeClosing() {
  let leftOnPurposeAt = -Infinity;
  const onPurpose = () => (leftOnPurposeAt = performance.now());
  document.addEventListener("submit", onPurpose);
  document.addEventListener("click", (event) => event.target.closest("a") && onPurpose());
  window.addEventListener("beforeunload", (event) => {
    if (typedLots().length && performance.now() - leftOnPurposeAt > 1000) event.preventDefault();
  });
}
