// On which side of each node its name goes, so that no node or other name covers it.
((L) => {
  L.SIDES = {
    bottom: [0, 1],
    top: [0, -1],
    right: [1, 0],
    left: [-1, 0],
    "bottom right": [1, 1],
    "bottom left": [-1, 1],
    "top right": [1, -1],
    "top left": [-1, -1],
  };
  const WIDEST = 100;
  // A name may lose this share of its area, which is about the corner of a round node's box.
  const TOLERATED = 0.08;
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = "11px Inter, system-ui, sans-serif";

  // Boxes are [x, y, half the width, half the height].
  const shared = (a, b, axis) =>
    Math.max(0, Math.min(a[axis] + a[axis + 2], b[axis] + b[axis + 2]) - Math.max(a[axis] - a[axis + 2], b[axis] - b[axis + 2]));
  const overlap = (a, b) => shared(a, b, 0) * shared(a, b, 1);

  L.labelSides = (scene, points, sizes, { width, height, zoom }) => {
    const { sources, targets, labels, degrees } = scene;
    const taken = points.map(({ x, y }, place) => [x, y, 0.45 * sizes[place], 0.45 * sizes[place]]);
    const frame = [(width + 30) / 2, height / 2, (width - 30) / 2, height / 2];
    const neighbors = points.map(() => []);
    sources.forEach((source, tie) => {
      neighbors[source].push(points[targets[tie]]);
      neighbors[targets[tie]].push(points[source]);
    });
    // Where people draw or play, a crowded name is better than none.
    const keepsAll = scene.undimmed || scene.named;
    const sides = [];
    for (const place of [...points.keys()].sort((a, b) => degrees[b] - degrees[a])) {
      const { x, y } = points[place];
      const half = [(Math.min(pen.measureText(labels[place]).width, WIDEST) * zoom) / 2 + 1, 6 * zoom];
      const options = Object.entries(L.SIDES).map(([side, [dx, dy]], order) => {
        const reach = sizes[place] / 2 + (dx && dy ? -2 : 2.5);
        const box = [x + dx * (reach + half[0]), y + dy * (reach + half[1]), ...half];
        const covered = taken.reduce((sum, other, at) => sum + (at === place ? 0 : overlap(box, other)), 0);
        const hidden = 1 + (covered - overlap(box, frame)) / overlap(box, box);
        // Of free sides, the one that its ties leave most free, so that it hides no arrowhead.
        const along = neighbors[place].map((to) => Math.cos(Math.atan2(to.y - y, to.x - x) - Math.atan2(dy, dx)));
        return { side, box, hidden, cost: 30 * hidden + Math.max(0, ...along) + 0.06 * order };
      });
      const best = options.reduce((one, other) => (other.cost < one.cost ? other : one));
      const fits = keepsAll || best.hidden <= TOLERATED;
      sides[place] = fits ? best.side : "none";
      if (fits) taken.push(best.box);
    }
    return sides;
  };
})(window.largesse);
