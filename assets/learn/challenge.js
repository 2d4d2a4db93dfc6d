// The challenge, played in the browser. With one gift each, B/C is the sum of the chosen gains.
((L) => {
  const NEGLIGIBLE = 1e-8;
  const [MOST_GAMES, MOST_UNDOS] = [20, 30];
  const PROMPT = "Tap a person, then the neighbor they should give to.";
  const verdict = (efficiency) => (efficiency < -NEGLIGIBLE ? "spite" : "never");

  // With as many places as it takes for only ties to look alike.
  function ratio(efficiency, all) {
    if (efficiency <= NEGLIGIBLE) return verdict(efficiency);
    const others = all.filter((other) => Math.abs(other - efficiency) >= 1e-9);
    const shown = (value, places) => (1 / value).toFixed(places);
    const differs = (places) =>
      others.every((other) => shown(other, places) !== shown(efficiency, places));
    return shown(efficiency, [2, 3, 4, 5, 6].find(differs) ?? 7);
  }

  // By network, so that leaving the page costs no progress.
  const ownGames = {
    open: (key) => L.learned().games?.[key],
    keep(key, { past, edges, peeked }) {
      const others = Object.entries(L.learned().games ?? {}).filter(([other]) => other !== key);
      const game = { past: past.slice(-MOST_UNDOS), edges, peeked };
      L.learn("games", Object.fromEntries([...others.slice(1 - MOST_GAMES), [key, game]]));
    },
  };

  // A puzzle without its `best` choices has no hints. `signal` ends its hold on the view.
  L.Challenge = class {
    constructor(element, view, games = ownGames, signal = undefined) {
      Object.assign(this, { element, view, games });
      const action = (label, act) => L.button(label, () => this.puzzle && act());
      this.undo = action("Undo", () => this.move(this.past.pop()));
      this.scores = L.make("table", { class: "scores" });
      this.words = L.make("p", { class: "finding", role: "status" });
      const reveal = () => {
        this.peeked ||= !this.isBest(this.edges);
        this.choose(this.puzzle.best);
      };
      this.helps = [action("Hint", () => this.hint()), action("Reveal", reveal)];
      const buttons = [this.helps[0], this.undo, this.helps[1]];
      element.append(this.words, this.scores, L.make("div", { class: "row" }, ...buttons));
      const tap = (event) => {
        event.preventDefault();
        if (this.puzzle) this.tap(event.detail.node);
      };
      view.addEventListener("scene", () => this.load(), { signal });
      view.addEventListener("tap", tap, { signal });
      if (view.scene) this.load();
    }

    load() {
      const { key, puzzle } = this.view.scene;
      const { past, edges, peeked } = this.games.open(key) ?? { past: [], edges: puzzle.start };
      Object.assign(this, { puzzle, past, peeked });
      this.helps.forEach((button) => (button.hidden = !puzzle.best));
      this.show(edges);
    }

    name = (node) => this.view.scene.labels[node];
    efficiency = (edges) => edges.reduce((sum, edge) => sum + this.puzzle.gains[edge], 0);

    tap(node) {
      const { offsets, recipients } = this.puzzle;
      const donor = this.view.chosen;
      const place =
        donor === null ? -1 : recipients.slice(offsets[donor], offsets[donor + 1]).indexOf(node);
      if (place >= 0) return this.choose(this.edges.map((edge, at) => (at === donor ? offsets[donor] + place : edge)));
      if (node === null || node === donor) return this.show(this.edges);
      if (offsets[node + 1] - offsets[node] === 1) {
        return this.show(this.edges, `${this.name(node)} has one neighbor, and so no choice.`);
      }
      this.view.select(node);
      L.setText(this.words, `Whom should ${this.name(node)} give to? Tap a neighbor.`);
    }

    hint() {
      const { best, gains, recipients } = this.puzzle;
      const benefits = best.map((edge, donor) => gains[edge] - gains[this.edges[donor]]);
      const donor = benefits.indexOf(Math.max(...benefits));
      if (this.isBest(this.edges))
        return this.show(this.edges, "No other recipient would improve on this.");
      const [from, to] = [donor, recipients[best[donor]]].map(this.name);
      this.view.select(donor);
      L.setText(this.words, `No single change helps more: let ${from} give to ${to}. Tap ${to}.`);
    }

    isBest = (edges) => this.puzzle.optimum - this.efficiency(edges) < 1e-9;

    choose(edges) {
      const change = this.efficiency(edges) - this.efficiency(this.edges);
      const judged = Math.abs(change) < 1e-9 ? "No change." : change > 0 ? "Better!" : "Worse.";
      this.past.push(this.edges);
      this.move(edges, this.isBest(edges) ? undefined : `${judged} ${PROMPT}`);
    }

    move(edges, words) {
      // Whoever leaves the revealed optimum, and then finds it, has found it.
      if (!this.isBest(edges) && !this.past.some(this.isBest)) this.peeked = false;
      this.games.keep(this.view.scene.key, { past: this.past, edges, peeked: this.peeked });
      this.show(edges, words);
    }

    show(edges, words) {
      const { puzzle, view } = this;
      const won = this.isBest(edges);
      const reached =
        this.efficiency(edges) > NEGLIGIBLE
          ? "You reached the optimum: with one recipient each, no C* is lower!"
          : "No choice comes closer, but with one recipient each no benefit favors cooperation.";
      const found = this.peeked ? "This is the optimum, as revealed. Undo hides it again." : reached;
      const praise = this.isBest(puzzle.start) ? "Here every choice is equally good." : found;
      const { level } = this.element.dataset;
      if (won && !this.peeked && Number(level)) L.noteDone(`challenge/${level}`);
      this.edges = edges;
      this.undo.disabled = !this.past.length;
      this.element.classList.toggle("won", won);
      L.setText(this.words, words ?? (won ? praise : PROMPT));
      view.select(null);
      view.setGifts(edges.map((edge) => puzzle.recipients[edge]));
      this.score([this.efficiency(edges), puzzle.rule, puzzle.optimum]);
    }

    score(efficiencies) {
      const favored = [...efficiencies, this.efficiency(this.puzzle.start)].filter(
        (each) => each > NEGLIGIBLE,
      );
      const rows = ["You", "Degree rule", "Optimum, one each"].map((title, row) => {
        const efficiency = efficiencies[row];
        const words = efficiency > NEGLIGIBLE ? null : "no donation is big enough";
        const [text, share] = [ratio(efficiency, efficiencies), Math.min(...favored) / efficiency];
        return { title, color: this.puzzle.colors[row], text, share, words };
      });
      L.showScores(this.scores, rows);
    }
  };

  // After the view's own widget, which comes later on the page.
  L.widgets.challenge = (element) =>
    setTimeout(() => new L.Challenge(element, L.view(element.dataset.view)));
})(window.largesse);
