// The updates of one watched run, from what components/players/watched_run.py sends.
((L) => {
  // Mulberry32: small, and enough to make a run repeatable from its seed. Each key gives another stream.
  function generator(seed, key = 0) {
    let state = seed >>> 0;
    return () => {
      state = (state + 0x6d2b79f5) >>> 0;
      const keyed = state ^ key;
      let mixed = Math.imul(keyed ^ (keyed >>> 15), keyed | 1);
      mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
      return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
    };
  }

  L.Process = class {
    // Without a `first` cooperator, one is drawn.
    constructor(model, number, first = null) {
      const size = model.paid.length;
      const start = generator(model.seed)() * 2 ** 32 + generator(number)() * 2 ** 32;
      const random = generator(start, Math.imul(model.key, 0x9e3779b1));
      Object.assign(this, {
        model,
        size,
        random,
        updates: 0,
        count: 0,
        payoffs: new Float64Array(size),
        cooperates: new Uint8Array(size),
      });
      this.first = first ?? Math.floor(random() * size);
      this.flip(this.first);
    }

    get over() {
      return this.count === 0 || this.count === this.size;
    }

    flip(node) {
      const { offsets, neighbors, given, paid } = this.model;
      const change = 1 - 2 * this.cooperates[node];
      this.cooperates[node] += change;
      this.count += change;
      this.payoffs[node] -= change * paid[node];
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
        this.payoffs[neighbors[edge]] += change * given[edge];
      }
    }

    isSettled(node) {
      const { offsets, neighbors, shares } = this.model;
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
        if (shares[edge] && this.cooperates[neighbors[edge]] !== this.cooperates[node]) return false;
      }
      return true;
    }

    fitness(node) {
      return 1 + this.model.delta * this.payoffs[node];
    }

    // Draws nodes, in proportion to `chanceOf` them, until one has an unlike neighbor.
    pick(chanceOf = null) {
      for (;;) {
        const node = Math.floor(this.random() * this.size);
        if (chanceOf && this.random() >= chanceOf(node)) continue;
        this.updates += 1;
        const { activity } = this.model;
        if (!this.isSettled(node) && (activity[node] === 1 || this.random() < activity[node])) {
          return node;
        }
      }
    }

    option(node, pull) {
      return { node, pull, payoff: this.payoffs[node], cooperates: this.cooperates[node] };
    }

    // Those whom the node can draw, each with its tie's share of the draw times `factorOf` it.
    // A tie has no share if it is only for gifts, or is copied only the other way.
    around(node, factorOf = () => 1) {
      const { offsets, neighbors, shares } = this.model;
      const options = [];
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
        if (!shares[edge]) continue;
        options.push(this.option(neighbors[edge], shares[edge] * factorOf(neighbors[edge])));
      }
      return options;
    }

    choose(options) {
      const total = options.reduce((sum, { pull }) => sum + pull, 0);
      let draw = this.random() * total;
      const chosen = options.find(({ pull }) => (draw -= pull) < 0) ?? options.at(-1);
      return { options, total, chosen };
    }

    // Each contest says who was picked, among which options it chose, and who copies whom.
    neighbors() {
      const picked = this.pick();
      const options = this.around(picked, (node) => this.fitness(node));
      const stay = this.model.stays[picked];
      if (stay) options.push(this.option(picked, stay * this.fitness(picked)));
      const choice = this.choose(options);
      return { ...choice, picked, learner: picked, teacher: choice.chosen.node };
    }

    pair() {
      const picked = this.pick();
      const met = this.choose(this.around(picked)).chosen.node;
      const lead = this.model.delta * (this.payoffs[met] - this.payoffs[picked]);
      const chance = 1 / (1 + Math.exp(-lead));
      const choice = this.choose([this.option(met, chance), this.option(picked, 1 - chance)]);
      return { ...choice, picked, met, learner: picked, teacher: choice.chosen.node };
    }

    population() {
      let [highest, sum] = [0, 0];
      for (let node = 0; node < this.size; node++) {
        highest = Math.max(highest, this.fitness(node));
        sum += this.fitness(node);
      }
      const picked = this.pick((node) => this.fitness(node) / highest);
      const choice = this.choose(this.around(picked));
      const chance = this.fitness(picked) / sum;
      return { ...choice, picked, chance, learner: choice.chosen.node, teacher: picked };
    }

    // Runs to the next update that can change something, makes it, and describes it.
    step() {
      const before = this.updates;
      const step = this[this.model.contest]();
      step.change = this.cooperates[step.teacher] - this.cooperates[step.learner];
      if (step.change) this.flip(step.learner);
      step.skipped = this.updates - before - 1;
      return step;
    }
  };
})(window.largesse);
