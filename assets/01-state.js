// Keeps the visitor's ids and settings: per tab, with the latest copy as a new tab's start.
((L) => {
  const KEY = "largesse-state-1";
  const AREAS = ["sessionStorage", "localStorage"];
  L.state = { current: null, runs: {}, settings: {} };

  L.change = (name, value) => {
    L.state[name] = value;
    save();
    L.set(name, { data: value });
  };

  function save() {
    for (const area of AREAS) {
      try {
        window[area].setItem(KEY, JSON.stringify(L.state));
      } catch {
        // Without storage everything still works until the next reload.
      }
    }
  }

  L.callbacks.restoreState = () => {
    for (const area of AREAS) {
      try {
        const saved = JSON.parse(window[area].getItem(KEY));
        if (saved) return saved;
      } catch {
        continue;
      }
    }
    return {};
  };

  L.callbacks.saveState = (current, runs, settings) => {
    Object.assign(L.state, { current, runs: runs || {}, settings: settings || {} });
    save();
    document.dispatchEvent(new Event("largesse-state"));
  };

  L.callbacks.keepSettings = () => {
    const controls = window.dash_clientside.callback_context.inputs_list[0];
    const changed = controls.filter(({ id, value }) => L.state.settings[id.setting] !== value);
    if (changed.length) {
      const values = Object.fromEntries(changed.map(({ id, value }) => [id.setting, value]));
      L.change("settings", { ...L.state.settings, ...values });
    }
  };
})(window.largesse);
