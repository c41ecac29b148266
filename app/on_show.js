// Presses the button that on_show.py leaves in place of a part of the page, once it is on screen.
// While the user scrolls, it looks a screen ahead. It presses one at a time, and only when the page is idle.

window.slcoreOnShow ??= (() => {
  const RETRY = 2000; // milliseconds
  const READING = 1000; // milliseconds after a scroll
  let scrolledAt = -Infinity;
  let last = { button: null, at: -Infinity };
  document.addEventListener("scroll", () => (scrolledAt = performance.now()), { capture: true, passive: true });

  function isDue(button) {
    const ahead = READING > performance.now() - scrolledAt ? window.innerHeight : 0;
    const { top, bottom } = button.closest("[data-testid=stVerticalBlock]").getBoundingClientRect();
    return bottom > 0 && window.innerHeight + ahead > top;
  }

  return setInterval(() => {
    if (!document.querySelector("[data-test-script-state=notRunning]")) return;
    const button = [...document.querySelectorAll("[class*=st-key-unseen-] button")].find(isDue);
    if (!button || (button === last.button && RETRY > performance.now() - last.at)) return;
    last = { button, at: performance.now() };
    button.click();
  }, 50);
})();
