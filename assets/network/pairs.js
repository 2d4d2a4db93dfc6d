// Two taps in a view, or one on a tie, choose a pair of nodes for pages/improve/trying.py.
((L) => {
  // A dotted line between the two, over the drawing.
  function joining(view) {
    const line = L.make("div", { class: "tried-tie" });
    const place = () => {
      const ends = [view.chosen, view.partner].map((node) => view.element(node));
      line.hidden = ends.some((end) => end.empty());
      if (line.hidden) return;
      const [from, to] = ends.map((end) => end.renderedPosition());
      const [dx, dy] = [to.x - from.x, to.y - from.y];
      line.style.width = `${Math.hypot(dx, dy)}px`;
      line.style.transform = `translate(${from.x}px, ${from.y}px) rotate(${Math.atan2(dy, dx)}rad)`;
    };
    view.addEventListener("painted", () => {
      if (!line.isConnected) {
        view.cy.container().before(L.make("div", { class: "layers" }, line));
        view.cy.on("viewport drag", place);
      }
      place();
    });
  }

  L.widgets.pair = (hint) => {
    const view = L.view(hint.dataset.view);
    const choose = (chosen, partner) => {
      view.partner = partner;
      view.select(chosen);
      const names = [chosen, partner].map((node) => view.scene?.labels[view.scene.nodes.indexOf(node)]);
      const state = chosen === null ? "none" : partner === null ? "one" : "two";
      hint.parentElement.dataset.chosen = state;
      if (state === "none") L.setText(hint, "Tap two nodes to see what their tie would do.");
      if (state === "one") L.setText(hint, `Now tap a node to pair with ${names[0]}.`);
      if (state === "two") L.set("tie-pair", { data: { names, nonce: Date.now() } });
    };
    view.addEventListener("tap", (event) => {
      if (view.scene?.overview) return;
      event.preventDefault();
      const { node, tie } = event.detail;
      const { nodes, sources, targets } = view.scene;
      const first = view.partner === null ? view.chosen : null;
      if (tie !== undefined) choose(nodes[sources[tie]], nodes[targets[tie]]);
      else if (node === null || node === first) choose(null, null);
      else choose(first ?? node, first === null ? null : node);
    });
    // A new result may be for another network or other settings.
    view.addEventListener("scene", () => choose(view.partner === null ? view.chosen : null, null));
    L.callbacks.dropPair = () => choose(null, null);
    joining(view);
    choose(null, null);
  };
})(window.largesse);
