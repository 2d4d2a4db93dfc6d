// Stands in for AG Grid, so that it is fetched only once a grid comes into view.
((L) => {
  const RETRY_MS = 3000;

  function fetchLibrary(done) {
    const script = L.make("script", {
      src: L.url("_dash-component-suites/dash_ag_grid/dash_ag_grid.min.js"),
      onerror: () => setTimeout(() => fetchLibrary(done), RETRY_MS),
      onload() {
        const library = window.dash_ag_grid;
        // If the name led to another component from now on, React would build the grid anew.
        window.dash_ag_grid = { ...library, AgGrid };
        done({ default: library.AgGrid });
      },
    });
    document.head.append(script);
  }

  const Grid = React.lazy(() => new Promise(fetchLibrary));
  function AgGrid(props) {
    const [isSeen, see] = React.useState(false);
    const ref = React.useCallback((element) => {
      if (!element) return;
      new IntersectionObserver((all) => all.some((each) => each.isIntersecting) && see(true)).observe(element);
    }, []);
    const fallback = React.createElement("div", { id: props.id, style: props.style, className: "coming", ref });
    if (!isSeen) return fallback;
    return React.createElement(React.Suspense, { fallback }, React.createElement(Grid, props));
  }
  window.dash_ag_grid = { AgGrid };

  L.callbacks.refreshGrid = (_, id) => {
    try {
      window.dash_ag_grid.getApi(id).purgeInfiniteCache();
    } catch {
      // A grid that is still loading will ask for fresh rows by itself.
    }
    return window.dash_clientside.no_update;
  };
})(window.largesse);
