// What the teacher's page and a pupil's share: a bar, a card of text and a network.
((L) => {
  const RETRY_MS = 1500;
  const drawn = new WeakMap();

  // Builds anew only if `facts` have changed, or a tap could land on a button that has just gone.
  L.redraw = (element, facts, build) => {
    if (drawn.get(element) === JSON.stringify(facts)) return;
    drawn.set(element, JSON.stringify(facts));
    const controls = () => [...element.querySelectorAll("button, a, summary")];
    const focused = controls().indexOf(document.activeElement);
    element.replaceChildren(...build().filter(Boolean));
    controls()[focused]?.focus({ preventScroll: true });
  };

  L.paragraphs = (texts, attributes) =>
    texts.filter(Boolean).map((text) => L.make("p", attributes, text));

  L.lessonLink = (label, lesson, guess) => {
    const link = L.link(label, `learn/${lesson}`, { class: "button" });
    link.addEventListener("click", () => L.carryGuess(lesson, guess), true);
    return link;
  };

  L.RoomScreen = class {
    constructor(element) {
      const [bar, text] = element.children;
      Object.assign(this, { element, bar, text, view: L.view(element.dataset.view) });
      this.warning = L.make("p", { class: "caution", role: "alert" });
      this.voice = element.appendChild(L.make("p", { class: "unseen voice", role: "status" }));
    }

    // `start` fills the card and returns what updates it. It runs again only for another `key`.
    showPart(key, kind, start, state) {
      const isNew = key !== this.key;
      if (isNew) {
        this.leaving?.abort();
        Object.assign(this, { key, leaving: new AbortController(), sceneKey: null });
        this.element.dataset.part = kind;
        this.element.classList.remove("drawn");
        this.text.replaceChildren();
        this.view.select(null);
        this.update = start(this);
      }
      this.state = state;
      this.update?.(state?.activity, state);
      // The page changes by itself, which a screen reader would not notice.
      const headings = [...this.text.querySelectorAll("h2 > span:first-child, h2:not(.timed), h3")];
      if (isNew && state) L.setText(this.voice, headings.map((each) => each.textContent).join(". "));
    }

    // Whether the activity's scene is in the view. If not, it is fetched and `update` runs again.
    hasScene({ turn, revealed }) {
      const key = `${turn} ${revealed}`;
      if (this.sceneKey === key) return this.hasFetched;
      Object.assign(this, { sceneKey: key, hasFetched: false });
      const { signal } = this.leaving;
      const fetchScene = async () => {
        const { data, ok } = await L.askRoom(`${this.state.code}/scene?turn=${turn}`);
        if (signal.aborted || this.sceneKey !== key || !this.element.isConnected) return;
        if (!ok || !data) return setTimeout(fetchScene, RETRY_MS);
        this.hasFetched = true;
        this.draw(data);
        this.update(this.state.activity, this.state);
      };
      fetchScene();
      return false;
    }

    draw(scene) {
      document
        .getElementById(`${this.view.name}-legend`)
        .replaceChildren(...scene.legend.map(L.legendKey));
      this.element.classList.add("drawn");
      this.view.show(scene);
    }

    add(tag, attributes, ...children) {
      return this.text.appendChild(L.make(tag, attributes, ...children));
    }
  };
})(window.largesse);
