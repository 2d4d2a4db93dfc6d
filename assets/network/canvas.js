// The ties, arrows and names of a large scene, on plain canvases beneath Cytoscape's nodes.
((L) => {
  // One long path is rasterized far more slowly than many short ones.
  const LINES_PER_STROKE = 200;
  // Of 255. Smaller parts of a donation would only fog the picture.
  const FAINTEST = 24;
  // Below this, rounding to bytes shifts a color.
  const LEAST_ALPHA = 0.05;
  const MOST_HEADS = 2500;
  const MOST_NAMES = 150;
  // With more ties than this, a pan or zoom moves the finished picture and redraws it afterward.
  const MOST_LIVE_TIES = 6000;
  const SETTLE_MS = 120;
  const TAP_PIXELS = matchMedia("(pointer: coarse)").matches ? 8 : 4;

  function strokeAll(pen, { xs, ys }, pairs, color, width, alpha = 1) {
    Object.assign(pen, { strokeStyle: color, lineWidth: width, globalAlpha: alpha });
    for (let start = 0; start < pairs.length; start += 2 * LINES_PER_STROKE) {
      const end = Math.min(start + 2 * LINES_PER_STROKE, pairs.length);
      pen.beginPath();
      for (let at = start; at < end; at += 2) {
        pen.moveTo(xs[pairs[at]], ys[pairs[at]]);
        pen.lineTo(xs[pairs[at + 1]], ys[pairs[at + 1]]);
      }
      pen.stroke();
    }
  }

  function strokeTies(pen, points, pairs, width, alpha, isDashed = true) {
    for (const [use, dashes] of Object.entries(L.ways.DASHES)) {
      pen.setLineDash(isDashed ? dashes : []);
      strokeAll(pen, points, pairs[use], L.cssColor("--tie"), width, alpha);
    }
    pen.setLineDash([]);
  }

  // How many times the lines would cover the view.
  function coverage({ xs, ys, area }, pairs) {
    let length = 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const span = Math.hypot(xs[pairs[at]] - xs[pairs[at + 1]], ys[pairs[at]] - ys[pairs[at + 1]]);
      length += Math.min(span, Math.sqrt(area));
    }
    return length / area;
  }

  function fillHeads(pen, { xs, ys, radii }, pairs, color, length) {
    pen.fillStyle = color;
    for (let at = 0; at < pairs.length; at += 2) {
      const [from, to] = [pairs[at], pairs[at + 1]];
      const span = Math.hypot(xs[to] - xs[from], ys[to] - ys[from]);
      if (span < radii[from] + radii[to] + length) continue;
      const [dx, dy] = [(xs[to] - xs[from]) / span, (ys[to] - ys[from]) / span];
      const [x, y] = [xs[to] - dx * radii[to], ys[to] - dy * radii[to]];
      pen.beginPath();
      pen.moveTo(x, y);
      pen.lineTo(x - length * (dx + 0.4 * dy), y - length * (dy - 0.4 * dx));
      pen.lineTo(x - length * (dx - 0.4 * dy), y - length * (dy + 0.4 * dx));
      pen.fill();
    }
  }

  L.Canvases = class {
    constructor(view, container) {
      const make = (name) => L.make("canvas", { class: `layer ${name}`, "aria-hidden": true });
      Object.assign(this, { view, ties: make("ties"), arrows: make("arrows"), names: make("names") });
      container.before(L.make("div", { class: "layers" }, this.ties, this.arrows));
      container.after(L.make("div", { class: "layers" }, this.names));
    }

    get layers() {
      return [this.ties, this.arrows, this.names];
    }

    clear() {
      this.shown = null;
      this.layers.forEach((layer) => (layer.width = 0));
    }

    follow() {
      const { cy, scene } = this.view;
      if (!this.shown) return;
      const scale = cy.zoom() / this.shown.zoom;
      const [x, y] = ["x", "y"].map((axis) => cy.pan(axis) - scale * this.shown.pan[axis]);
      for (const layer of this.layers) {
        layer.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
      }
      clearTimeout(this.due);
      const isLive = scene.sources.length <= MOST_LIVE_TIES && scale === 1;
      this.due = setTimeout(() => this.view.refresh(), isLive ? 0 : SETTLE_MS);
    }

    pen(layer) {
      const { cy } = this.view;
      const density = Math.min(devicePixelRatio, 2);
      Object.assign(layer, { width: density * cy.width(), height: density * cy.height() });
      layer.style.transform = "";
      const pen = layer.getContext("2d");
      pen.scale(density, density);
      return pen;
    }

    // Where the nodes are on the screen, and for each the sides of it that it lies beyond.
    points() {
      const { cy, scene, measures, sizes } = this.view;
      const [zoom, pan, width, height] = [cy.zoom(), cy.pan(), cy.width(), cy.height()];
      const places = scene.x.map((x, place) => measures.toScreen(x, scene.y[place]));
      const [xs, ys] = ["x", "y"].map((axis) => places.map((at) => zoom * at[axis] + pan[axis]));
      const beyond = xs.map(
        (x, at) => (x < 0) | ((x > width) << 1) | ((ys[at] < 0) << 2) | ((ys[at] > height) << 3),
      );
      // In a crowd, ties that only pass through the view would fog it.
      const isCrowd = scene.sources.length > MOST_LIVE_TIES;
      const misses = (a, b) => (isCrowd ? beyond[a] && beyond[b] : beyond[a] & beyond[b]);
      return { xs, ys, beyond, misses, area: width * height, radii: sizes.map((size) => (zoom * size) / 2) };
    }

    // The tie under a tap. Of several, a donation, since those are what shows in a crowd.
    tieAt({ x, y }) {
      if (!this.shown) return undefined;
      const { scene, flow } = this.view;
      const { xs, ys, misses } = this.points();
      let [found, least] = [undefined, Infinity];
      scene.sources.forEach((a, tie) => {
        const b = scene.targets[tie];
        const [dx, dy] = [xs[b] - xs[a], ys[b] - ys[a]];
        const along = ((x - xs[a]) * dx + (y - ys[a]) * dy) / (dx * dx + dy * dy);
        if (misses(a, b) || !(along >= 0 && along <= 1)) return;
        const distance = Math.hypot(x - xs[a] - along * dx, y - ys[a] - along * dy);
        const rank = distance + (flow?.[2 * tie] || flow?.[2 * tie + 1] ? 0 : TAP_PIXELS);
        if (distance <= TAP_PIXELS && rank < least) [found, least] = [tie, rank];
      });
      return found;
    }

    draw() {
      const { cy, scene, chosen, extent, look, moves } = this.view;
      const points = this.points();
      const place = scene.nodes.indexOf(chosen);
      const shown = { zoom: cy.zoom(), pan: { ...cy.pan() } };
      const ground = JSON.stringify([shown, extent, look, moves]);
      if (ground !== this.shown?.ground) this.drawTies(points);
      this.shown = { ...shown, ground };
      this.ties.style.opacity = place < 0 ? 1 : 0.4;
      this.drawArrows(points, place);
      this.drawNames(points, place);
    }

    drawTies(points) {
      const { scene } = this.view;
      const ties = [];
      scene.sources.forEach((source, tie) => {
        if (!points.misses(source, scene.targets[tie])) ties.push(tie);
      });
      const [pen, pairs] = [this.pen(this.ties), L.ways.pairsOf(scene, ties)];
      const covered = [pairs.both, pairs.copying, pairs.gifts].reduce(
        (sum, each) => sum + coverage(points, each),
        0,
      );
      const alpha = Math.max(LEAST_ALPHA, Math.min(0.9, 0.5 / covered));
      this.tieCount = ties.length;
      strokeTies(pen, points, pairs, 0.7, alpha, ties.length <= MOST_LIVE_TIES);
      if (ties.length <= MOST_HEADS) L.ways.strokeHeads(pen, points, pairs, 4);
    }

    drawArrows(points, place) {
      const { scene, flow } = this.view;
      const pen = this.pen(this.arrows);
      const levels = [[], [], [], []];
      const isCrowded = this.tieCount > MOST_HEADS && flow?.every((amount) => amount >= FAINTEST);
      const [near, nearTies, own] = [[], [], []];
      const marked = { pinned: [], banned: [], added: [], cut: [] };
      scene.sources.forEach((source, tie) => {
        const target = scene.targets[tie];
        if (points.misses(source, target)) return;
        const isNear = source === place || target === place;
        if (isNear) near.push(source, target);
        if (isNear) nearTies.push(tie);
        marked[scene.marks?.[tie]]?.push(source, target);
        for (const side of flow ? [0, 1] : []) {
          const amount = flow[2 * tie + side];
          // Where both give alike, and no arrowhead could be made out, one line does for both.
          const isTwin = side && isCrowded && !isNear && amount === flow[2 * tie];
          if (amount < FAINTEST || isTwin) continue;
          (isNear ? own : levels[amount >> 6]).push(side ? target : source, side ? source : target);
        }
      });
      const count = (levels.reduce((sum, pairs) => sum + pairs.length, 0) + own.length) / 2;
      const crowding = Math.max(LEAST_ALPHA, Math.min(1, 0.2 / coverage(points, levels.flat())));
      const strength = crowding * (place < 0 ? 1 : 0.3);
      const width = count < 400 ? 1.5 : 1;
      levels.forEach((pairs, level) => {
        strokeAll(pen, points, pairs, scene.arrow, width, (strength * (level + 1)) / 4);
        if (count <= MOST_HEADS) fillHeads(pen, points, pairs, scene.arrow, 4 + 2.5 * width);
      });
      const nearPairs = L.ways.pairsOf(scene, nearTies);
      strokeTies(pen, points, nearPairs, 1, 1);
      strokeAll(pen, points, own, scene.arrow, 1.8);
      L.ways.strokeHeads(pen, points, nearPairs, 6);
      fillHeads(pen, points, own, scene.arrow, 8);
      strokeAll(pen, points, marked.pinned, scene.arrow, 3.5);
      strokeAll(pen, points, marked.added, L.cssColor("--added"), 5);
      pen.setLineDash([5, 4]);
      strokeAll(pen, points, marked.cut, L.cssColor("--danger"), 3.5);
      strokeAll(pen, points, marked.banned, L.cssColor("--danger"), 1.8);
      Object.assign(this, { arrowCount: count, hasHeads: count <= MOST_HEADS, near });
    }

    // Names that would overlap give way to those of larger nodes.
    drawNames({ xs, ys, radii, beyond }, place) {
      const { labels, degrees } = this.view.scene;
      const pen = this.pen(this.names);
      const inView = [...labels.keys()].filter((at) => !beyond[at]);
      const isFew = inView.length <= MOST_NAMES * Math.min(1, this.view.cy.width() / 600);
      const wanted = place >= 0 ? [...new Set(this.near)] : inView;
      // In a crowd, each zoom names a few more of the largest.
      const most = isFew || place >= 0 ? MOST_NAMES : Math.max(0, 8 * Math.log2(this.shown.zoom));
      const rank = (at) => (at === place ? Infinity : degrees[at]);
      Object.assign(pen, { font: "11px Inter, system-ui, sans-serif", textAlign: "center" });
      Object.assign(pen, { fillStyle: L.cssColor("--text"), strokeStyle: L.cssColor("--card") });
      Object.assign(pen, { lineWidth: 3, lineJoin: "round" });
      const taken = [];
      const largest = wanted.sort((a, b) => rank(b) - rank(a)).slice(0, most);
      for (const at of [...this.view.markedEnds, ...largest]) {
        const text = labels[at].length > 20 ? `${labels[at].slice(0, 19)}…` : labels[at];
        const box = { x: xs[at], y: ys[at] + radii[at] + 11, half: pen.measureText(text).width / 2 };
        const covers = ({ x, y, half }) =>
          Math.abs(x - box.x) < half + box.half + 3 && Math.abs(y - box.y) < 12;
        if (taken.some(covers)) continue;
        taken.push(box);
        pen.strokeText(text, box.x, box.y);
        pen.fillText(text, box.x, box.y);
      }
      this.nameCount = taken.length;
    }
  };
})(window.largesse);
