// What every page can do once scripts run. All of it is an extra: pages work without.

document.documentElement.classList.add("scripted");

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});
