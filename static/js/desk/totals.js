// Running totals. Each lot's come from the server, and are added here in whole yen.

import { allLots, typedLots } from "./lots.js";

const words = document.getElementById("totals").dataset;
const grouped = (yen) => yen.toLocaleString("en-US").replace("-", "−");

export function showTotals({ isKnown }) {
  const sums = [0n, 0n, 0n, 0n];
  for (const lot of allLots()) {
    lot.dataset.total.split(" ").forEach((yen, index) => (sums[index] += BigInt(yen)));
  }
  const [bought, sold, cash, bpv] = sums;
  const texts = [grouped(bought), grouped(sold), inWords(cash), (bpv > 0n ? "+" : "") + grouped(bpv)];
  document.querySelectorAll("#with-typed td").forEach((cell, index) => {
    cell.textContent = isKnown ? texts[index] : "–";
  });
}

export function showPending() {
  const pending = document.getElementById("pending");
  const count = typedLots().length;
  pending.hidden = !count;
  pending.textContent = pending.dataset.words.replace("{count}", count);
}

function inWords(cash) {
  if (!cash) return "¥0";
  const size = cash < 0n ? -cash : cash;
  const hundredths = size / 1_000_000n;
  const oku = `${grouped(hundredths / 100n)}.${String(hundredths % 100n).padStart(2, "0")}億円`;
  return (cash < 0n ? words.pay : words.receive).replace("{yen}", grouped(size)).replace("{oku}", oku);
}
