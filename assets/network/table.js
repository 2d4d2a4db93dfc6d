// Any network view as a table. A node's button does what tapping the node does.
((L) => {
  const PAGE_ROWS = 100;
  const MOST_NAMED = 12;

  function listed(names) {
    const rest = names.length - MOST_NAMED;
    return names.slice(0, MOST_NAMED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
  }

  function describe({ scene, flow }) {
    const rows = scene.nodes.map(() => ({ neighbors: [], recipients: [] }));
    scene.sources.forEach((source, tie) => {
      const ends = [source, scene.targets[tie]];
      ends.forEach((place, side) => {
        const other = scene.labels[ends[1 - side]];
        rows[place].neighbors.push(other);
        if (flow?.[2 * tie + side] > 0) rows[place].recipients.push(other);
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
      return body.appendChild(
        L.make("tr", {}, L.make("td", {}, button), ...[1, 2, 3, 4].map(() => L.make("td"))),
      );
    }

    // Cells are rewritten in place, so that the keyboard's focus stays where it is.
    function fill() {
      const { scene } = view;
      if (panel.hidden || !scene) return;
      const titles = ["Node", "Degree", "Gives to", "Neighbors shown", scene.meaning];
      head.replaceChildren(...titles.map((text) => L.make("th", {}, text)));
      const rows = describe(view).slice(0, most);
      while (body.rows.length > rows.length) body.deleteRow(-1);
      rows.forEach(({ neighbors, recipients }, place) => {
        const [first, ...cells] = (body.rows[place] ?? addRow(place)).cells;
        const texts = [
          String(scene.degrees[place]),
          listed(recipients),
          listed(neighbors),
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
