// Sends a chosen or dropped file to the server as it is, with progress and Cancel.
((L) => {
  L.widgets.upload = (zone) => {
    const { prompt, megabytes } = zone.dataset;
    const input = L.make("input", { type: "file", class: "unseen" });
    const hint = L.make("span", { class: "aside" }, ` or drop it here (up to ${megabytes} MB)`);
    const label = L.make("label", {}, input, L.make("strong", {}, prompt), hint);
    const bar = L.make("progress", { max: 1, hidden: "", "aria-label": "Progress of the upload" });
    const words = L.make("span", { role: "status" });
    const stop = L.button("Cancel", () => request.abort(), { hidden: "" });
    const status = L.make("div", { class: "job", "data-status": "none" }, bar, words, stop);
    zone.append(label, status);
    let request = null;

    function report(state, text) {
      status.dataset.status = state;
      bar.hidden = stop.hidden = state !== "active";
      L.setText(words, text);
    }

    function received(file) {
      const answer = request.response;
      if (request.status === 200) {
        report("none", "");
        const data = { id: answer.id, name: file.name, time: Date.now() };
        if (zone.isConnected) L.set(`${zone.id}-received`, { data });
        else L.notify(`You left the page before ${file.name} arrived. Choose it again.`);
      } else {
        const refusal =
          request.status === 413 ? "too large for the server's proxy" : "not accepted";
        report("failed", answer?.message || `The file was ${refusal} (HTTP ${request.status}).`);
      }
    }

    function send(file) {
      if (!file) return;
      request?.abort();
      if (file.size > megabytes * 1e6) {
        const size = (file.size / 1e6).toFixed(1);
        const limit = `the limit of ${megabytes} MB. Compress the file or use a smaller one`;
        return report("failed", `${file.name} is ${size} MB, above ${limit}.`);
      }
      request = new XMLHttpRequest();
      request.open("POST", L.url("api/uploads"));
      request.setRequestHeader("X-Largesse", "1");
      request.setRequestHeader("Content-Type", "application/octet-stream");
      request.responseType = "json";
      request.upload.onprogress = (event) => (bar.value = event.loaded / (event.total || 1));
      request.onload = () => received(file);
      request.onabort = () => report("canceled", "Canceled.");
      request.onerror = () => report("failed", "The file did not reach the server. Try again.");
      report("active", `Sending ${file.name}`);
      request.send(file);
    }

    input.onchange = () => {
      send(input.files[0]);
      input.value = "";
    };
    label.ondragover = (event) => event.preventDefault();
    label.ondrop = (event) => {
      event.preventDefault();
      const { files } = event.dataTransfer;
      if (files.length > 1) report("failed", "Drop one file at a time.");
      else send(files[0]);
    };
  };
})(window.largesse);
