// Follows each slot's latest run from whatever page is open, and keeps its panel up to date.
((L) => {
  const ACTIVE = ["created", "queued", "running"];
  const RETRY_MS = 4000;
  const slots = {};

  const slotOf = (name) => (slots[name] ??= { name, state: null, asked: 0, launched: 0 });
  const isActive = (slot) => ACTIVE.includes(slot.state?.status);
  // A selection is of the network on screen when it began. The server's may be one tick behind.
  const networkOf = ({ name, state, askedOn }) => (name === "select" ? askedOn : state?.network);
  const isOnNetwork = (slot) =>
    !networkOf(slot) || L.population(networkOf(slot)) === L.population(L.state.current?.network);
  const isHere = (slot) => isOnNetwork(slot) && (slot.state?.ending ?? L.ending()) === L.ending();

  L.isBusy = (name) => isActive(slotOf(name));

  L.whenDone = (name, then) => (slotOf(name).whenDone = then);

  async function call(path, options = {}) {
    const headers = { "X-Largesse": "1" };
    const signal = L.patience();
    const response = await fetch(L.url(`api/runs/${path}`), { headers, signal, ...options });
    if (response.status === 404) return null;
    if (response.status === 409) return { id: path, status: "failed", ...(await response.json()) };
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  async function poll(slot, id) {
    slot.polling = true;
    try {
      const state = await call(id);
      if (L.state.runs[slot.name]?.id === id) {
        const lost = { id, status: "failed", message: "The server no longer has this run." };
        slot.state = state || (isActive(slot) ? lost : { id, status: "expired" });
      }
      if (state?.status === "done") slot.whenDone?.();
      slot.offline = false;
    } catch {
      slot.offline = true;
    }
    slot.polling = false;
    const eager = performance.now() - slot.launched < 1500;
    const pause = slot.offline || slot.state?.place > 4 ? 1000 : eager ? 80 : 300;
    slot.nextPoll = performance.now() + pause;
    react(slot);
  }

  function react(slot) {
    const { state, name } = slot;
    const run = L.state.runs[name];
    const now = performance.now();
    if (state?.status === "created" && (!slot.launched || now - slot.launched > RETRY_MS)) {
      slot.launched = now;
      L.set("launched-run", { data: state.id });
    }
    if (state?.selects && run?.id === state.id && !run.adopted && isHere(slot)) {
      L.change("runs", { ...L.state.runs, [name]: { ...run, adopted: true } });
      // The network may have gained groups while it was searched.
      const found = { ...L.state.current, allocation: state.selects.allocation };
      if (state.restores || state.network) L.change("current", state.restores ? state.selects : found);
      else L.callbacks.arrive(L.underCurrentRule(state.selects));
      if (state.restores) L.restore(state.restores);
    }
    if ((state?.status === "done" || state?.selects) && run?.id === state.id) L.noteRun(name, state);
    if (!slot.panel?.isConnected) return;
    slot.render();
    // A quick job's first output is worth more than a drawing of the wait for it.
    const justBegun = isActive(slot) && !state.revision && now - slot.launched < 900;
    const behind = Boolean(slot.draws && state?.token && state.token !== slot.drawn);
    slot.panel.toggleAttribute("data-behind", behind);
    if (behind && !justBegun && now - slot.asked > RETRY_MS * slot.patience) {
      slot.asked = now;
      slot.patience += 1;
      L.set(`${name}-news`, { data: now });
    }
  }

  function tick() {
    for (const [name, { id }] of Object.entries(L.state.runs)) {
      const slot = slotOf(name);
      if (slot.state && slot.state.id !== id) slot.state = null;
      const unsettled = !slot.state || isActive(slot);
      if (unsettled && !slot.polling && !(performance.now() < slot.nextPoll)) poll(slot, id);
      else react(slot);
    }
  }
  setInterval(tick, 80);

  async function cancel(slot) {
    const { id } = slot.state;
    try {
      const state = await call(`${id}/cancel`, { method: "POST" });
      if (state && slot.state?.id === id) slot.state = state;
    } catch {
      L.notify("The server cannot be reached, so the job was not canceled.", "error");
    }
  }

  L.callbacks.followRun = ({ slot: name, state, refusal }) => {
    const slot = slotOf(name);
    [slot.refusal, slot.askedOn] = [refusal, L.state.current?.network];
    if (state) {
      if (isActive(slot)) cancel(slot);
      Object.assign(slot, { state, launched: 0, nextPoll: performance.now() + 80 });
      const { [name]: _, ...older } = L.state.runs;
      const isComputation = state.ending !== null;
      if (!isComputation) L.forgetArrival();
      const earlier = isComputation ? L.lastResult(name) : undefined;
      L.change("runs", { ...older, [name]: { id: state.id, earlier } });
    }
    react(slot);
  };

  // Only panels with something to draw send receipts; the first comes as the page opens.
  L.callbacks.noteDrawn = (receipt) => {
    if (!receipt) return;
    const fresh = { draws: true, drawn: receipt.token, asked: -Infinity, patience: 1 };
    const slot = Object.assign(slotOf(receipt.slot), fresh);
    // The drawing can be newer than the last poll; wait for the next before asking again.
    if (isActive(slot)) slot.asked = performance.now() - RETRY_MS + 100;
  };

  function describe(slot) {
    const { state, offline, launched } = slot;
    if (offline) return "No connection. The job goes on, and this page will catch up";
    if (!isOnNetwork(slot)) return "Still working on your earlier network";
    if (!isHere(slot)) return "Still working under the earlier update rule";
    const inLine = state.stage === "Starting" && state.place && performance.now() - launched > 700;
    return inLine ? `Waiting: number ${state.place} in line` : state.stage;
  }

  L.widgets.job = (panel) => {
    const slot = Object.assign(slotOf(panel.dataset.slot), { panel, refusal: null, draws: false });
    const bar = L.make("progress", { max: 1, "aria-label": "Progress of the job" });
    const words = L.make("span", { role: "status" });
    const clock = L.make("span", { class: "aside" });
    const stop = L.button("Cancel", () => cancel(slot));
    const back = L.button("Show the earlier result", () => {
      L.change("runs", { ...L.state.runs, [slot.name]: { id: L.state.runs[slot.name].earlier } });
    });
    panel.append(bar, words, clock, stop, back);
    // The selection's controls open as the network has them, so an earlier failure is not theirs.
    const earlier = slot.name === "select" && !isActive(slot) && L.state.runs.select?.id;

    slot.render = () => {
      const active = isActive(slot);
      if (slot.askedOn !== L.state.current?.network) slot.refusal = null;
      const state = active || (isHere(slot) && slot.state?.id !== earlier) ? slot.state : null;
      const blocks = active && isHere(slot);
      const status = slot.refusal ? "failed" : active ? "active" : state?.status || "none";
      const texts = {
        failed: slot.refusal || state?.message,
        canceled: "Canceled.",
        done: "Done.",
      };
      if (panel.dataset.status !== status) panel.dataset.status = status;
      L.setText(words, status === "active" ? describe(slot) : texts[status] || "");
      L.setText(clock, active && state.seconds >= 2 ? `${Math.round(state.seconds)} s` : "");
      bar.hidden = stop.hidden = !active;
      const isPartial = ["failed", "canceled"].includes(state?.status) && state.revision;
      back.hidden = !(isPartial && slot.name !== "optimize" && L.state.runs[slot.name]?.earlier);
      if (active && state.fraction > 0) bar.value = state.fraction;
      else bar.removeAttribute("value");
      const start = document.getElementById(`${slot.name}-start`);
      if (start && start.getAttribute("aria-disabled") !== String(blocks)) {
        start.setAttribute("aria-disabled", blocks);
      }
    };
    slot.render();
  };

  // Unlike `disabled`, this keeps the keyboard's focus on the button while its job runs.
  const swallow = (event) => {
    if (!event.target.closest("[aria-disabled=true]")) return;
    event.stopPropagation();
    event.preventDefault();
  };
  document.addEventListener("click", swallow, true);
})(window.largesse);
