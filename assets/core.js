// What the other scripts share. server/http/scripts.py joins them, with this one first.
window.dash_clientside = window.dash_clientside || {};

window.largesse = (() => {
  const callbacks = (window.dash_clientside.largesse = {});
  const widgets = {};
  const mounted = new WeakSet();

  // Elements with data-widget are filled and run by the script that registered their kind.
  function mountWidgets() {
    for (const element of document.querySelectorAll("[data-widget]")) {
      if (!mounted.has(element)) {
        mounted.add(element);
        widgets[element.dataset.widget](element);
      }
    }
  }
  new MutationObserver(mountWidgets).observe(document.body, { childList: true, subtree: true });

  // Children are appended as text, never parsed, so users' labels cannot become markup.
  function make(tag, attributes = {}, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith("on")) element[name] = value;
      else element.setAttribute(name, value);
    }
    element.append(...children);
    return element;
  }

  const button = (label, onclick, attributes = {}) =>
    make("button", { type: "button", class: "button", onclick, ...attributes }, label);

  function setText(element, text) {
    if (element && element.textContent !== text) element.textContent = text;
  }

  const url = (path) =>
    JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix + path;

  // The signal that gives up on a request.
  function patience() {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 8000);
    return controller.signal;
  }

  // Dash follows the address when the history changes.
  function go(path) {
    history.pushState(null, "", url(path));
    dispatchEvent(new PopStateEvent("popstate"));
  }

  function link(label, path, attributes = {}) {
    const onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      go(path);
    };
    return make("a", { href: url(path), onclick, ...attributes }, label);
  }

  function notify(text, kind = "info") {
    const area = document.getElementById("notices");
    const close = button("Dismiss", () => notice.remove(), { class: "button quiet" });
    const notice = make("div", { class: `notice ${kind}` }, make("span", {}, text), close);
    area.replaceChildren(notice);
    // Long enough to read it, and no longer.
    if (kind !== "error") setTimeout(() => notice.remove(), 2500 + 45 * text.length);
  }
  callbacks.showNotice = (notice) => notify(notice.text, notice.kind);

  // An error is about what the user has just tried, and is over with their next step.
  const dropErrors = () => document.querySelectorAll(".notice.error").forEach((each) => each.remove());
  let path = location.pathname;

  callbacks.pageShown = async () => {
    if (path !== location.pathname) {
      dropErrors();
      scrollTo(0, 0);
    }
    path = location.pathname;
    window.largesse.dropOldLink();
    await new Promise(requestAnimationFrame);
    // As `body:has(.room)`, the browser would work this out anew at each change of a plot.
    document.body.dataset.room = document.querySelector(".room")?.dataset.widget ?? "";
    const hasOwnNetwork = document.querySelector("#page-Learn") && !document.querySelector("#level-own");
    document.body.toggleAttribute("data-lesson", Boolean(hasOwnNetwork));
    window.largesse.markDone();
    const trail = [...document.querySelectorAll("nav .here")].map((link) => link.textContent);
    document.title = [...trail.reverse(), "Largesse"].join(" · ");
    for (const link of document.querySelectorAll("nav a")) {
      link.setAttribute("aria-current", link.matches(".here") ? "page" : "false");
    }
  };

  return {
    callbacks,
    widgets,
    mountWidgets,
    make,
    button,
    setText,
    url,
    patience,
    go,
    link,
    notify,
    dropErrors,
    set: (id, props) => window.dash_clientside.set_props(id, props),
    calm: () => matchMedia("(prefers-reduced-motion: reduce)").matches,
  };
})();
