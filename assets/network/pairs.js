// Two taps in a view, or one on a tie, choose a pair of nodes for pages/improve/trying.py.
((L) => {
  L.widgets.pair = (hint) => {
    const view = L.view(hint.dataset.view);
    const say = (text) => L.setText(hint, text);
    const choose = (chosen, partner) => {
      Object.assign(view, { partner });
      view.select(chosen);
      const names = [chosen, partner].map((node) => view.scene?.labels[view.scene.nodes.indexOf(node)]);
      const state = chosen === null ? "none" : partner === null ? "one" : "two";
      hint.parentElement.dataset.chosen = state;
      if (state === "none") say("Tap two nodes to see what their tie would do.");
      if (state === "one") say(`Now tap a node to pair with ${names[0]}.`);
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
    view.addEventListener("other", () => choose(null, null));
    choose(null, null);
  };
})(window.largesse);
