// What every page can do once scripts run. All of it is an extra: pages work without.

document.documentElement.classList.add("scripted");

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

// The desk remembers typing for the life of the tab: until it is submitted, or its owner leaves.
const submitted = document.querySelector("[data-forget]");
if (submitted) sessionStorage.removeItem(submitted.dataset.forget);
document.querySelector("form[action='/sign-out/']")?.addEventListener("submit", () => sessionStorage.clear());

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.ticks) return;
  for (const box of target.form.querySelectorAll(`[name=${target.dataset.ticks}]`)) box.checked = target.checked;
});
