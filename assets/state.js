// Keeps the visitor's ids and settings: per tab, with the latest copy as a new tab's start.
((L) => {
  const KEY = "largesse-state-1";
  const MOST_DRAWINGS = 5;
  const AREAS = ["sessionStorage", "localStorage"];
  L.state = { current: null, runs: {}, settings: {}, recent: [], drawings: [] };

  // Dash reports each change a moment later, when a newer one may already have been made.
  const known = new WeakSet();

  // A network's id starts with its population, and ends in its update rule unless that is the default.
  L.population = (network) => network?.slice(0, 12);
  L.ending = () => L.state.current?.network.replace(/^[^.]*/, "") ?? "";
  L.underCurrentRule = (selection) => ({
    ...selection,
    network: selection.network.split(".")[0] + L.ending(),
  });

  L.change = (name, value) => {
    L.state[name] = value;
    known.add(value);
    L.keepRecent(false);
    L.save();
    L.set(name, { data: L.state[name] });
  };

  L.save = () => {
    L.dropOldLink();
    for (const area of AREAS) {
      try {
        window[area].setItem(KEY, JSON.stringify(L.state));
      } catch {
        // Without storage everything still works until the next reload.
      }
    }
  };

  const isLink = () => /^#[ws]\d+\./.test(location.hash);
  addEventListener("hashchange", () => isLink() && location.reload());

  // A link leaves the address once read, so that a reload does not undo later changes.
  L.callbacks.restoreState = () => {
    const link = isLink() ? location.hash.slice(1) : null;
    if (link) history.replaceState(null, "", location.pathname);
    const { recent, drawings, ...state } = saved();
    L.state.recent = Array.isArray(recent) ? recent : [];
    L.state.drawings = Array.isArray(drawings) ? drawings : [];
    L.state.settings = { draft: state.settings?.draft };
    return { ...state, link };
  };

  function saved() {
    for (const area of AREAS) {
      try {
        const state = JSON.parse(window[area].getItem(KEY));
        if (state) return state;
      } catch {
        continue;
      }
    }
    return {};
  }

  L.setting = (name, value) => L.change("settings", { ...L.state.settings, [name]: value });

  // Settings from a workspace or a link may bring a drawing, which must not cost the visitor theirs.
  function setDrawingAside({ draft }) {
    const own = L.state.settings.draft;
    if (!draft || !own?.nodes?.length || JSON.stringify(own) === JSON.stringify(draft)) return;
    L.state.drawings = [...L.state.drawings, own].slice(-MOST_DRAWINGS);
    L.notify("That came with a drawing. Yours is kept: under Draw, press Bring mine back.");
  }

  L.restore = ({ settings, runs }) => {
    setDrawingAside(settings);
    L.change("settings", { draft: L.state.settings.draft, ...settings });
    L.change("runs", { ...L.state.runs, ...runs });
    L.set("ready", { data: Date.now() });
  };

  L.callbacks.saveState = (current, runs, settings) => {
    const settingsAreNew = settings && !known.has(settings);
    if (settingsAreNew) setDrawingAside(settings);
    for (const [name, value] of Object.entries({ current, runs, settings })) {
      if (value && !known.has(value)) {
        known.add(value);
        L.state[name] = value;
      }
    }
    L.keepRecent(settingsAreNew);
    L.save();
    // What the visitor made or searched for stays on offer after choosing another allocation.
    const { name, id } = L.state.current?.allocation ?? {};
    const { kept } = L.state.settings;
    if (id && kept?.[name]?.allocation.id !== id)
      L.setting("kept", { ...kept, [name]: L.state.current });
  };

  L.callbacks.changeSetting = ({ name, value }) => L.setting(name, value);

  L.callbacks.keepSettings = () => {
    const controls = window.dash_clientside.callback_context.inputs_list[0];
    const changed = controls.filter(({ id, value }) => L.state.settings[id.setting] !== value);
    if (changed.length) {
      const values = Object.fromEntries(changed.map(({ id, value }) => [id.setting, value]));
      L.change("settings", { ...L.state.settings, ...values });
    }
  };
})(window.largesse);
