// Stands in for AG Grid, so that only a page with a grid has to fetch it.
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
    const fallback = React.createElement("div", { style: props.style });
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
