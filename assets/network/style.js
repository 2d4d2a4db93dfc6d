// How a scene looks: where its nodes go in the space at hand, their sizes, and Cytoscape's style.
((L) => {
  const MOST_STRETCH = 1.7;
  const MOST_DODGING = 300;
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const variable = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();
  L.cssColor = variable;

  L.legendKey = ({ label, color, shape }) => {
    const swatch = L.make("span", { class: `swatch ${shape}`, style: `--color: ${color}` });
    return L.make("span", { class: "key" }, color ? swatch : "", label);
  };

  function mix(from, to, share) {
    const channel = (color, start) => parseInt(color.slice(start, start + 2), 16);
    const mixed = [1, 3, 5].map(
      (start) => channel(from, start) * (1 - share) + channel(to, start) * share,
    );
    return `#${mixed.map((value) => Math.round(value).toString(16).padStart(2, "0")).join("")}`;
  }

  // The share of their size at which the nodes of a small network stop touching.
  function roomBetween(points, sizes) {
    if (points.length > 150) return 1;
    const room = ({ x, y }, a) =>
      points
        .slice(0, a)
        .map((other, b) => (1.7 * Math.hypot(x - other.x, y - other.y)) / (sizes[a] + sizes[b]));
    return Math.floor(10 * clamp(Math.min(...points.flatMap(room)), 0.6, 1)) / 10;
  }

  // Everything is measured in screen pixels, so that type stays legible on a phone.
  L.measure = (scene, container, isLarge) => {
    const { clientWidth: width, clientHeight: height } = container;
    const count = Math.max(scene.nodes.length, 12);
    const zoom = Number(getComputedStyle(container).getPropertyValue("--magnify")) || 1;
    const room = Math.sqrt((width * height) / count);
    const base = clamp(room * 0.25, isLarge ? 3 : 4, 30 * zoom);
    const most = Math.max(...scene.degrees, 8);
    const bulk = scene.bulk ?? scene.degrees.map((k) => (k / most) ** (count < 25 ? 0.9 : 0.6));
    const sizes = bulk.map((share) => base * (0.62 + 1.15 * share));
    const longest = Math.max(0, ...scene.labels.map((label) => label.length));
    const inside = !isLarge && longest <= 3 && Math.min(...sizes) >= (6 * longest + 3) * zoom;
    const isRoomy = !isLarge && room > (34 + 2.5 * Math.min(longest, 14)) * zoom;
    const named = inside || isRoomy || Boolean(scene.overview || scene.named);
    const dodges = !inside && named && !scene.overview && count <= MOST_DODGING;
    const margin = Math.max(base, ...sizes) / 2 + 8;
    const top = margin + (dodges ? 8 * zoom : 0);
    // The buttons along the left edge need room too.
    const side = Math.max(margin + 22, named && !inside ? Math.min(longest, 14) * 3.4 * zoom : 0);
    const bottom = margin + (named && !inside ? (scene.overview ? 24 : 10) * zoom : 0);
    const [xs, ys] = scene.bounds;
    const frame = scene.frame || [
      Math.min(...xs),
      Math.min(...ys),
      Math.max(...xs),
      Math.max(...ys),
    ];
    let scaleX = (width - 2 * side) / (frame[2] - frame[0] || 1e-9);
    let scaleY = (height - top - bottom) / (frame[3] - frame[1] || 1e-9);
    // A ring or a square lattice should keep its shape.
    const isRegular =
      !scene.frame && !scene.fills && Math.abs((frame[2] - frame[0]) / (frame[3] - frame[1]) - 1) < 0.06;
    const least = Math.min(scaleX, scaleY) * (isRegular ? 1 : MOST_STRETCH);
    [scaleX, scaleY] = [Math.min(scaleX, least), Math.min(scaleY, least)];
    const shiftX = width / 2 - (scaleX * (frame[0] + frame[2])) / 2;
    const shiftY = (height + top - bottom) / 2 - (scaleY * (frame[1] + frame[3])) / 2;
    const toScreen = (x, y) => ({ x: shiftX + scaleX * x, y: shiftY + scaleY * y });
    const points = xs.map((x, place) => toScreen(x, ys[place]));
    // In the editor, one node dragged onto another must not shrink them all.
    const fit = inside || scene.frame ? 1 : roomBetween(points, sizes);
    const fitted = sizes.map((size) => fit * size);
    return {
      sizes: fitted,
      sides: dodges ? L.labelSides(scene, points, fitted, { width, height, zoom }) : null,
      isLarge,
      inside,
      named,
      zoom,
      toScreen,
      stroke: (Math.round(5 * clamp(base / 9, 0.9, 2.6)) / 5) * zoom,
      fromScreen: ({ x, y }) => [(x - shiftX) / scaleX, (y - shiftY) / scaleY],
    };
  };

  L.stylesheet = (scene, { isLarge, inside, named, sides, stroke, zoom }) => {
    const [text, paper, tie] = ["--text", "--card", "--tie"].map(variable);
    const arrow = scene.arrow || tie;
    const crowding = clamp(2.2 - 0.62 * Math.log10(scene.sources.length + 1), 0.3, 0.85);
    const faintness = (Math.round(10 * crowding) / 10) * (scene.arrow ? (scene.overview ? 0.2 : 0.7) : 1);
    // Translucent arrows take Cytoscape twice the passes, so colors are mixed with the paper instead.
    const faded = (color, share) => mix(paper, color, share);
    const fading = `mapData(level, 0, 10, ${faded(arrow, 0.12)}, ${arrow})`;
    const colored = (color) => ({
      "line-color": color,
      "source-arrow-color": color,
      "target-arrow-color": color,
    });
    const outside = {
      color: text,
      "text-valign": "bottom",
      "text-margin-y": 2,
      "text-outline-color": paper,
      "text-outline-width": 2,
      // An outline alone lets an arrow strike through a minus sign.
      "text-background-color": paper,
      "text-background-opacity": scene.undimmed || scene.overview ? 1 : 0,
    };
    const aside = Object.fromEntries(
      Object.entries(L.SIDES).map(([side, [x, y]]) => [
        `node[side = "${side}"]`,
        {
          "text-halign": ["left", "center", "right"][x + 1],
          "text-valign": ["top", "center", "bottom"][y + 1],
          "text-margin-x": x * (y ? -2 : 3),
          "text-margin-y": y * (x ? -2 : 2),
        },
      ]),
    );
    const rules = {
      node: {
        "border-width": isLarge ? 0 : 1,
        "border-color": paper,
        "font-family": "Inter, system-ui, sans-serif",
        "font-size": 11 * zoom,
        "text-wrap": scene.overview ? "wrap" : "ellipsis",
        "text-max-width": 100 * zoom,
        "overlay-opacity": 0,
        ...(inside ? { color: "#11161d", "text-valign": "center" } : outside),
      },
      "node[size]": { width: "data(size)", height: "data(size)" },
      ...(sides && aside),
      "node[color]": { "background-color": "data(color)", shape: "data(shape)" },
      [named ? "node[label]" : "node.near[label], node.hovered[label]"]: {
        label: isLarge ? "" : "data(label)",
      },
      // A name with no room shows when its node is pointed at.
      'node[side = "none"]': { "text-opacity": 0 },
      'node[side = "none"].near, node[side = "none"].hovered': { "text-opacity": 1, "z-index": 8 },
      edge: {
        "curve-style": "straight",
        width: Math.min(stroke, 1.2) * zoom,
        "line-color": faded(tie, faintness),
        "arrow-scale": clamp(stroke * 0.55, 0.55, 1.5),
        "overlay-opacity": 0,
      },
      ...(scene.tieLabels && {
        "edge[label]": {
          label: "data(label)",
          color: text,
          "font-size": 11 * zoom,
          "text-background-color": paper,
          "text-background-opacity": 1,
          "text-background-padding": 2,
          "text-events": "yes",
        },
      }),
      "edge[heft > 0]": { width: `mapData(heft, 0, 10, 0.4, ${2.5 * stroke})` },
      ...(scene.ways && L.ways.rules(faded(tie, crowding), zoom)),
      "edge[level > 0]": {
        ...colored(fading),
        width: `mapData(level, 0, 10, 0.6, ${scene.overview ? 2.5 * stroke : stroke})`,
        "z-index": "data(level)",
      },
      "edge[?ahead]": { "target-arrow-shape": "triangle" },
      "edge[?back]": { "source-arrow-shape": "triangle" },
      "node.far": { opacity: 0.4 },
      "edge.far": {
        ...colored(faded(tie, 0.15)),
        "mid-source-arrow-color": faded(tie, 0.15),
        "mid-target-arrow-color": faded(tie, 0.15),
        "z-index": 0,
      },
      "edge.near[level = 0]": { "line-color": tie, "z-index": 1 },
      "node.chosen, node.cursor": {
        "border-width": isLarge ? (node) => node.data("size") / 3 : 3,
        "border-color": text,
        "z-index": 9,
      },
      'edge[mark = "pinned"]': { width: 2.2 * stroke, "arrow-scale": 0.9 },
      'edge[mark = "banned"], edge[mark = "cut"]': {
        width: stroke,
        "line-style": "dashed",
        "line-color": variable("--danger"),
      },
      'edge[mark = "cut"]': { width: 1.8 * stroke, "z-index": 20 },
      'edge[mark = "added"]': {
        "underlay-color": variable("--added"),
        "underlay-padding": 2 * stroke + 1,
        "underlay-opacity": 1,
        "z-index": 20,
      },
      "edge.chosen": { width: 3 * stroke, "line-color": text },
      "node.cursor": { "border-color": variable("--accent"), "border-style": "double" },
    };
    return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
  };
})(window.largesse);
