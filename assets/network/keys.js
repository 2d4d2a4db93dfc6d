// Lets the keyboard do in a network view whatever a pointer can.
((L) => {
  const DIRECTIONS = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  const NUDGE_PIXELS = 14;

  function nearestToward(view, [dx, dy]) {
    const from = view.element(view.cursor).position();
    const cost = (node) => {
      const [x, y] = [node.position("x") - from.x, node.position("y") - from.y];
      const [along, across] = [x * dx + y * dy, Math.abs(x * dy - y * dx)];
      return along > 0 ? along + 2 * across : Infinity;
    };
    const { value, ele } = view.cy.nodes().min(cost);
    return Number.isFinite(value) ? ele.data("node") : view.cursor;
  }

  L.addKeyboard = (view, element) => {
    const label =
      "Network. Arrow keys, or Page Up and Page Down, go from node to node. Enter taps.";
    const surface = L.make("div", {
      class: "surface",
      tabindex: 0,
      role: "application",
      "aria-label": label,
    });
    const voice = L.make("span", { class: "unseen", role: "status" });
    element.prepend(surface, voice);
    view.surface = surface;

    function point(node) {
      view.cursor = node;
      view.refresh();
      const place = view.scene?.nodes.indexOf(node) ?? -1;
      if (place >= 0) {
        L.setText(voice, `${view.scene.labels[place]}, ${view.scene.degrees[place]} neighbors`);
      }
    }

    function act(event) {
      const nodes = view.scene?.nodes ?? [];
      const place = nodes.indexOf(view.cursor);
      const direction = DIRECTIONS[event.key];
      const stride = { PageDown: 1, PageUp: -1 }[event.key];
      if (!view.emit("key", event)) return true;
      if (event.key === "Escape") view.tap({ node: null });
      else if (!nodes.length) return false;
      else if ((direction || stride) && place < 0) point(nodes[0]);
      else if (stride) point(nodes.at((place + stride) % nodes.length));
      else if (direction && event.shiftKey) {
        const { x, y } = view.element(view.cursor).position();
        const [dx, dy] = direction.map((sign) => sign * NUDGE_PIXELS);
        view.move(view.cursor, view.measures.fromScreen({ x: x + dx, y: y + dy }));
        view.refresh();
      } else if (direction) point(nearestToward(view, direction));
      else if ((event.key === "Enter" || event.key === " ") && place >= 0)
        view.tap({ node: view.cursor });
      else return false;
      return true;
    }

    surface.addEventListener("keydown", (event) => act(event) && event.preventDefault());
    surface.onfocus = () =>
      surface.matches(":focus-visible") && point(view.chosen ?? view.scene?.nodes[0] ?? null);
    surface.onblur = () => point(null);
    // So that Delete and Ctrl+Z work after a click. Cytoscape blurs the page on its own mousedown.
    element.parentElement.addEventListener("mouseup", (event) => {
      if (event.target.tagName === "CANVAS")
        surface.focus({ preventScroll: true, focusVisible: false });
    });
  };
})(window.largesse);
