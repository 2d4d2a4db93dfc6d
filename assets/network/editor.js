// The drawing editor: turns taps and keys into edits of a Sketch, and shows the result at once.
((L) => {
  const HINTS = {
    draw: "Tap empty space to add a node. Tap two nodes to tie or untie them. Tap a tie to weigh it.",
    point: "Tap a node, then the one it copies; again for two-way. Or tap a tie to turn it.",
    give: "Tap a donor, then a neighbor to give to it or to stop. The others choose their best.",
  };
  const SECOND_TAPS = {
    draw: "another node to tie or untie them",
    point: "the node it copies",
    give: "the neighbor it gives to",
  };
  const MOST_TIES_AT_ONCE = 150;
  const MOST_WEIGHTS_SHOWN = 100;
  const [LATE_MS, RETRY_MS] = [700, 3000];
  let editor = null;
  // History outlives the page, so that looking at another page costs no undo.
  let sketch = null;

  const shortened = (number, digits) => String(Number(number.toPrecision(digits)));

  class Editor {
    constructor(toolbar) {
      const { view, aspect, most } = toolbar.dataset;
      Object.assign(this, { colors: toolbar.dataset, aspect: Number(aspect), most: Number(most) });
      Object.assign(this, { view: L.view(view), tool: "draw", donations: [], version: 0, edits: 0 });
      if (!sketch || JSON.stringify(sketch.now) !== JSON.stringify(L.state.settings.draft)) {
        sketch = new L.Sketch(L.state.settings.draft);
      }
      this.buildToolbar(toolbar);
      const handle = (type, handler) =>
        this.view.addEventListener(type, (event) => {
          if (handler(event.detail) !== false) event.preventDefault();
        });
      handle("tap", (detail) => this.tap(detail));
      handle("moved", ({ node, at }) =>
        this.apply(() => sketch.change(node, this.inside(at)), node),
      );
      handle("key", (event) => this.key(event));
      this.apply(() => {});
    }

    buildToolbar(toolbar) {
      const tool = (name, label) => L.button(label, () => this.select(null, null, name));
      this.buttons = {
        draw: tool("draw", "Draw ties"),
        point: tool("point", "One-way"),
        give: tool("give", "Choose donations"),
        add: L.button("Add node", () => this.add(sketch.freeSpot(this.aspect))),
        remove: L.button("Delete", () => this.remove(this.view.chosen)),
        undo: L.button("Undo", () => this.apply(() => sketch.undo())),
        redo: L.button("Redo", () => this.apply(() => sketch.redo())),
      };
      this.name = L.make("input", {
        placeholder: "Node's name",
        "aria-label": "Node's name",
        maxlength: 60,
      });
      this.name.onchange = () => this.rename();
      const weight = "Tie's weight";
      this.weight = L.make("input", { placeholder: weight, "aria-label": weight, inputmode: "decimal" });
      this.weight.onchange = () => {
        const ends = this.weighed.map((node) => sketch.now.nodes[node].label);
        L.set("sketch-typed", { data: { ends, text: this.weight.value, nonce: Date.now() } });
      };
      for (const field of [this.name, this.weight]) {
        field.addEventListener("keydown", ({ key }) => key === "Enter" && this.view.surface.focus());
      }
      this.hint = L.make("p", { class: "aside", role: "status" });
      const { draw, point, give, add, remove, undo, redo } = this.buttons;
      const group = (...parts) => L.make("div", { class: "row tight" }, ...parts);
      const groups = [group(draw, point, give), group(add, this.name, this.weight, remove), group(undo, redo)];
      toolbar.append(L.make("div", { class: "row" }, ...groups), this.hint);
    }

    inside([x, y]) {
      const within = (value, most) => Number(Math.min(Math.max(value, 0), most).toFixed(4));
      return { x: within(x, this.aspect), y: within(y, 1) };
    }

    tap({ node, tie, at }) {
      const first = this.view.chosen;
      const nothingChosen = first === null && this.view.chosenTie === null;
      const isTie = node === null && tie !== undefined;
      if (isTie && this.tool === "point") return this.apply(() => sketch.turnTie(tie));
      if (isTie) return this.select(null, tie);
      if (node === null && at && nothingChosen && !this.leavesField && this.tool === "draw") return this.add(at);
      if (node === null || node === first) return this.select(null);
      if (first === null) return this.select(node);
      if (this.tool === "draw") return this.apply(() => sketch.toggleTie(first, node));
      if (this.tool === "point") return this.apply(() => sketch.toggleOneWay(first, node));
      if (sketch.mayGive(first, node)) return this.apply(() => sketch.toggleGift(first, node));
      this.select(node);
      this.say("No tie allows that gift. This node is now the donor.");
    }

    key({ key, ctrlKey, metaKey, shiftKey }) {
      const letter = key.toLowerCase();
      const node = this.view.cursor ?? this.view.chosen;
      if (ctrlKey || metaKey) {
        if (!"zy".includes(letter)) return false;
        return this.apply(() => (letter === "y" || shiftKey ? sketch.redo() : sketch.undo()));
      }
      if (letter === "n") return this.add(sketch.freeSpot(this.aspect));
      if (key === "Delete" || key === "Backspace") return this.remove(node);
      if (key !== "F2" || node === null) return false;
      this.select(node);
      this.name.focus();
      this.name.select();
    }

    add(at) {
      if (sketch.now.nodes.length >= this.most) {
        return this.say(`A drawing can have ${this.most} nodes. Upload a larger one as a file.`);
      }
      const { x, y } = this.inside(at);
      this.apply(() => sketch.addNode([x, y]), sketch.now.nodes.length);
    }

    remove(node) {
      const tie = sketch.now.ties[this.view.chosenTie];
      if (tie) this.apply(() => sketch.toggleTie(tie[0], tie[1]));
      else if (node !== null) this.apply(() => sketch.removeNode(node), null);
    }

    rename() {
      const [node, label] = [this.view.chosen, this.name.value.trim()];
      if (node === null || label === sketch.now.nodes[node].label) return;
      if (label && !sketch.isTaken(label)) return this.apply(() => sketch.change(node, { label }));
      this.select(node);
      this.say(label ? `Another node is already named ${label}.` : "A name cannot be empty.");
    }

    weigh({ ends, weight, refusal }) {
      if (refusal) return this.say(refusal);
      const places = ends.map((name) => sketch.now.nodes.findIndex(({ label }) => label === name));
      // The answer may come when the user has gone on to choose something else.
      const { chosen, chosenTie } = this.view;
      this.apply(() => sketch.weigh(places, weight));
      this.select(chosen, chosenTie);
    }

    say(text) {
      L.setText(this.hint, text);
    }

    select(node, tie = null, tool = this.tool) {
      this.tool = tool;
      this.view.chosenTie = tie;
      this.view.select(node);
      const { remove, undo, redo } = this.buttons;
      for (const name in HINTS) this.buttons[name].setAttribute("aria-pressed", tool === name);
      remove.disabled = node === null && tie === null;
      undo.disabled = !sketch.past.length;
      redo.disabled = !sketch.future.length;
      this.name.disabled = node === null;
      this.name.value = node === null ? "" : sketch.now.nodes[node].label;
      [this.name.hidden, this.weight.hidden] = [tie !== null, tie === null];
      if (tie !== null) {
        this.weighed = sketch.now.ties[tie].slice(0, 2);
        this.weight.value = shortened(sketch.weights[tie], 12);
        const [a, b] = this.weighed.map((end) => sketch.now.nodes[end].label);
        return this.say(`The tie between ${a} and ${b} is chosen. Type its weight, or delete it.`);
      }
      const next = SECOND_TAPS[tool];
      this.say(node === null ? HINTS[tool] : `${this.name.value} is chosen. Now tap ${next}.`);
    }

    apply(change, cursor = this.view.cursor) {
      const shape = () => JSON.stringify([sketch.now.nodes.length, sketch.now.ties]);
      const before = shape();
      change();
      if (shape() !== before) this.version += 1;
      const usesKeys = document.activeElement === this.view.surface;
      this.view.cursor = usesKeys && cursor < sketch.now.nodes.length ? cursor : null;
      this.edits += 1;
      this.ask();
      this.lateness ??= setTimeout(() => this.showLate(true), LATE_MS);
      // A large drawing is slow to paint, so wait a moment for its new arrows and paint only once.
      clearTimeout(this.pending);
      if (sketch.now.ties.length < MOST_TIES_AT_ONCE) this.draw();
      else this.pending = setTimeout(() => this.draw(), 150);
      this.select(null);
      L.setting("draft", sketch.now);
    }

    // Until the server has answered this very edit, since a request can be lost.
    ask() {
      clearTimeout(this.asking);
      if (!this.hint.isConnected) return;
      L.set("sketch-draft", { data: { ...sketch.now, edit: this.edits, nonce: Date.now() } });
      this.asking = setTimeout(() => this.ask(), RETRY_MS);
    }

    answer({ edit, donations }) {
      if (edit !== this.edits) return;
      [this.asking, this.lateness].forEach((timer) => clearTimeout(timer));
      Object.assign(this, { donations, lateness: null });
      this.showLate(false);
    }

    // The figures and arrows of an earlier drawing must not pass for this one's.
    showLate(isLate) {
      if (!this.hint.isConnected) return;
      document.querySelector(".sketch-outcome").toggleAttribute("data-late", isLate);
      if (isLate) this.donations = [];
      this.draw();
    }

    draw() {
      clearTimeout(this.pending);
      const { nodes, ties, gifts } = sketch.now;
      const [{ ways }, degrees] = [sketch, nodes.map(() => 0)];
      const copied = ties.filter((_, tie) => L.ways.useOf(ways, tie) !== "gifts");
      for (const [a, b] of copied) [degrees[a], degrees[b]] = [degrees[a] + 1, degrees[b] + 1];
      const named = ([a, b]) => [nodes[a].label, nodes[b].label];
      const shown = this.donations.length ? this.donations : gifts.map(named);
      const given = new Set(shown.map((pair) => JSON.stringify(pair)));
      const amount = (a, b) => (given.has(JSON.stringify(named([a, b]))) ? 255 : 0);
      const choosers = new Set(gifts.map(([donor]) => donor));
      const { weights } = sketch;
      const isWeighted = weights.some((weight) => weight && weight !== 1);
      const heaviest = Math.max(...weights);
      const isLabeled = isWeighted && ties.length <= MOST_WEIGHTS_SHOWN;
      const scene = {
        heft: isWeighted ? weights.map((each) => Math.round(10 * Math.sqrt(each / heaviest))) : null,
        tieLabels: isLabeled ? weights.map((each) => (each ? shortened(each, 3) : "")) : null,
        view: this.view.name,
        key: "sketch",
        version: this.version,
        undimmed: true,
        meaning: "Donations",
        states: nodes.map((_, place) => (choosers.has(place) ? "by hand" : "best")),
        frame: [0, 0, this.aspect, 1],
        nodes: nodes.map((_, place) => place),
        labels: nodes.map((node) => node.label),
        x: nodes.map((node) => node.x),
        y: nodes.map((node) => node.y),
        degrees,
        ways,
        sources: ties.map((tie) => tie[0]),
        targets: ties.map((tie) => tie[1]),
        colors: nodes.map(() => this.colors.node),
        shapes: nodes.map((_, place) => (choosers.has(place) ? "round-diamond" : "ellipse")),
        arrow: gifts.length ? this.colors.custom : this.colors.optimal,
        flow: ties.flatMap(([a, b]) => [amount(a, b), amount(b, a)]),
      };
      const wayKeys = this.wayKeys(scene);
      scene.legend = [
        ...wayKeys,
        { label: "donation", color: scene.arrow, shape: "arrow" },
        gifts.length && { label: "chose by hand", color: this.colors.node, shape: "round-diamond" },
        { label: "size: degree" },
      ].filter(Boolean);
      this.view.show(scene);
      const arrows = ways ? "Colored arrows" : "Arrows";
      const legend = gifts.length
        ? `${arrows} are donations. Diamonds give as you chose.`
        : `${arrows} are the optimum with one recipient each.`;
      const area = document.getElementById(`${this.view.name}-legend`);
      area?.replaceChildren(...wayKeys.map(L.legendKey), given.size ? legend : "");
    }

    wayKeys(scene) {
      const { ways } = scene;
      if (!ways) return [];
      const pairs = L.ways.pairsOf(scene, ways.leans.keys());
      const isPartial = ways.leans.some((way, tie) => way && ways.copies[tie] === L.ways.BOTH);
      const keys = JSON.parse(this.colors.keys);
      return ["copying", "gifts", "leans", "gives"]
        .filter((kind) => pairs[kind].length)
        .map((kind) => keys[kind === "leans" && isPartial ? "mostly" : kind]);
    }
  }

  // After the view's own widget, which comes later on the page.
  L.widgets.editor = (toolbar) => setTimeout(() => (editor = new Editor(toolbar)));
  L.widgets["sketch-blank"] = (button) =>
    button.addEventListener("click", () => {
      editor.apply(() => sketch.replace());
      L.set("sketch-changes", { children: "" });
    });
  L.callbacks.loadSketch = (draft) => editor.apply(() => sketch.replace(draft));
  L.callbacks.showSketchDonations = (answer) => editor.answer(answer);
  L.callbacks.weighSketchTie = (typed) => editor.weigh(typed);

  // Drawings that a workspace or a link displaced. Undo returns to the one that came with it.
  L.widgets["sketch-aside"] = (holder) => {
    const bring = () => {
      const own = L.state.drawings.pop();
      editor.apply(() => sketch.edit((draft) => Object.assign(draft, { untied: [], group: null }, own)));
      holder.hidden = !L.state.drawings.length;
    };
    holder.append(L.button("Bring mine back", bring));
    holder.hidden = !L.state.drawings.length;
  };

  const isOpen = () => editor?.hint.offsetParent;
  // The tap that ends typing in a field is no request for a node.
  const notePress = () => {
    if (isOpen()) editor.leavesField = [editor.name, editor.weight].includes(document.activeElement);
  };
  document.addEventListener("pointerdown", notePress, true);
  document.addEventListener("keydown", (event) => {
    const isOwn = event.defaultPrevented || event.target.matches("input:not([type=radio]), textarea");
    const isShortcut = event.ctrlKey || event.metaKey;
    if (isOpen() && isShortcut && !isOwn && editor.key(event) !== false) event.preventDefault();
  });
})(window.largesse);
