// Any network view as a table. A node's button does what tapping the node does.
((L) => {
  const PAGE_ROWS = 100;
  const MOST_NAMED = 12;
  const NEIGHBORS = { recipients: "Gives to", neighbors: "Neighbors shown" };
  const WAYS = { recipients: "Gives to", gives: "May give to", copies: "Copies" };

  function listed(names) {
    const rest = names.length - MOST_NAMED;
    return names.slice(0, MOST_NAMED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
  }

  function describe({ scene, flow }) {
    const rows = scene.nodes.map(() => ({ neighbors: [], recipients: [], copies: [], gives: [] }));
    const ways = [L.ways.AHEAD, L.ways.BACK];
    scene.sources.forEach((source, tie) => {
      const ends = [source, scene.targets[tie]];
      ends.forEach((place, side) => {
        const other = scene.labels[ends[1 - side]];
        rows[place].neighbors.push(other);
        if (flow?.[2 * tie + side] > 0) rows[place].recipients.push(other);
        for (const kind of scene.ways ? ["copies", "gives"] : []) {
          if (!(scene.ways[kind][tie] & ways[side])) continue;
          const isWeak = kind === "copies" && scene.ways.leans[tie] === ways[1 - side];
          rows[place][kind].push(isWeak ? `${other} (weakly)` : other);
        }
      });
    });
    return rows;
  }

  L.networkTable = (view) => {
    const body = L.make("tbody");
    const head = L.make("tr");
    const more = L.button("Show more", () => {
      most += PAGE_ROWS;
      fill();
    });
    const table = L.make("table", {}, L.make("thead", {}, head), body);
    const panel = L.make("div", { class: "network-table", hidden: "", tabindex: 0 }, table, more);
    const title = "Show as a table";
    const toggle = L.button(
      "☰",
      () => {
        panel.hidden = !panel.hidden;
        toggle.setAttribute("aria-pressed", !panel.hidden);
        fill();
      },
      { title, "aria-label": title, "aria-pressed": false },
    );
    let most = PAGE_ROWS;

    function addRow(place) {
      const button = L.button("", () => view.tap({ node: view.scene.nodes[place] }));
      const cells = [...head.cells].slice(1).map(() => L.make("td"));
      return body.appendChild(L.make("tr", {}, L.make("td", {}, button), ...cells));
    }

    // Cells are rewritten in place, so that the keyboard's focus stays where it is.
    function fill() {
      const { scene } = view;
      if (panel.hidden || !scene) return;
      const lists = scene.ways ? WAYS : NEIGHBORS;
      const titles = ["Node", "Degree", ...Object.values(lists), scene.meaning];
      if (titles.length !== head.cells.length) body.replaceChildren();
      head.replaceChildren(...titles.map((text) => L.make("th", {}, text)));
      const rows = describe(view).slice(0, most);
      while (body.rows.length > rows.length) body.deleteRow(-1);
      rows.forEach((row, place) => {
        const [first, ...cells] = (body.rows[place] ?? addRow(place)).cells;
        const texts = [
          String(scene.degrees[place]),
          ...Object.keys(lists).map((kind) => listed(row[kind])),
          scene.states?.[place] ?? "",
        ];
        L.setText(first.firstChild, scene.labels[place]);
        first.firstChild.setAttribute("aria-pressed", scene.nodes[place] === view.chosen);
        cells.forEach((cell, column) => L.setText(cell, texts[column]));
      });
      table.classList.toggle("stateless", !scene.states);
      more.hidden = scene.nodes.length <= most;
    }
    view.addEventListener("painted", fill);
    return { toggle, panel };
  };
})(window.largesse);
