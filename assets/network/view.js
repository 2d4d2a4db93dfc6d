// Runs a view from components/network/view.py. Dash gives Cytoscape bare elements; they are placed
// and painted here, so that a new frame changes only what differs.
((L) => {
  // With more ties than this, Cytoscape keeps only the nodes, and canvas.js draws the rest.
  const MOST_STYLED_TIES = 700;
  const views = {};
  L.view = (name) => (views[name] ??= new View(name));
  L.bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

  function assign(element, data) {
    if (Object.entries(data).some(([name, value]) => element.data(name) !== value)) {
      element.data(data);
    }
  }

  class View extends EventTarget {
    constructor(name) {
      super();
      Object.assign(this, { name, scene: null, chosen: null, chosenTie: null, cursor: null });
    }

    get cy() {
      return document.getElementById(`${this.name}-graph`)?._cyreg?.cy;
    }

    // In the editor and the challenge, every tie has a style of its own.
    get isLarge() {
      const { sources, frame, puzzle } = this.scene;
      return sources.length > MOST_STYLED_TIES && !frame && !puzzle;
    }

    get styledSources() {
      return this.isLarge ? [] : this.scene.sources;
    }

    get markedEnds() {
      const { marks, sources, targets } = this.scene;
      return Object.keys(marks ?? {}).flatMap((tie) => [sources[tie], targets[tie]]);
    }

    nodeId = (place) => `${this.scene.key}n${place}`;
    tieId = (tie) => `${this.scene.key}t${this.scene.sources[tie]}-${this.scene.targets[tie]}`;
    element = (node) => this.cy.getElementById(this.nodeId(this.scene.nodes.indexOf(node)));
    emit = (type, detail) =>
      this.dispatchEvent(new CustomEvent(type, { detail, cancelable: true }));

    elements() {
      const { nodes, targets } = this.scene;
      return [
        ...nodes.map((node, place) => ({ data: { id: this.nodeId(place), node, place } })),
        ...this.styledSources.map((source, tie) => ({
          data: {
            id: this.tieId(tie),
            source: this.nodeId(source),
            target: this.nodeId(targets[tie]),
            tie,
          },
        })),
      ];
    }

    // Scenes with one key share their elements; a new `version` adds and removes some.
    show(scene) {
      const before = this.scene;
      if (scene.unplaced || scene.empty) return this.clear(scene.unplaced);
      const { moved } = L.state.settings;
      this.scene = Object.assign(scene, { bounds: [[...scene.x], [...scene.y]] });
      for (const [node, at] of Object.entries(moved?.key === scene.key ? moved.nodes : {})) {
        const place = scene.nodes.indexOf(Number(node));
        [scene.x[place], scene.y[place]] = at;
      }
      if (before?.key !== scene.key || before.version !== scene.version) {
        L.set(`${this.name}-graph`, { elements: this.elements() });
      }
      if (before && before.population !== scene.population) this.forget();
      this.setFlow(scene.flow);
      this.emit("scene");
    }

    noteShown() {
      document.getElementById(this.name)?.parentElement.setAttribute("data-shown", "");
    }

    // A node's number means someone else in another network.
    forget() {
      Object.assign(this, { chosen: null, chosenTie: null, cursor: null });
      L.set(`${this.name}-tapped`, { data: { view: this.name, node: null } });
      if (this.scene.center !== null) L.set(`${this.name}-center`, { data: null });
    }

    clear(isWaiting) {
      if (this.scene) L.set(`${this.name}-graph`, { elements: [] });
      this.scene = null;
      this.canvases?.clear();
      this.noteShown();
      this.emit("cleared");
      if (isWaiting) this.emit("unplaced");
    }

    setFlow(flow) {
      this.flow = typeof flow === "string" ? L.bytes(flow) : flow;
      this.refreshSoon();
    }

    // For a whole network in which each node gives to one other, or to none.
    setGifts(recipients) {
      const { sources, targets } = this.scene;
      const gift = (donor, recipient) => (recipients[donor] === recipient ? 255 : 0);
      this.setFlow(
        sources.flatMap((one, tie) => [gift(one, targets[tie]), gift(targets[tie], one)]),
      );
    }

    // Changes that come together are painted once, after the rest of the page has had its turn.
    refreshSoon() {
      this.due ??= setTimeout(() => {
        this.due = null;
        this.refresh();
      }, 40);
    }

    // Cytoscape gets its elements a moment after we get the scene, so wait for them.
    refresh(tries = 100) {
      clearTimeout(this.waiting);
      const { cy, scene } = this;
      if (!scene) return;
      if (!cy || !this.hasElements(cy)) {
        if (tries) this.waiting = setTimeout(() => this.refresh(tries - 1), 30);
        return;
      }
      if (this.wired !== cy) this.wire(cy);
      cy.batch(() => {
        this.place(cy);
        this.paint(cy);
      });
      if (this.isLarge && this.measures) this.canvases.draw();
      else this.canvases.clear();
      this.noteShown();
      this.emit("painted");
    }

    hasElements(cy) {
      const [{ nodes }, sources] = [this.scene, this.styledSources];
      const counted = cy.nodes().length === nodes.length && cy.edges().length === sources.length;
      const placed = (node) => node.id() === this.nodeId(node.data("place"));
      const tied = (edge) => edge.id() === this.tieId(edge.data("tie"));
      return counted && cy.nodes().every(placed) && cy.edges().every(tied);
    }

    place(cy) {
      const { clientWidth: width, clientHeight: height } = cy.container();
      const { scene } = this;
      if (!width || !height) return;
      this.measures = L.measure(scene, cy.container(), this.isLarge);
      const style = L.stylesheet(scene, this.measures);
      const [look, extent] = [JSON.stringify(style), [scene.key, width, height].join()];
      if (look !== this.look) cy.style(style);
      if (extent !== this.extent) {
        cy.resize();
        this.zoomBy(0);
      }
      Object.assign(this, { look, extent });
      // Nodes grow more slowly than the zoom, so that crowds come apart.
      const shrink = this.isLarge ? 2 ** (-0.6 * Math.round(Math.log2(Math.max(cy.zoom(), 1)))) : 1;
      // One cooperator, or the end of a new tie, must be findable among a thousand nodes.
      const ends = new Set(this.markedEnds);
      const least = (place) => (scene.states?.[place] === "cooperator" || ends.has(place) ? 9 : 0);
      this.sizes = this.measures.sizes.map((size, place) => shrink * Math.max(size, least(place)));
      for (const node of cy.nodes()) {
        const place = node.data("place");
        const wanted = this.measures.toScreen(scene.x[place], scene.y[place]);
        const { x, y } = node.position();
        if (!node.grabbed() && (x !== wanted.x || y !== wanted.y)) node.position(wanted);
        assign(node, { size: this.sizes[place], side: this.measures.sides?.[place] ?? "" });
      }
    }

    paint(cy) {
      const { scene, flow } = this;
      for (const node of cy.nodes()) {
        const place = node.data("place");
        const shape = scene.shapes?.[place] || "ellipse";
        assign(node, { label: scene.labels[place], color: scene.colors[place], shape });
      }
      // Where nearly every tie carries a donation, full strength would hide the network.
      const total = flow ? flow.reduce((sum, amount) => sum + amount, 0) / 255 : 0;
      const strength = Math.min(1, Math.max(0.25, (2.5 * scene.nodes.length) / total));
      for (const edge of cy.edges()) {
        const tie = edge.data("tie");
        const [ahead, back] = flow ? [flow[2 * tie], flow[2 * tie + 1]] : [0, 0];
        const level = Math.round((10 * strength * Math.max(ahead, back)) / 255);
        const isClear = (amount, other) => level > 0 && amount >= other / 2;
        assign(edge, {
          level,
          heft: scene.heft?.[tie] ?? 0,
          label: scene.tieLabels?.[tie] ?? "",
          mark: scene.marks?.[tie] ?? "",
          ahead: isClear(ahead, back),
          back: isClear(back, ahead),
          use: L.ways.useOf(scene.ways, tie),
          leans: scene.ways?.leans[tie] ?? L.ways.NEITHER,
          gives: scene.ways?.gives[tie] ?? L.ways.BOTH,
        });
      }
      this.highlight(cy);
    }

    highlight(cy) {
      const chosen = this.element(this.chosen);
      const near = chosen.closedNeighborhood();
      const [cursor, partner] = [this.cursor, this.partner].map(this.element);
      const dims = chosen.nonempty() && partner.empty() && !this.scene.undimmed && !this.isLarge;
      cy.elements().forEach((element) => {
        const mark = (name, wanted) =>
          element.hasClass(name) !== wanted && element.toggleClass(name);
        mark("near", near.has(element));
        mark("far", dims && !near.has(element));
        const isChosenTie = element.isEdge() && element.data("tie") === this.chosenTie;
        mark("chosen", element.same(chosen) || element.same(partner) || isChosenTie);
        mark("cursor", element.same(cursor));
      });
    }

    wire(cy) {
      Object.assign(this, { wired: cy, look: null, extent: null });
      this.canvases ??= new L.Canvases(this, cy.container());
      // Cytoscape keeps its place on the page until a scroll, and what is above it can push it.
      let corner = "";
      const notePlace = () => {
        const { x, y } = cy.container().getBoundingClientRect();
        if (corner !== `${x} ${y}`) cy.resize();
        corner = `${x} ${y}`;
      };
      for (const type of ["pointerdown", "pointerover", "touchstart", "mousedown"]) {
        cy.container().addEventListener(type, notePlace, { capture: true, passive: true });
      }
      cy.on("viewport", () => this.canvases.follow());
      new ResizeObserver(() => this.refresh()).observe(cy.container());
      cy.on("tap", ({ target, position, renderedPosition }) => {
        const at = this.measures.fromScreen(position);
        if (target === cy) this.tap({ node: null, tie: this.canvases.tieAt(renderedPosition), at });
        else this.tap({ node: target.data("node") ?? null, tie: target.data("tie"), at });
      });
      cy.on("mouseover mouseout", "node", ({ target, type }) => {
        // Any change of style would have Cytoscape draw all of a large scene again.
        if (this.isLarge) cy.container().title = type === "mouseover" ? target.data("label") : "";
        else target.toggleClass("hovered", type === "mouseover");
      });
      cy.on("dragfree", "node", ({ target }) => {
        this.move(target.data("node"), this.measures.fromScreen(target.position()));
      });
    }

    // Dragged nodes are kept as a setting, so they stay put on other pages and in workspaces.
    move(node, at) {
      const { key, nodes, x, y } = this.scene;
      [x[nodes.indexOf(node)], y[nodes.indexOf(node)]] = at;
      this.moves = (this.moves ?? 0) + 1;
      if (this.isLarge) this.refreshSoon();
      if (!this.emit("moved", { node, at })) return;
      const { moved } = L.state.settings;
      L.setting("moved", {
        key,
        nodes: { ...(moved?.key === key ? moved.nodes : {}), [node]: at },
      });
    }

    // A page's own script can take a tap for itself by canceling the event.
    tap(detail) {
      if (!this.emit("tap", detail)) return;
      const node = detail.tie === undefined ? detail.node : this.donorOf(detail.tie);
      this.select(node);
      L.set(`${this.name}-tapped`, { data: { view: this.name, node } });
    }

    donorOf(tie) {
      const { nodes, sources, targets } = this.scene;
      return nodes[(this.flow?.[2 * tie + 1] > this.flow?.[2 * tie] ? targets : sources)[tie]];
    }

    select(node) {
      this.chosen = node;
      const center = this.scene?.center ?? null;
      if (node !== null && (center !== null || this.scene?.overview) && node !== center) {
        L.set(`${this.name}-center`, { data: node });
      }
      this.refreshSoon();
    }

    // Among thousands of nodes, one that was asked for by name would not be seen.
    reveal(node) {
      if (!this.scene || !this.isLarge || node === null) return;
      this.zoomBy(Math.max(1, Math.sqrt(this.scene.nodes.length / 150) / this.cy.zoom()));
      this.cy.center(this.element(node));
    }

    // Until the user zooms in, the wheel and a swipe belong to the page.
    zoomBy(factor) {
      const { cy } = this;
      const level = Math.min(cy.zoom() * factor, this.scene && this.isLarge ? 64 : 12);
      const renderedPosition = { x: cy.width() / 2, y: cy.height() / 2 };
      if (level > 1) cy.zoom({ level, renderedPosition });
      else cy.viewport({ zoom: 1, pan: { x: 0, y: 0 } });
      cy.minZoom(0.5)
        .userZoomingEnabled(level > 1)
        .userPanningEnabled(level > 1);
    }
  }

  L.callbacks.loadScene = (text) => {
    const scene = text && JSON.parse(text);
    L.mountWidgets();
    if (scene) L.view(scene.view).show(scene);
  };

  // Dash writes the elements back a moment after they change, which can undo newer paint.
  L.callbacks.repaintScene = () => {
    Object.values(views).forEach((view) => view.cy && view.refreshSoon());
  };

  L.callbacks.selectNode = (tapped) => {
    if (tapped) L.view(tapped.view).select(tapped.node);
    if (!tapped?.found) return;
    L.dropErrors();
    L.view(tapped.view).reveal(tapped.node);
  };

  // What a page says of the chosen node has to follow a run.
  L.callbacks.tapAgain = (receipt, name) => {
    const view = L.view(name);
    const isNews = view.token !== receipt?.token;
    view.token = receipt?.token;
    if (isNews && view.chosen !== null) L.set(`${name}-tapped`, { data: { view: name, node: view.chosen } });
  };

  L.widgets.deselect = (button) => {
    button.addEventListener("click", () => L.view(button.dataset.view).tap({ node: null }));
  };

  L.widgets.network = (element) => {
    const view = (views[element.id] = new View(element.id));
    const zooms = [
      ["+", "Zoom in", 1.6],
      ["−", "Zoom out", 1 / 1.6],
      ["⤢", "Show it all", 0],
    ];
    const buttons = zooms.map(([sign, title, factor]) =>
      L.button(sign, () => view.zoomBy(factor), { title, "aria-label": title }),
    );
    const { toggle, panel } = L.networkTable(view);
    element.append(
      L.networkExports(view),
      L.make("div", { class: "zoom" }, ...buttons, toggle),
      panel,
    );
    L.addKeyboard(view, element);
    L.addOverlays(view, element);
  };
})(window.largesse);
