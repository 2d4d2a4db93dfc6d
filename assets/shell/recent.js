// Recent networks, each with its last result, its runs and the settings that belong to it alone.
((L) => {
  const MOST = 8;
  const isLimit = (name) => name === "marks" || name.startsWith("limit-");
  const isOwn = (name) => isLimit(name) || ["kept", "moved"].includes(name);
  const pick = (settings, wanted) =>
    Object.fromEntries(Object.entries(settings).filter(([name]) => wanted(name)));
  const hasLimits = (settings) =>
    Object.values(pick(settings, isLimit)).some((limit) => limit && limit !== "any");
  const isOf = (entry, network) => L.storedPart(entry.current.network) === L.storedPart(network);
  const entryOf = (network) => L.state.recent.find((entry) => isOf(entry, network));
  let list = null;

  function update(changes) {
    const { current, recent } = L.state;
    const entry = { runs: {}, ...entryOf(current.network), current, ...changes };
    const others = recent.filter((other) => !isOf(other, current.network));
    L.state.recent = [entry, ...others];
  }

  // Called before each save. Settings that come with a network, as from a link, are its own.
  L.keepRecent = (settingsCameWithIt) => {
    const { current, recent, settings } = L.state;
    if (!current) return;
    const isNew = recent.length && !isOf(recent[0], current.network);
    if (!isNew || settingsCameWithIt) return update({ settings: pick(settings, isOwn) });
    const own = entryOf(current.network)?.settings ?? {};
    if (hasLimits(settings)) {
      L.notify("Your limits stay with the earlier network. It is under Recent, on the Network page.");
    }
    update({ settings: own });
    L.change("settings", { ...pick(settings, (name) => !isOwn(name)), ...own });
    // Controls on the page would write the old limits back.
    if (document.getElementById("limits-title")) L.set("ready", { data: Date.now() });
  };

  // A selection that the user comes back to has its donations and runs again.
  L.asLeft = (current) => {
    const entry = entryOf(current.network);
    if (!entry || current.allocation.name !== "everyone") return current;
    const isFree = (slot) => slot !== "select" && !L.isBusy(slot);
    L.change("runs", { ...L.state.runs, ...pick(entry.runs, isFree) });
    return entry.current;
  };

  L.noteRun = (slot, { id, network, selects }) => {
    const entry = entryOf(selects?.network ?? network);
    if (!entry || entry.runs[slot]?.id === id || slot === "link") return;
    entry.runs[slot] = { id, adopted: true };
    L.save();
  };

  // The server says what to call it, and which earlier entries were the same network.
  L.callbacks.labelRecent = (label) => {
    const entry = entryOf(label.network);
    if (!entry) return;
    entry.label = label;
    // Each tick in the panel makes a network, and those that led to nothing must not crowd out work.
    const isUnused = ({ current, runs, settings }) =>
      current.allocation.name === "everyone" &&
      Object.keys(runs).every((slot) => ["select", "read", "generate", "office"].includes(slot)) &&
      !hasLimits(settings ?? {});
    const isStale = (other) =>
      (other.label?.identity === label.identity && (isUnused(other) || !isUnused(entry))) ||
      (other.label?.family === label.family && isUnused(other));
    const kept = L.state.recent.filter((other, at) => !at || other === entry || !isStale(other));
    L.state.recent = kept.slice(0, MOST);
    L.save();
    render();
  };

  L.callbacks.reopenRecent = ({ network, current, weights }) => {
    const entry = entryOf(network);
    if (!current) {
      L.state.recent = L.state.recent.filter((other) => other !== entry);
      L.save();
      return render();
    }
    // A job that is still under way keeps its panel.
    L.change("runs", { ...L.state.runs, ...pick(entry.runs, (slot) => !L.isBusy(slot)) });
    L.change("current", current);
    if (weights) L.setting("weights", weights);
    L.set("ready", { data: Date.now() });
  };

  function linesOf({ name, summary, selection }) {
    const [title, facts] = [L.make("strong", {}, name), L.make("span", { class: "aside" }, summary)];
    if (!selection) return [title, facts];
    return [L.make("span", {}, title, " ", facts), L.make("span", { class: "aside" }, selection)];
  }

  function render() {
    if (!list?.isConnected) return;
    const isOther = (entry) => entry.label && !isOf(entry, L.state.current?.network);
    const buttons = L.state.recent.filter(isOther).map(({ current, label }) =>
      L.make(
        "button",
        {
          type: "button",
          class: "option",
          title: [`${label.name}: ${label.summary}`, label.selection].filter(Boolean).join("; "),
          onclick: () => L.set("recent-wanted", { data: { ...current, nonce: Date.now() } }),
        },
        ...linesOf(label),
      ),
    );
    list.replaceChildren(...buttons);
  }

  L.widgets.recent = (element) => {
    list = element;
    render();
  };
})(window.largesse);
