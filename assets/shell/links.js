// Completes a share link with the address that the browser sees, and copies it.
((L) => {
  const LOCAL = /^((.*\.)?localhost\.?|127(\.\d+){3}|\[::1?\]|0\.0\.0\.0)$/;
  L.isLocal = () => LOCAL.test(location.hostname);

  // Says whether the element's text is now on the clipboard.
  L.copy = async (field) => {
    try {
      await navigator.clipboard.writeText(field.textContent);
      return true;
    } catch {
      // A class's server is often plain HTTP, where only the old way of copying works.
      getSelection().selectAllChildren(field);
      return document.execCommand("copy");
    }
  };

  // The Share menu's link holds what there was when it was made, and goes when that changes.
  const shared = () => JSON.stringify([L.state.current, L.state.settings, location.pathname]);
  let linked = null;
  L.dropOldLink = () => {
    if (linked === null || linked === shared()) return;
    linked = null;
    L.setText(document.getElementById("link-address"), "");
    for (const part of ["status", "code"]) L.set(`link-${part}`, { children: null });
  };

  // Safari lets a page copy only during the tap, but takes a promise of what the server will send.
  let promised = null;
  document.addEventListener("click", ({ target }) => {
    if (!target.closest("#copy-link, #challenge-copy") || !window.ClipboardItem) return;
    const own = (promised = {});
    const text = new Promise((done) => (own.keep = done));
    const item = new ClipboardItem({ "text/plain": text.then((it) => new Blob([it], { type: "text/plain" })) });
    own.copied = navigator.clipboard.write([item]).then(() => true, () => false);
  });

  async function copyPromised(field) {
    const own = promised;
    promised = null;
    own?.keep(field.textContent);
    return (await own?.copied) || L.copy(field);
  }

  // Over plain HTTP there is no such promise, and it takes a second tap.
  document.addEventListener("click", async ({ target }) => {
    if (!target.matches(".link-box code[id]") || !(await L.copy(target))) return;
    L.notify("Copied.");
  });

  L.callbacks.copyLink = async ({ box, path, fragment, lifetime }) => {
    if (box === "link") linked = shared();
    const field = document.getElementById(`${box}-address`);
    field.textContent = `${location.origin}${path ?? location.pathname}#${fragment}`;
    L.set(`${box}-copied`, { data: field.textContent });
    const copied = await copyPromised(field);
    const reach = L.isLocal()
      ? ` But ${location.hostname} works only on this computer: for others, open Largesse by its network address first.`
      : "";
    return `${copied ? "Copied." : "Tap the address to copy it."} ${lifetime}${reach}`;
  };
})(window.largesse);
