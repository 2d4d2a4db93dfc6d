// A pupil's page: joining, and getting each tap to the server. phone.js draws the activities.
((L) => {
  const [POLL_MS, RETRY_MS] = [1000, 700];

  class Pupil {
    constructor(element) {
      Object.assign(this, { element, screen: new L.RoomScreen(element) });
      const { code } = element.dataset;
      if (/^[A-Z]+$/.test(code)) this.follow(code);
      else this.askToJoin(code);
    }

    follow(code) {
      const { unsent } = L.learned();
      Object.assign(this, { code, unsent: unsent?.code === code ? unsent : null });
      this.line = new L.RoomLine(this.element, `${code}/seat`, POLL_MS, this);
      this.screen.bar.replaceChildren(this.screen.warning);
    }

    askToJoin(typed, notice = "") {
      const field = (label, name, attributes) =>
        L.make(
          "label",
          {},
          label,
          L.make("input", { name, required: "", autocomplete: "off", ...attributes }),
        );
      const code = field("Room code", "code", {
        value: typed,
        autocapitalize: "characters",
        spellcheck: false,
      });
      const name = field("Nickname", "nickname", { maxlength: 2 * this.element.dataset.longest });
      const problem = L.make("p", { class: "problem", role: "alert" }, notice);
      const button = L.make("button", { class: "button primary large" }, "Join");
      const onsubmit = async (event) => {
        event.preventDefault();
        const fields = {
          code: code.control.value,
          name: name.control.value,
          key: location.hash.slice(1),
        };
        button.disabled = true;
        const { ok, data, message } = await L.askRoom("join", fields);
        button.disabled = false;
        if (!ok) return L.setText(problem, message);
        history.replaceState(null, "", L.url(`join/${data.code}`));
        this.follow(data.code);
        this.line.take(data);
        if (data.name.toLowerCase() === fields.name.trim().toLowerCase()) return;
        L.notify(`This phone has the seat of ${data.name}. If that is not you, press Not you.`);
      };
      const last = L.learned().room;
      this.screen.bar.replaceChildren();
      this.screen.showPart(`joining ${notice}`, "notice", (screen) => {
        screen.add("h2", {}, "Join a class");
        if (!typed && last?.page === "join")
          screen.add("p", {}, L.link(`Back to room ${last.code}`, `join/${last.code}`));
        screen.add("form", { class: "stack", onsubmit }, code, name, problem, button);
        screen.add(
          "p",
          { class: "aside" },
          "The class sees your nickname, and the teacher your answers.",
        );
        screen.add("p", { class: "aside" }, L.link("Or take the lessons on your own", "learn"));
        (typed ? name : code).control.focus();
      });
    }

    warn = (text) => L.setText(this.screen.warning, text);

    end(message) {
      const wasIn = L.learned().room?.code === this.code && L.learned().room.page === "join";
      if (wasIn) L.learn("room", null);
      this.keepUnsent(null);
      this.askToJoin(this.code, wasIn || this.line.state ? message : "");
    }

    async leave(name) {
      const question = `Leave the seat of ${name}? Their answers stay, and that nickname gets it back.`;
      if (!confirm(question)) return;
      const { ok, message } = await L.askRoom(`${this.code}/leave`, {});
      if (!ok) return L.notify(message);
      this.line.close();
      this.end("");
    }

    show(state) {
      const { activity, name, number, code } = state;
      L.hasMovedOn(activity);
      if (!this.badge?.isConnected) {
        L.learn("room", { code, page: "join" });
        this.badge = L.make("p", { class: "badge" });
        this.screen.bar.prepend(this.badge);
        this.send();
      }
      L.redraw(this.badge, name, () => [
        L.make("bdi", {}, name),
        ` · pupil ${number} in room ${code} `,
        L.button("Not you?", () => this.leave(name), { class: "button quiet" }),
      ]);
      const kind = activity?.kind ?? "lobby";
      const start = (screen) => L.onPhone[kind](screen, this, activity);
      this.screen.showPart(`${kind} ${activity?.turn} ${activity?.revealed}`, kind, start, state);
    }

    // The value of a tap that the server has yet to confirm.
    get pending() {
      const { activity } = this.line.state;
      return activity && this.unsent?.turn === activity.turn && !activity.revealed
        ? this.unsent.value
        : undefined;
    }

    // Only the latest tap waits, and it outlasts a reload.
    tap(value) {
      const { activity, serial: taken } = this.line.state;
      this.serial = Math.max(this.serial ?? 0, this.unsent?.serial ?? 0, taken, Date.now() - 1) + 1;
      this.keepUnsent({ code: this.code, turn: activity.turn, serial: this.serial, value });
      this.send();
      this.show(this.line.state);
    }

    keepUnsent(tap) {
      this.unsent = tap;
      L.learn("unsent", tap);
    }

    async send() {
      const tap = this.unsent;
      if (!tap || this.isSending || !this.line.isOpen) return;
      this.isSending = true;
      const { ok, status, data, message } = await L.askRoom(`${this.code}/taps`, tap);
      const isSettled = ok || status === 400;
      if (!isSettled) await new Promise((done) => setTimeout(done, RETRY_MS));
      this.isSending = false;
      if (isSettled && this.unsent === tap) this.keepUnsent(null);
      if (status === 400) L.notify(message);
      if (ok) this.line.take(data);
      if (this.line.isOpen) this.show(this.line.state);
      this.send();
    }
  }

  // After the view's own widget, which comes later on the page.
  L.widgets.pupil = (element) => setTimeout(() => new Pupil(element));
})(window.largesse);
