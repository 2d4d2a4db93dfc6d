// Closes floating panels, and keeps the keyboard's place when what it was on goes away.
(() => {
  function closeFolds(except) {
    for (const fold of document.querySelectorAll("details.floating[open]")) {
      if (except && fold.contains(except)) continue;
      if (fold.contains(document.activeElement)) fold.querySelector("summary").focus();
      fold.open = false;
    }
  }

  let trail = [];
  document.addEventListener("pointerdown", (event) => {
    trail = [];
    if (!event.target.closest("[data-portal]")) closeFolds(event.target);
  });
  document.addEventListener("keydown", (event) => {
    trail = event.key === "Enter" || event.key === " " ? event.composedPath() : [];
    if (event.key === "Escape") closeFolds();
  });

  const isUsable = (element) =>
    element.isConnected && !element.disabled && element.getClientRects?.().length;
  new MutationObserver(() => {
    if (!trail.length || isUsable(trail[0])) return;
    const isLost = [document.body, trail[0]].includes(document.activeElement);
    const nearest = trail.find(isUsable);
    trail = [];
    if (!isLost || !nearest) return;
    if (!nearest.hasAttribute("tabindex")) nearest.tabIndex = -1;
    nearest.focus({ preventScroll: true });
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["hidden", "disabled"],
  });
})();
