// Death-birth updating for one watched run, from what components/players/watched_run.py sends.
((L) => {
  // Mulberry32: small, and enough to make a run repeatable from its seed.
  function generator(seed) {
    let state = seed >>> 0;
    return () => {
      state = (state + 0x6d2b79f5) >>> 0;
      let mixed = Math.imul(state ^ (state >>> 15), state | 1);
      mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
      return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
    };
  }

  L.Process = class {
    // Without a `first` cooperator, one is drawn.
    constructor(model, number, first = null) {
      const size = model.paid.length;
      const random = generator(generator(model.seed)() * 2 ** 32 + generator(number)() * 2 ** 32);
      Object.assign(this, {
        model,
        size,
        random,
        updates: 0,
        count: 1,
        cooperates: new Uint8Array(size),
      });
      this.first = first ?? Math.floor(random() * size);
      this.cooperates[this.first] = 1;
    }

    get over() {
      return this.count === 0 || this.count === this.size;
    }

    payoff(node) {
      const { offsets, neighbors, received, paid } = this.model;
      let total = -paid[node] * this.cooperates[node];
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
        total += received[edge] * this.cooperates[neighbors[edge]];
      }
      return total;
    }

    isSettled(node) {
      const { offsets, neighbors } = this.model;
      for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) {
        if (this.cooperates[neighbors[edge]] !== this.cooperates[node]) return false;
      }
      return true;
    }

    // Runs to the next update that can change something, makes it, and describes it.
    step() {
      const { offsets, neighbors, weights, delta } = this.model;
      const before = this.updates;
      let picked;
      do {
        picked = Math.floor(this.random() * this.size);
        this.updates += 1;
      } while (this.isSettled(picked));

      const rivals = [];
      let total = 0;
      for (let edge = offsets[picked]; edge < offsets[picked + 1]; edge++) {
        const node = neighbors[edge];
        const payoff = this.payoff(node);
        const pull = weights[edge] * (1 + delta * payoff);
        rivals.push({ node, payoff, pull, cooperates: this.cooperates[node] });
        total += pull;
      }
      let draw = this.random() * total;
      const copied = rivals.find(({ pull }) => (draw -= pull) < 0) ?? rivals.at(-1);
      const change = copied.cooperates - this.cooperates[picked];
      this.cooperates[picked] = copied.cooperates;
      this.count += change;
      return { picked, rivals, total, copied, change, skipped: this.updates - before - 1 };
    }
  };
})(window.largesse);
