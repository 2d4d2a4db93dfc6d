// Plays a Process on a network view, with a timeline and an explanation of each step.
((L) => {
  const TICK_MS = 80;
  const TIMELINE_MS = 400;
  const MOST_POINTS = 600;
  const MOST_ROWS = 8;
  const LONGEST_SEARCH_MS = 30000;
  const count = (number) => number.toLocaleString("en");
  const STRATEGIES = ["defector", "cooperator"];
  const percent = (share) => `${(100 * share).toFixed(1)}%`;
  // For each contest, what happened, up to the words for the outcome.
  const STORIES = {
    neighbors: ({ picked, teacher }, names, how) =>
      `${names[picked]} was picked ${how}, ${teacher === picked ? "kept its own strategy" : `copied ${names[teacher]}`}, and`,
    pair: ({ picked, met, teacher }, names, how) =>
      `${names[picked]} was picked ${how}, met ${names[met]}, ${teacher === met ? "copied it" : "kept its own strategy"}, and`,
    population: ({ picked, chance, learner }, names) =>
      `${names[picked]} was picked by fitness, with a chance of ${percent(chance)}, and passed its strategy to ${names[learner]}, who`,
  };

  class Watcher {
    constructor(element) {
      Object.assign(this, { element, view: L.view(element.dataset.view), number: 0, first: null });
      this.build();
      this.view.addEventListener("scene", () => this.load());
      this.view.addEventListener("cleared", () => this.unload());
      this.view.addEventListener("tap", (event) => {
        event.preventDefault();
        if (event.detail.node === null || !this.model) return;
        this.startAt(event.detail.node);
      });
      if (this.view.scene) this.load();
      else this.enable(false);
    }

    build() {
      this.toggle = L.button("Play", () => (this.timer ? this.pause() : this.play()), {
        class: "button primary",
      });
      this.seek = L.button("Show a run that takes over", () =>
        this.search ? this.begin(this.number) : this.findTakeover(),
      );
      this.anyone = L.button("Start anywhere", () => this.startAt(null));
      this.speed = L.make("input", { type: "range", min: 0, max: 4, step: 0.1 });
      this.status = L.make("p");
      const restart = L.button("Restart", () => this.begin(this.number + 1));
      const speed = L.make("label", { class: "row tight" }, "Speed\u00a0", this.speed);
      const buttons = [
        this.toggle,
        L.button("Step", () => this.step()),
        restart,
        this.seek,
        this.anyone,
      ];
      this.anyone.hidden = true;
      this.element.append(L.make("div", { class: "row" }, ...buttons, speed), this.status);
    }

    enable(isOn) {
      for (const control of this.element.querySelectorAll("button, input")) control.disabled = !isOn;
    }

    unload() {
      this.pause();
      clearTimeout(this.search);
      this.model = null;
      this.enable(false);
      L.setText(this.status, "");
      this.tell("");
      const layout = { xaxis: { visible: false }, yaxis: { visible: false }, paper_bgcolor: "#0000", plot_bgcolor: "#0000" };
      const timeline = `${this.element.id}-timeline`;
      if (document.getElementById(timeline)) L.set(timeline, { figure: { data: [], layout } });
    }

    load() {
      this.enable(true);
      const { process, flow } = this.view.scene;
      this.model = { ...process, seed: process.seed ?? Math.random() * 2 ** 32 };
      this.gifts = L.bytes(flow);
      this.first = process.first;
      // About ten seconds for a run that takes over.
      this.speed.value = Math.log10(process.paid.length ** 2 / 100 + 3);
      this.begin(0);
    }

    startAt(node) {
      this.first = node;
      this.begin(this.number + 1);
      // A name left in the control would contradict the run.
      const setting = this.element.dataset.start;
      if (L.state.settings[setting]) L.set({ setting }, { value: this.view.scene.labels[node] ?? "" });
    }

    begin(number, tried = 0) {
      this.pause();
      clearTimeout(this.search);
      Object.assign(this, { number, tried, search: null, stride: 1 });
      this.process = new L.Process(this.model, number, this.first);
      this.history = [[0, 1]];
      L.setText(this.seek, "Show a run that takes over");
      this.anyone.hidden = this.first === null;
      const name = this.view.scene.labels[this.process.first];
      this.tell(`${name} is the only cooperator. Tap any node to start there instead.`);
      this.show();
    }

    advance() {
      const step = this.process.step();
      const { updates, over } = this.process;
      if (over || updates - this.history.at(-1)[0] >= this.stride) {
        this.history.push([updates, this.process.count]);
      }
      if (this.history.length > MOST_POINTS && !over) {
        this.history = this.history.filter((_, index) => index % 2 === 0);
        this.stride = updates / this.history.length;
      }
      return step;
    }

    step() {
      if (this.process.over || this.search) this.begin(this.number + 1);
      this.pause();
      const step = this.advance();
      this.explain(step);
      this.show(step.picked);
    }

    play() {
      if (this.process.over || this.search) this.begin(this.number + 1);
      this.tell("Pause, or press Step, to see one update explained.");
      L.setText(this.toggle, "Pause");
      let [owed, last] = [1, performance.now()];
      this.timer = setInterval(() => {
        const now = performance.now();
        owed += (10 ** this.speed.valueAsNumber * Math.min(now - last, 500)) / 1000;
        last = now;
        for (; owed >= 1 && !this.process.over; owed--) this.advance();
        if (!this.element.isConnected) return this.pause();
        if (this.process.over) {
          this.pause();
          this.tell(this.ending());
        }
        this.show();
      }, TICK_MS);
    }

    ending() {
      const { over, count } = this.process;
      return !over ? "" : count ? "Everyone now cooperates." : "Cooperation died out.";
    }

    pause() {
      clearInterval(this.timer);
      this.timer = null;
      L.setText(this.toggle, "Play");
    }

    // Tries runs unseen, a slice at a time so that the page stays alive, then replays the winner.
    findTakeover() {
      this.pause();
      L.setText(this.seek, "Stop looking");
      const began = performance.now();
      let [tried, process] = [0, null];
      const slice = () => {
        for (const end = performance.now() + 30; performance.now() < end;) {
          if (!process?.count)
            process = new L.Process(this.model, this.number + ++tried, this.first);
          for (let steps = 0; steps < 200 && !process.over; steps++) process.step();
          if (process.count === process.size) {
            this.begin(this.number + tried, tried);
            return this.play();
          }
        }
        L.setText(this.status, `Looking: ${count(tried)} runs tried.`);
        if (performance.now() - began < LONGEST_SEARCH_MS && this.element.isConnected) {
          this.search = setTimeout(slice);
        } else if (this.element.isConnected) {
          this.begin(this.number + tried);
          this.tell(
            `None of ${count(tried)} runs took over. Try a higher benefit or weaker selection.`,
          );
        }
      };
      slice();
    }

    tell(...parts) {
      const story = document.getElementById(`${this.element.id}-story`);
      story?.replaceChildren(L.make("p", {}, parts[0]), ...parts.slice(1));
    }

    explain(step) {
      const { options, total, chosen, learner, change, skipped } = step;
      const { labels } = this.view.scene;
      const cells = (tag, ...texts) =>
        L.make("tr", {}, ...texts.map((text) => L.make(tag, {}, text)));
      const mark = step.picked !== learner ? "replaced" : chosen.node === learner ? "kept" : "copied";
      const ranked = [...options].sort((a, b) => (b === chosen) - (a === chosen) || b.pull - a.pull);
      const rows = ranked.slice(0, MOST_ROWS).map(({ node, cooperates, payoff, pull }) => {
        const shown = Number(payoff.toFixed(2)).toString().replace("-", "−");
        const name = labels[node] + (node === chosen.node ? ` (${mark})` : "");
        return cells("td", name, STRATEGIES[cooperates], shown, percent(pull / total));
      });
      const rest = ranked.slice(MOST_ROWS);
      const share = rest.reduce((sum, { pull }) => sum + pull, 0) / total;
      if (rest.length) rows.push(cells("td", `${rest.length} others`, "", "", percent(share)));
      const who = options.some(({ node }) => node === step.picked) ? "Node" : "Neighbor";
      const head = L.make("thead", {}, cells("th", who, "Strategy", "Payoff", "Chance"));
      const outcome = `${change ? "became" : "stayed"} a ${STRATEGIES[this.process.cooperates[learner]]}`;
      const unchanged = `${count(skipped)} update${skipped === 1 ? "" : "s"} changed nothing`;
      const idle = skipped ? ` Before that, ${unchanged}.` : "";
      const how = this.model.hasRates ? "by its update rate" : "at random";
      this.tell(
        `${STORIES[this.model.contest](step, labels, how)} ${outcome}.${idle} ${this.ending()}`,
        L.make("table", {}, head, L.make("tbody", {}, ...rows)),
      );
    }

    show(picked = null) {
      const { view, process, model } = this;
      const { cooperates, size, updates, over } = process;
      const { sources, targets } = view.scene;
      view.scene.colors = Array.from(cooperates, (each) => model.colors[each]);
      view.scene.shapes = Array.from(cooperates, (each) => (each ? "ellipse" : "round-rectangle"));
      view.scene.states = Array.from(cooperates, (each) => STRATEGIES[each]);
      view.chosen = picked;
      view.setFlow(
        this.gifts.map((gift, at) => gift * cooperates[(at % 2 ? targets : sources)[at >> 1]]),
      );
      const selected = this.tried
        ? ` Selected run: the first of ${count(this.tried)} tried to take over.`
        : "";
      const state = `Cooperators: ${count(process.count)} of ${count(size)}, after ${count(updates)} update${updates === 1 ? "" : "s"}.`;
      L.setText(this.status, state + selected);
      if (!document.getElementById(`${this.element.id}-timeline`)) return;
      if (this.timer && !over && performance.now() - this.plotted < TIMELINE_MS) return;
      this.plotted = performance.now();
      const { data, layout } = structuredClone(model.timeline);
      const points = [...this.history, [updates, process.count]];
      layout.xaxis.range = [0, Math.max(updates, size)];
      Object.assign(data[0], { x: points.map(([x]) => x), y: points.map(([, y]) => y) });
      L.set(`${this.element.id}-timeline`, { figure: { data, layout } });
    }
  }

  // After the view's own widget, which may come later on the page.
  L.widgets.watcher = (element) => setTimeout(() => new Watcher(element));
})(window.largesse);
