// A drawing and its history, in the form that compute/drawing/sketch.py reads. It knows no screen.
((L) => {
  const MOST_UNDOS = 200;
  const blank = () => ({ name: "Drawing", nodes: [], ties: [], gifts: [] });
  const joins = (a, b) => (pair) =>
    (pair[0] === a && pair[1] === b) || (pair[0] === b && pair[1] === a);

  // A new tie, like a release's, has one weight for both ways, and allows gifts both ways.
  const inFull = ([a, b, ahead, back = ahead, gives = L.ways.BOTH]) => ({ a, b, ahead, back, gives });

  L.Sketch = class {
    constructor(saved) {
      const isSound = ["nodes", "ties", "gifts"].every((part) => Array.isArray(saved?.[part]));
      Object.assign(this, { now: isSound ? saved : blank(), past: [], future: [] });
    }

    edit(change) {
      this.past = [...this.past.slice(-MOST_UNDOS), this.now];
      this.future = [];
      this.now = structuredClone(this.now);
      change(this.now);
    }

    undo() {
      if (!this.past.length) return;
      this.future.push(this.now);
      this.now = this.past.pop();
    }

    redo() {
      if (!this.future.length) return;
      this.past.push(this.now);
      this.now = this.future.pop();
    }

    replace({ name, nodes, ties, gifts, group = null } = blank()) {
      this.edit((draft) => Object.assign(draft, { name, nodes, ties, gifts, group, untied: [] }));
    }

    isTaken = (label) => this.now.nodes.some((node) => node.label === label);

    mayGive(donor, recipient) {
      const tie = this.now.ties.find(joins(donor, recipient));
      const way = tie?.[0] === donor ? L.ways.AHEAD : L.ways.BACK;
      return Boolean(tie && inFull(tie).gives & way);
    }

    // As compute/drawing/ways.py gives them.
    get ways() {
      const { AHEAD, BACK, BOTH } = L.ways;
      const ties = this.now.ties.map(inFull);
      if (ties.every(({ ahead, back, gives }) => ahead === back && ahead && gives === BOTH)) return null;
      const coded = (holds) =>
        ties.map(({ ahead, back }) => AHEAD * holds(ahead, back) + BACK * holds(back, ahead));
      return {
        copies: coded((weight) => weight > 0),
        leans: coded((weight, other) => weight > 0 && weight >= 2 * other),
        gives: ties.map(({ gives }) => gives),
      };
    }

    // Only `copier` copies `model` after this, or if that was so already, each copies the other.
    toggleOneWay(copier, model) {
      const place = this.now.ties.findIndex(joins(copier, model));
      const { a, b, ahead, back, gives } = inFull(this.now.ties[place] ?? this.freshTie(copier, model));
      const weight = Math.max(ahead, back) || 1;
      const [along, against] = a === copier ? [ahead, back] : [back, ahead];
      const reverse = place >= 0 && along && !against ? weight : 0;
      const weights = a === copier ? [weight, reverse] : [reverse, weight];
      this.edit(({ ties }) => (ties[place < 0 ? ties.length : place] = [a, b, ...weights, gives]));
    }

    // From both ways to one way, to the other, and to both again.
    turnTie(place) {
      const { a, b, ahead, back } = inFull(this.now.ties[place]);
      if (!ahead === !back) this.toggleOneWay(a, b);
      else this.toggleOneWay(b, a);
    }

    addNode([x, y]) {
      let number = 1;
      while (this.isTaken(String(number))) number += 1;
      this.edit(({ nodes }) => nodes.push({ label: String(number), x, y }));
      return this.now.nodes.length - 1;
    }

    change(node, fields) {
      this.edit(({ nodes }) => Object.assign(nodes[node], fields));
    }

    removeNode(node) {
      const without = (pairs) =>
        pairs
          .filter(([a, b]) => a !== node && b !== node)
          .map(([a, b, ...rest]) => [a - (a > node), b - (b > node), ...rest]);
      this.edit((draft) => {
        draft.nodes.splice(node, 1);
        Object.assign(draft, { ties: without(draft.ties), gifts: without(draft.gifts) });
        draft.untied = without(draft.untied ?? []);
      });
    }

    // A tie that was removed comes back as it was.
    freshTie = (a, b) => this.now.untied?.find(joins(a, b)) ?? [a, b, 1];

    // Each tie's weight: that of its stronger way.
    get weights() {
      return this.now.ties.map(inFull).map(({ ahead, back }) => Math.max(ahead, back));
    }

    // Its two ways keep their proportion.
    weigh([one, other], weight) {
      const place = this.now.ties.findIndex(joins(one, other));
      if (place < 0) return;
      const { a, b, ahead, back, gives } = inFull(this.now.ties[place]);
      const most = Math.max(ahead, back);
      const ways = [ahead, back].map((way) => (most ? weight * (way / most) : weight));
      this.edit(({ ties }) => (ties[place] = [a, b, ...ways, gives]));
    }

    toggleTie(a, b) {
      const isOther = (pair) => !joins(a, b)(pair);
      const tie = this.now.ties.find(joins(a, b));
      this.edit((draft) => {
        draft.ties = tie ? draft.ties.filter(isOther) : [...draft.ties, this.freshTie(a, b)];
        draft.untied = [...(draft.untied ?? []).filter(isOther), ...(tie ? [tie] : [])];
        draft.gifts = draft.gifts.filter(isOther);
      });
    }

    toggleGift(donor, recipient) {
      this.edit((draft) => {
        const others = draft.gifts.filter(([a, b]) => a !== donor || b !== recipient);
        draft.gifts = others.length < draft.gifts.length ? others : [...others, [donor, recipient]];
      });
    }

    // Of a grid of spots, the one with most room around it.
    freeSpot(aspect) {
      const room = ([x, y]) =>
        Math.min(...this.now.nodes.map((node) => Math.hypot(node.x - x, node.y - y)), 0.3) -
        0.05 * Math.hypot(x - aspect / 2, y - 0.5);
      const steps = Array.from({ length: 19 }, (_, step) => 0.05 + 0.05 * step);
      const spots = steps.flatMap((x) => steps.map((y) => [x * aspect, y]));
      return spots.reduce((best, spot) => (room(spot) > room(best) ? spot : best));
    }
  };
})(window.largesse);
