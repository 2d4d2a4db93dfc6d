// Plays a recording from components/players/replay.py: plots, texts and arrows move through its frames together.
((L) => {
  const PLAY_MS = 4000;
  const SLOWEST_FRAME_MS = 700;
  const players = {};

  function figureAt(figure, frame, points) {
    const data = figure.data.map((trace, index) => {
      if (trace.meta === "grows") {
        const count = trace.customdata.filter((step) => step <= frame.step).length;
        return { ...trace, x: trace.x.slice(0, count), y: trace.y.slice(0, count) };
      }
      if (index > 0 || !points) return trace;
      return { ...trace, ...points, marker: { ...trace.marker, ...points.marker } };
    });
    return { data, layout: structuredClone(figure.layout) };
  }

  function playedBefore(key) {
    try {
      const before = sessionStorage.getItem("largesse-played") === key;
      sessionStorage.setItem("largesse-played", key);
      return before;
    } catch {
      return false;
    }
  }

  L.widgets.replay = (element) => {
    let recording = null;
    let timer = null;
    const toggle = L.button("Play", () => (timer ? pause() : play()));
    const slider = L.make("input", { type: "range", min: 0, "aria-label": "Step of the search" });
    const label = L.make("span", { class: "aside" });
    element.append(toggle, slider, label);
    toggle.disabled = slider.disabled = true;
    slider.oninput = () => {
      pause();
      show(slider.valueAsNumber);
    };

    function show(index) {
      const frame = recording.frames[index];
      const [step, last] = [frame.step, recording.frames.at(-1).step].map((n) => n.toLocaleString("en"));
      const playable = recording.frames.length > 1;
      slider.value = index;
      slider.setAttribute("aria-valuetext", `Step ${step}`);
      L.setText(label, playable ? `Step ${step} of ${last}` : frame.step ? `Step ${step}` : "");
      for (const [id, figure] of Object.entries(recording.figures)) {
        L.set(id, { figure: figureAt(figure, frame, frame.points[id]) });
      }
      for (const [id, text] of Object.entries(frame.texts)) {
        L.setText(document.getElementById(id), text);
      }
      L.view(recording.view).setFlow(frame.flow);
    }

    function pause() {
      clearTimeout(timer);
      timer = null;
      L.setText(toggle, "Play");
    }

    // The clock picks the frame, so a slow device skips frames instead of dragging on.
    function play() {
      const last = recording.frames.length - 1;
      const first = slider.valueAsNumber < last ? slider.valueAsNumber : 0;
      const each = Math.min(PLAY_MS / last, SLOWEST_FRAME_MS);
      const began = performance.now();
      const advance = () => {
        const index = Math.min(last, first + Math.floor((performance.now() - began) / each));
        if (element.isConnected) show(index);
        if (index < last && element.isConnected) timer = setTimeout(advance, Math.max(each, 70));
        else pause();
      };
      L.setText(toggle, "Pause");
      advance();
    }

    players[element.id] = (next) => {
      const same = recording?.key === next.key && recording.frames.length === next.frames.length;
      const last = next.frames.length - 1;
      recording = next;
      slider.max = last;
      toggle.disabled = slider.disabled = last === 0;
      if (same) return show(slider.valueAsNumber);
      pause();
      slider.value = last;
      if (last > 0 && next.autoplay && !playedBefore(next.key) && !L.calm()) play();
      else show(last);
    };
  };

  L.callbacks.loadReplay = (text) => {
    const recording = text && JSON.parse(text);
    L.mountWidgets();
    // After the view has taken its scene, which comes in the same response.
    if (recording) setTimeout(() => players[recording.player](recording));
  };
})(window.largesse);
