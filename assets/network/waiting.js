// What lies over a view: the wait for its layout, and the way back to its overview.
((L) => {
  const SLOT = "layout";

  L.addOverlays = (view, element) => {
    const redraw = () => L.set(`${view.name}-center`, { data: { nonce: Date.now() } });
    const ask = () => L.set("layout-wanted", { data: Date.now() });
    const job = L.make("div", { class: "job", "data-slot": SLOT });
    const again = L.button("Draw it", ask);
    const waiting = L.make("div", { class: "unplaced", hidden: "" }, job, again);
    const back = L.button("← Overview", () => {
      view.tap({ node: null });
      redraw();
    });
    back.classList.add("to-overview");
    back.hidden = true;
    element.append(waiting, back);
    let asked = null;

    view.addEventListener("unplaced", () => {
      waiting.hidden = false;
      if (asked === L.state.current?.network) return;
      asked = L.state.current?.network;
      L.widgets.job(job);
      L.whenDone(SLOT, redraw);
      ask();
    });
    view.addEventListener("scene", () => {
      [waiting.hidden, asked] = [true, null];
      back.hidden = !view.scene.hasOverview;
    });
  };
})(window.largesse);
