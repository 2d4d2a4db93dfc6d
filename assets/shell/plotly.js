// Stands in for Plotly, which takes longer to start than the rest of a page, until that has drawn.
(() => {
  const [FIRST_LOOK_MS, LONGEST_WAIT_MS, RETRY_MS] = [250, 3000, 3000];
  const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
  let loading = null;

  function run(src, done) {
    const onerror = () => setTimeout(() => run(src, done), RETRY_MS);
    document.head.append(window.largesse.make("script", { src, onload: done, onerror }));
  }

  async function load() {
    const href = window._dashPlotlyJSURL;
    document.head.append(window.largesse.make("link", { rel: "preload", as: "script", href }));
    const end = performance.now() + LONGEST_WAIT_MS;
    await pause(FIRST_LOOK_MS);
    while (document.querySelector(".canvas:not([data-shown])") && performance.now() < end) await pause(30);
    await new Promise(requestAnimationFrame);
    await new Promise((done) => run(href, done));
  }

  // Dash waits for whatever it finds under this name, and the script then takes its place.
  // oxlint-disable-next-line unicorn/no-thenable
  window.Plotly = { then: (done) => (loading ??= load()).then(done) };
})();
