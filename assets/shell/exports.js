// Saves what a plot or a network view shows: as PNG, as SVG, and a plot's data as CSV.
((L) => {
  const FORMULA = /^[' ]*[=+\-@\t\r\n]/;

  function save(name, content, type) {
    const href = type ? URL.createObjectURL(new Blob([content], { type })) : content;
    L.make("a", { href, download: name }).click();
    if (type) setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  function menu(subject, actions) {
    const summary = L.make("summary", {
      class: "button",
      title: `Save ${subject}`,
      "aria-label": `Save ${subject}`,
    });
    const choices = Object.entries(actions).map(([label, action]) =>
      L.button(label, async () => {
        details.open = false;
        await action();
      }),
    );
    const content = L.make("div", { class: "fold-content" }, ...choices);
    const details = L.make("details", { class: "fold floating save" }, summary, content);
    return details;
  }

  const unescaped = (text) =>
    text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

  function cell(value) {
    if (typeof value !== "string") return value ?? "";
    const text = unescaped(value);
    return `"${(FORMULA.test(text) ? "'" + text : text).replaceAll('"', '""')}"`;
  }

  function plotCsv({ data, layout }) {
    const bar = data.find((trace) => trace.marker?.colorbar)?.marker.colorbar;
    const columns = [
      ["series", (trace) => trace.name],
      [
        layout.xaxis.title.text,
        (trace, row) => (trace.meta === "grows" ? trace.customdata : trace.x)[row],
      ],
      [layout.yaxis.title.text, (trace, row) => trace.y[row]],
      ["label", (trace, row) => trace.text?.[row]],
      ["standard error", (trace, row) => trace.error_y?.array[row]],
      [bar?.title.text, (trace, row) => trace.marker?.colorbar && trace.marker.color[row]],
    ];
    const traces = data.filter((trace) => trace.meta !== "decoration");
    const points = traces.flatMap((trace) => trace.x.map((_, row) => [trace, row]));
    const used = columns.filter(([, read]) => points.some((point) => read(...point) !== undefined));
    const rows = [
      used.map(([title]) => title),
      ...points.map((point) => used.map(([, read]) => read(...point))),
    ];
    // Excel reads UTF-8 only behind a byte-order mark.
    return `\ufeff${rows.map((cells) => cells.map(cell).join(",")).join("\r\n")}\r\n`;
  }

  L.widgets["plot-exports"] = (element) => {
    const name = element.dataset.plot;
    const withPlot = (action) => () => {
      const plot = document.getElementById(name).querySelector(".js-plotly-plot");
      return plot?.data?.length ? action(plot) : L.notify("This plot is still empty.");
    };
    const picture = (format) =>
      withPlot(async ({ data, layout }) => {
        const figure = { data, layout: { ...layout, paper_bgcolor: "white" } };
        const scale = format === "png" ? 2 : 1;
        save(
          `${name}.${format}`,
          await window.Plotly.toImage(figure, { format, width: 900, height: 520, scale }),
        );
      });
    const table = withPlot((plot) => save(`${name}.csv`, plotCsv(plot), "text/csv"));
    element.append(menu("this plot", { PNG: picture("png"), SVG: picture("svg"), CSV: table }));
  };

  L.networkExports = (view) => {
    const look = () => ({
      full: true,
      bg: getComputedStyle(document.body).getPropertyValue("--card").trim(),
    });
    return menu("this drawing", {
      PNG: () => save("network.png", view.cy.png({ ...look(), scale: 3 })),
      SVG: () => save("network.svg", view.cy.svg(look()), "image/svg+xml"),
    });
  };
})(window.largesse);
