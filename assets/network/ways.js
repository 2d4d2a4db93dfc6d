// How the ways of a tie look, in Cytoscape and on canvases. compute/drawing/ways.py has the codes.
((L) => {
  const [NEITHER, AHEAD, BACK, BOTH] = [0, 1, 2, 3];
  const DASHES = { both: [], copying: [7, 3], gifts: [1.5, 2.5] };
  const useOf = (ways, tie) =>
    ways?.copies[tie] === NEITHER ? "gifts" : ways?.gives[tie] === NEITHER ? "copying" : "both";

  // Donations are solid and end in a filled head, so copying gets an open one halfway along.
  function rules(color, zoom) {
    const dashed = (use) => ({
      "line-style": "dashed",
      "line-dash-pattern": DASHES[use].map((length) => length * zoom),
    });
    const lean = (end) => ({
      [`mid-${end}-arrow-shape`]: "chevron",
      [`mid-${end}-arrow-color`]: L.cssColor("--soft"),
    });
    const gift = (end) => ({
      [`${end}-arrow-shape`]: "triangle",
      [`${end}-arrow-fill`]: "hollow",
      [`${end}-arrow-color`]: color,
    });
    return {
      "edge[level = 0]": { "line-color": color },
      'edge[use = "copying"]': dashed("copying"),
      'edge[use = "gifts"][level = 0]': dashed("gifts"),
      [`edge[leans = ${AHEAD}]`]: lean("target"),
      [`edge[leans = ${BACK}]`]: lean("source"),
      [`edge[gives = ${AHEAD}][level = 0]`]: gift("target"),
      [`edge[gives = ${BACK}][level = 0]`]: gift("source"),
    };
  }

  // As in canvas.js, pairs are flat lists of a start and an end.
  function pairsOf({ sources, targets, ways }, ties) {
    const found = { both: [], copying: [], gifts: [], leans: [], gives: [] };
    for (const tie of ties) {
      found[useOf(ways, tie)].push(sources[tie], targets[tie]);
      for (const kind of ways ? ["leans", "gives"] : []) {
        if (ways[kind][tie] === AHEAD) found[kind].push(sources[tie], targets[tie]);
        if (ways[kind][tie] === BACK) found[kind].push(targets[tie], sources[tie]);
      }
    }
    return found;
  }

  function strokeHeads(pen, { xs, ys, radii }, pairs, length) {
    pen.lineWidth = length / 5;
    for (const kind of ["leans", "gives"]) {
      pen.strokeStyle = L.cssColor(kind === "leans" ? "--soft" : "--tie");
      for (let at = 0; at < pairs[kind].length; at += 2) {
        const [from, to] = [pairs[kind][at], pairs[kind][at + 1]];
        const span = Math.hypot(xs[to] - xs[from], ys[to] - ys[from]);
        if (span < radii[from] + radii[to] + 2 * length) continue;
        const [dx, dy] = [(xs[to] - xs[from]) / span, (ys[to] - ys[from]) / span];
        const short = kind === "leans" ? (span - length) / 2 : radii[to];
        const [x, y] = [xs[to] - dx * short, ys[to] - dy * short];
        const spread = kind === "leans" ? 0.7 : 0.4;
        pen.beginPath();
        pen.moveTo(x - length * (dx + spread * dy), y - length * (dy - spread * dx));
        pen.lineTo(x, y);
        pen.lineTo(x - length * (dx - spread * dy), y - length * (dy + spread * dx));
        if (kind === "gives") pen.closePath();
        pen.stroke();
      }
    }
  }

  L.ways = { NEITHER, AHEAD, BACK, BOTH, DASHES, useOf, rules, pairsOf, strokeHeads };
})(window.largesse);
