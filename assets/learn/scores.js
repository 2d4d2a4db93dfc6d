// Values of C* as bars. A row has a title, a color and a text, and then a `share` or `words`.
((L) => {
  L.showScores = (table, rows) => {
    if (!table.tBodies.length) table.append(L.make("caption", {}, "C*: lower is better"));
    const body = table.tBodies[0] ?? table.createTBody();
    while (body.rows.length > rows.length) body.deleteRow(-1);
    // Rows are rewritten in place, so that a bar can glide.
    rows.forEach(({ title, color, text, share, words }, place) => {
      const [name, value, picture] = (body.rows[place] ?? addRow(body)).cells;
      const [bar, meaning] = picture.children;
      L.setText(name, title);
      L.setText(value, text);
      L.setText(meaning, words ?? "");
      bar.hidden = Boolean(words);
      value.classList.toggle("unfavored", Boolean(words));
      Object.assign(bar.style, { background: color, width: `${100 * (share ?? 0)}%` });
    });
  };

  function addRow(body) {
    const picture = L.make("td", {}, L.make("div", { class: "bar" }), L.make("span"));
    return body.appendChild(
      L.make("tr", {}, L.make("th", { scope: "row" }), L.make("td"), picture),
    );
  }
})(window.largesse);
