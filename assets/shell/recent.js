// Recent networks, each with its last result, its runs and the settings that belong to it alone.
((L) => {
  const MOST = 8;
  const isLimit = (name) => name === "marks" || name.startsWith("limit-");
  const isOwn = (name) => isLimit(name) || ["kept", "moved"].includes(name);
  const pick = (settings, wanted) =>
    Object.fromEntries(Object.entries(settings).filter(([name]) => wanted(name)));
  const hasLimits = (settings) =>
    Object.values(pick(settings, isLimit)).some((limit) => limit && limit !== "any");
  const isOf = (entry, network) => L.population(entry.current.network) === L.population(network);
  const entryOf = (network) => L.state.recent.find((entry) => isOf(entry, network));
  const LOADING = ["select", "read", "generate", "office"];
  let [list, awaited] = [null, null];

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

  // A population that the user comes back to has its donations and runs again, if they are stored.
  L.callbacks.arrive = ({ network, allocation }) => {
    const left = entryOf(network)?.current;
    awaited = null;
    if (!left || allocation.name !== "everyone") return L.change("current", { network, allocation });
    awaited = Math.random();
    L.set("recent-wanted", { data: { ...left, arriving: network, nonce: awaited } });
  };
  L.forgetArrival = () => (awaited = null);

  L.lastResult = (slot) => entryOf(L.state.current?.network)?.runs[slot]?.id;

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
    // Two networks can have the same name and size.
    const isAlike = (other) => other !== entry && other.label?.name === label.name;
    entry.number ??= 1 + Math.max(0, ...L.state.recent.filter(isAlike).map((other) => other.number ?? 1));
    // Each tick in the panel makes a network, and those that led to nothing must not crowd out work.
    const isUnused = ({ current, runs, settings }) =>
      current.allocation.name === "everyone" &&
      Object.keys(runs).every((slot) => LOADING.includes(slot)) &&
      !hasLimits(settings ?? {});
    const isStale = (other) =>
      (other.label?.identity === label.identity && (isUnused(other) || !isUnused(entry))) ||
      (other.label?.family === label.family && isUnused(other));
    const kept = L.state.recent.filter((other, at) => !at || other === entry || !isStale(other));
    // A row of applied changes must not push out the network that it began with.
    const spare = kept.slice(2).reverse().find((other) => other.label?.isChange);
    L.state.recent = kept.filter((other) => kept.length <= MOST || other !== spare).slice(0, MOST);
    L.save();
    render();
  };

  L.callbacks.reopenRecent = ({ network, current, weights, arriving, nonce }) => {
    const entry = entryOf(network);
    if (arriving && nonce !== awaited) return;
    if (!current) {
      L.state.recent = L.state.recent.filter((other) => other !== entry);
      L.save();
      return render();
    }
    // A job that is still under way keeps its panel.
    const isFree = (slot) => !L.isBusy(slot) && !(arriving && LOADING.includes(slot));
    L.change("runs", { ...L.state.runs, ...pick(entry?.runs ?? {}, isFree) });
    L.change("current", current);
    if (arriving) return;
    if (weights) L.setting("weights", weights);
    L.set("ready", { data: Date.now() });
  };

  function linesOf({ name, summary, result, selection }, number) {
    const hasTwin = L.state.recent.filter(({ label }) => label?.name === name).length > 1;
    const title = L.make("strong", {}, name);
    const aside = (text, kind = "") => L.make("span", { class: `aside ${kind}` }, text);
    const numbered = hasTwin && !selection && number ? [aside(`no. ${number}`, "whole")] : [];
    const outcome = result ? [aside(result, "whole")] : [];
    const facts = [selection, summary].filter(Boolean).join(" · ");
    return [L.make("span", {}, title, ...numbered), L.make("span", {}, aside(facts), ...outcome)];
  }

  function render() {
    if (!list?.isConnected) return;
    const isOther = (entry) => entry.label && !isOf(entry, L.state.current?.network);
    const buttons = L.state.recent.filter(isOther).map(({ current, label, number }) =>
      L.make(
        "button",
        {
          type: "button",
          class: "option",
          title: [label.name, label.selection, label.summary, label.result].filter(Boolean).join("; "),
          onclick: () => L.set("recent-wanted", { data: { ...current, nonce: Date.now() } }),
        },
        ...linesOf(label, number),
      ),
    );
    list.replaceChildren(...buttons);
  }

  L.widgets.recent = (element) => {
    list = element;
    render();
  };
})(window.largesse);
