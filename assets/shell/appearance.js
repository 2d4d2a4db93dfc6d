// The theme and the presentation mode. They belong to the device, so links do not carry them.
((L) => {
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");

  function remembered(area, key, value) {
    try {
      if (value !== undefined) window[area].setItem(key, value);
      return window[area].getItem(key);
    } catch {
      return value;
    }
  }
  const theme = (value) => remembered("localStorage", "largesse-theme", value);
  const presenting = (value) => remembered("sessionStorage", "largesse-presenting", value);

  const chosenTheme = () => theme() || (systemDark.matches ? "dark" : "light");
  Object.assign(root.dataset, { theme: chosenTheme(), presenting: presenting() === "true" });

  L.widgets.appearance = (element) => {
    const dark = L.button(
      "◐",
      () => apply({ theme: theme(root.dataset.theme === "dark" ? "light" : "dark") }),
      {
        title: "Dark theme",
        "aria-label": "Dark theme",
      },
    );
    const present = L.button(
      "Present",
      () => apply({ presenting: presenting(root.dataset.presenting !== "true") }),
      {
        title: "Large type and no side panels, for a projector",
        id: "present",
      },
    );

    function apply(change) {
      Object.assign(root.dataset, change);
      dark.setAttribute("aria-pressed", root.dataset.theme === "dark");
      present.setAttribute("aria-pressed", root.dataset.presenting);
      L.set("mantine", { forceColorScheme: root.dataset.theme });
      L.callbacks.repaintScene();
    }
    systemDark.addEventListener("change", () => apply({ theme: chosenTheme() }));
    element.append(present, dark);
    apply({});
  };
})(window.largesse);
