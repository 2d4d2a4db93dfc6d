// The menu that saves a plot or a network view. components/figure_saving.py makes the files.
((L) => {
  const SETTING = "figure-width";
  const width = () =>
    L.state.settings[SETTING] || document.getElementById("figure-saving").dataset.default;

  function widthField() {
    const input = L.make("input", { inputmode: "decimal" });
    input.oninput = () => L.setting(SETTING, input.value);
    return L.make("label", { class: "figure-width" }, "Width, mm", input);
  }
  L.widgets["figure-width"] = (element) => element.append(widthField());

  // Every menu has the field, and shows the one setting as it opens.
  const showWidth = ({ target }) =>
    target.querySelectorAll(".figure-width input").forEach((input) => (input.value = width()));
  document.addEventListener("toggle", showWidth, true);

  // `content` gives what is shown, or nothing.
  function menu(subject, name, kinds, content) {
    const summary = L.make("summary", {
      class: "button",
      title: `Save ${subject}`,
      "aria-label": `Save ${subject}`,
    });
    const choices = kinds.map((kind) =>
      L.button(kind.toUpperCase(), () => {
        details.open = false;
        const shown = content();
        if (!shown) return L.notify("There is nothing to save yet.");
        const request = { name, kind, width: width(), nonce: Date.now(), ...shown };
        L.set("figure-request", { data: JSON.stringify(request) });
      }),
    );
    const folded = L.make("div", { class: "fold-content" }, widthField(), ...choices);
    const details = L.make("details", { class: "fold floating save" }, summary, folded);
    return details;
  }

  L.widgets["plot-exports"] = (element) => {
    const name = element.dataset.plot;
    const content = () => {
      const { data, layout } = document.getElementById(name).querySelector(".js-plotly-plot") ?? {};
      return data?.length && { figure: { data, layout } };
    };
    element.append(menu("this plot", name, ["png", "svg", "csv"], content));
  };

  L.networkExports = (view) =>
    menu("this drawing", "network", ["png", "svg"], () => {
      if (!view.scene?.nodes.length) return null;
      const flow = btoa(Array.from(view.flow ?? [], (byte) => String.fromCharCode(byte)).join(""));
      return { scene: { ...view.scene, flow, process: null, puzzle: null } };
    });
})(window.largesse);
