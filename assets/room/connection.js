// The line to a room. All that counts is on the server, so after any break it only asks again.
((L) => {
  const OFFLINE = "No connection. This page will catch up by itself.";

  // With `fields` it posts. The status is 0 if the server could not be reached.
  L.askRoom = async (path, fields) => {
    const headers = { "X-Largesse": "1", "Content-Type": "application/json" };
    const posting = fields && { method: "POST", body: JSON.stringify(fields) };
    try {
      const options = { headers, signal: L.patience(), ...posting };
      const response = await fetch(L.url(`api/rooms/${path}`), options);
      const { ok, status } = response;
      // A proxy, or a Wi-Fi's sign-in page, answers with something other than JSON.
      const data = status === 204 ? null : await response.json();
      return { ok, status, data, message: data?.message };
    } catch {
      return { ok: false, status: 0, message: "The server cannot be reached. Try again." };
    }
  };

  // Keeps `state` fresh while `element` is on the page. `show`, `end` and `warn` are told of it.
  L.RoomLine = class {
    constructor(element, path, pause, listener) {
      Object.assign(this, { element, path, pause, listener, state: null, isEnded: false });
      this.wake = () => this.poll();
      addEventListener("online", this.wake);
      document.addEventListener("visibilitychange", this.wake);
      this.poll();
    }

    get isOpen() {
      return this.element.isConnected && !this.isEnded;
    }

    async poll() {
      clearTimeout(this.timer);
      if (!this.isOpen) return this.close();
      if (this.isAsking) return;
      this.isAsking = true;
      const answer = await L.askRoom(`${this.path}?since=${this.state?.revision ?? ""}`);
      this.isAsking = false;
      this.timer = setTimeout(this.wake, answer.ok ? this.pause : Math.max(this.pause, 1500));
      if (!this.isOpen) return;
      if (answer.status === 404) {
        this.close();
        return this.listener.end(answer.message);
      }
      this.listener.warn?.(answer.ok ? "" : answer.status ? answer.message : OFFLINE);
      if (answer.ok) this.take(answer.data);
    }

    // Answers can overtake one another.
    take(state) {
      if (!state || !this.isOpen || state.revision < this.state?.revision) return;
      this.state = state;
      this.listener.show(state);
    }

    close() {
      this.isEnded = true;
      removeEventListener("online", this.wake);
      document.removeEventListener("visibilitychange", this.wake);
    }
  };

  // Since this tab last looked, on whatever page.
  let seen = null;
  L.hasMovedOn = (activity) => {
    const before = seen;
    seen = `${activity?.turn} ${activity?.revealed}`;
    return before !== null && before !== seen;
  };

  // On any other page, for whoever came from a room. A phone goes back when the teacher moves on.
  L.widgets["way-back"] = (element) => {
    const { code, page } = L.learned().room ?? {};
    if (!code) return;
    const line = new L.RoomLine(
      element,
      `${code}/${page === "join" ? "seat" : "projector"}`,
      3000,
      {
        show({ activity }) {
          if (!element.firstChild) element.append(L.link(`← Back to room ${code}`, `${page}/${code}`));
          if (!L.hasMovedOn(activity) || page !== "join") return;
          line.close();
          L.go(`join/${code}`);
        },
        end() {
          element.replaceChildren();
          L.learn("room", null);
        },
      },
    );
  };
})(window.largesse);
