// The teacher's page: opening a room, and its controls. projector.js draws what the class sees.
((L) => {
  const POLL_MS = 300;
  const PRIVATE = "#t1.";

  L.widgets["room-opener"] = (element) => {
    const problem = L.make("p", { class: "problem", role: "alert" });
    const open = async () => {
      button.disabled = true;
      const { ok, data, message } = await L.askRoom("open", {});
      button.disabled = false;
      if (ok) L.go(`class/${data.code}`);
      else L.setText(problem, message);
    };
    const button = L.button("Open a room", open, { class: "button primary large" });
    element.append(L.reachWarning(), L.make("div", { class: "row" }, button), problem);
  };

  function menu(title, ...items) {
    const content = L.make("div", { class: "fold-content" }, ...items);
    const summary = L.make("summary", { class: "button" }, title);
    return L.make("details", { class: "fold floating" }, summary, content);
  }

  const item = (label, act) =>
    L.button(label, (event) => {
      event.target.closest("details").open = false;
      act();
    });

  class Teacher {
    constructor(element) {
      const { code } = element.dataset;
      Object.assign(this, { element, code, screen: new L.RoomScreen(element) });
      this.begin();
    }

    // The key leaves the address at once, since that may be on the projector.
    async begin() {
      const key = location.hash.startsWith(PRIVATE) && location.hash.slice(PRIVATE.length);
      if (key) {
        history.replaceState(null, "", location.pathname);
        const { ok, status, message } = await L.askRoom(`${this.code}/teachers`, { key });
        if (!ok && status !== 404) return this.end(`${message} Open the private link again.`);
      }
      this.line = new L.RoomLine(this.element, `${this.code}/projector`, POLL_MS, this);
    }

    async act(command, fields = {}) {
      const turn = this.line.state.activity?.turn;
      const answer = await L.askRoom(`${this.code}/commands/${command}`, { turn, ...fields });
      if (answer.ok) this.line.take(answer.data);
      else L.notify(answer.message);
      return answer.ok;
    }

    warn = (text) => L.setText(this.screen.warning, text);

    end(message, advice = "To control it from a new device, open the teacher's private link.") {
      this.screen.bar.replaceChildren();
      this.screen.showPart("ended", "notice", (screen) => {
        screen.add("h2", {}, `Room ${this.code}`);
        screen.add("p", { role: "alert" }, `${message} ${advice}`);
        screen.add(
          "div",
          { class: "row" },
          L.link("Open a new room", "class", { class: "button" }),
        );
      });
    }

    show(state) {
      if (!this.menus) this.buildBar();
      const { activity, pupils, locked, namesHidden } = state;
      const kind = activity?.kind ?? "lobby";
      const start = (screen) => L.projected[kind](screen, (command) => this.act(command));
      this.screen.showPart(activity?.turn ?? kind, kind, start, state);
      for (const [name, each] of Object.entries(this.menus))
        each.classList.toggle("here", name === kind);
      L.setText(this.lock, locked ? "Unlock the room" : "Lock the room");
      L.setText(this.hide, namesHidden ? "Show names" : "Hide names");
      for (const [name, list] of Object.entries(this.kept)) {
        const own = state.kept.filter((each) => each.kind === name);
        const back = (each) => item(`Back to ${each.name}`, () => this.act("begin", { ...each, subject: "own" }));
        L.redraw(list, own, () => own.map(back));
      }
      this.gameMenu.hidden = !activity?.setup;
      const save = async (fields) => (this.gameMenu.open = !(await this.act("set-up", fields)));
      L.redraw(this.settings, activity?.setup, () => [activity?.setup && L.gameSettings(activity.setup, save)]);
      this.again.disabled = !activity;
      L.setText(this.rosterMenu.firstChild, `Pupils: ${pupils.filter(({ left }) => !left).length}`);
      L.setText(this.entry, locked ? "Locked" : `${L.joinAddress()} · ${this.code}`);
      L.redraw(this.roster, pupils, () =>
        pupils.length ? pupils.map((pupil) => this.rosterRow(pupil)) : ["Nobody has joined yet."],
      );
    }

    buildBar() {
      L.learn("room", { code: this.code, page: "class" });
      const offer = (kind, [subject, title]) => {
        const network = () => L.state.current?.network;
        const button = item(title, () => this.act("begin", { kind, subject, network: network() }));
        // The header may learn the network's name only after the bar is built.
        const name = () => {
          L.setText(button, `${title} (${document.querySelector("#context strong")?.textContent})`);
        };
        if (subject === "own") this.screen.bar.addEventListener("toggle", name, true);
        return button;
      };
      this.menus = { lobby: L.button("Lobby", () => this.act("lobby")) };
      [this.kept, this.settings] = [{}, L.make("div")];
      for (const [kind, title, subjects, startsAtOnce] of JSON.parse(this.element.dataset.offers)) {
        this.kept[kind] = L.make("div", { class: "kept" });
        const items = [...subjects.map((subject) => offer(kind, subject)), this.kept[kind]];
        const start = () => this.act("begin", { kind, subject: subjects[0][0] });
        this.menus[kind] = startsAtOnce ? L.button(title, start) : menu(title, ...items);
        if (startsAtOnce) this.gameMenu = menu("Game", this.settings, ...items);
      }
      const toggle = (label, command, name) =>
        L.button(label, () => this.act(command, { on: !this.line.state[name] }));
      this.lock = toggle("Lock the room", "lock", "locked");
      this.hide = toggle("Hide names", "hide-names", "namesHidden");
      this.roster = L.make("div", { class: "roster" });
      this.rosterMenu = menu(
        "Pupils",
        L.make("div", { class: "row" }, this.lock, this.hide, L.button("Remove several", () => this.removeSeveral())),
        this.roster,
      );
      const asking = (label, question, act) => item(label, () => confirm(question) && act());
      this.again = asking("Start this activity again", "Delete this activity's answers?", () =>
        this.act("start-again"),
      );
      const results = {
        class: "button",
        href: L.url(`api/rooms/${this.code}/results.csv`),
        download: "",
      };
      const room = menu(
        "Room",
        L.make("a", results, "Download results (CSV)"),
        this.again,
        asking("Clear all results", "Delete all answers and scores? Pupils stay.", () =>
          this.act("clear"),
        ),
        asking("Close the room", "Close the room, and delete its names and results?", () =>
          this.close(),
        ),
        ...this.privateLink(),
      );
      this.entry = L.make("span", { class: "entry" });
      const controls = [...Object.values(this.menus), this.entry, this.gameMenu, this.rosterMenu, room];
      this.screen.bar.append(...controls, this.screen.warning);
    }

    privateLink() {
      const address = `${location.origin}${location.pathname}${PRIVATE}${this.line.state.key}`;
      const field = L.make("code", { class: "unseen", "aria-hidden": true }, address);
      const status = L.make("p", { class: "aside", role: "status" });
      const reveal = (shown) => {
        field.classList.toggle("unseen", !shown);
        field.setAttribute("aria-hidden", !shown);
      };
      const copy = async () =>
        L.setText(status, (await L.copy(field)) ? "Copied." : "Press Show, and copy it.");
      const warning =
        "The private link gives your controls to any device. Keep it off the projector.";
      const buttons = [L.button("Copy private link", copy), L.button("Show", () => reveal(true))];
      this.screen.bar.addEventListener("toggle", () => reveal(false), true);
      const box = L.make("div", { class: "link-box" }, field, status);
      return [
        L.make("p", { class: "aside" }, warning),
        L.make("div", { class: "row" }, ...buttons),
        box,
      ];
    }

    removeSeveral() {
      const typed = prompt("Remove which pupils, with their answers? Give numbers, as in 4, 31-90.");
      if (!typed?.trim()) return;
      const spans = typed.split(/[,;]/).map((part) => part.match(/^\s*(\d+)\s*(?:[-–]\s*(\d+)\s*)?$/));
      if (spans.includes(null)) return L.notify(`“${typed}” is no list like 4, 31-90. No one was removed.`);
      const isMeant = (number) => spans.some(([, low, high = low]) => +low <= +number && +number <= +high);
      const pupils = this.line.state.pupils.map(({ number }) => number).filter(isMeant);
      if (confirm(`Remove ${pupils.length} of ${this.line.state.pupils.length} pupils?`)) this.act("remove", { pupils });
    }

    rosterRow({ number, name, left }) {
      const rename = () => {
        const typed = prompt(`A new nickname for pupil ${number}`, name);
        if (typed !== null) this.act("rename", { pupil: number, name: typed });
      };
      const question = `Remove pupil ${number}, “${name}”, with their answers? Lock the room to keep them out.`;
      const remove = () => confirm(question) && this.act("remove", { pupil: number });
      const button = (label, act) =>
        L.button(label, act, { class: "button quiet", "aria-label": `${label} ${name}` });
      const who = L.make("span", {}, `${number}. `, L.make("bdi", {}, name), left ? " (left)" : "");
      return L.make("div", {}, who, button("Rename", rename), button("Remove", remove));
    }

    async close() {
      const { ok, message } = await L.askRoom(`${this.code}/close`, {});
      if (!ok) return L.notify(message, "error");
      this.line.close();
      this.end("The room is closed.", "Its names and results are deleted.");
    }
  }

  // After the view's own widget, which comes later on the page.
  L.widgets.teacher = (element) => setTimeout(() => new Teacher(element));
  addEventListener("hashchange", () => location.hash.startsWith(PRIVATE) && location.reload());
})(window.largesse);
