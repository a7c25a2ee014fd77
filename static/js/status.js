// The countdown runs on the server's clock, and the page says when it can no longer reach it.

const URGENT_SECONDS = 300;
const offline = document.getElementById("offline");
const signedOut = document.getElementById("signed-out");

// The server's time less this page's own steady timer, so a wrong clock here changes nothing.
let offset = Number(document.getElementById("status")?.dataset.now) - responseStart();

function responseStart() {
  return performance.getEntriesByType("navigation")[0]?.responseStart ?? performance.now();
}

function tick() {
  const countdown = document.querySelector(".countdown");
  if (!countdown) return;
  const left = Date.parse(countdown.dataset.until) - (performance.now() + offset);
  const seconds = Math.max(0, Math.floor(left / 1000));
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const text = `${Math.floor(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
  if (countdown.textContent !== text) countdown.textContent = text;
  countdown.classList.toggle("urgent", seconds < URGENT_SECONDS);
}

document.addEventListener("htmx:afterRequest", ({ detail: { xhr, requestConfig } }) => {
  if (!requestConfig.path.includes("/status/")) return;
  const serverTime = xhr.status && xhr.getResponseHeader("X-Server-Time");
  if (serverTime) offset = Number(serverTime) - performance.now();
  signedOut.hidden = xhr.status !== 401;
  offline.hidden = Boolean(serverTime) || xhr.status === 401;
  tick();
});

tick();
setInterval(tick, 200);
