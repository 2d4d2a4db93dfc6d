// Play it, on the projector and on a phone. pages/room/activities/play_it.py has what they are told.
((L) => {
  const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [440, 150, 44, 12, 10, 24];
  const MOST_DRAWN = 12;

  function shape(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  // Without Plotly, which would take longer to arrive than a round lasts.
  function chart(curves) {
    const rounds = Math.max(...curves.map(({ model }) => model.length));
    const x = (round) => LEFT + ((WIDTH - LEFT - RIGHT) * round) / (rounds - 1);
    const y = (share) => TOP + (HEIGHT - TOP - BOTTOM) * (1 - share);
    const points = (shares) => shares.map((share, round) => `${x(round)},${y(share)}`);
    const percent = (share) => `${Math.round(100 * share)}%`;
    const grid = [0, 0.5, 1].flatMap((share) => [
      shape("line", { x1: LEFT, x2: WIDTH - RIGHT, y1: y(share), y2: y(share) }),
      shape("text", { x: LEFT - 8, y: y(share) + 4, "text-anchor": "end" }, percent(share)),
    ]);
    const ticks = Array.from({ length: rounds }, (_, round) =>
      shape("text", { x: x(round), y: HEIGHT - 6, "text-anchor": "middle" }, round ? round + 1 : "round 1"),
    );
    const lines = curves.flatMap(({ color, played, model }) => {
      const [mean, low, high] = [0, 1, 2].map((column) => points(model.map((row) => row[column])));
      return [
        shape("polygon", { points: [...low, ...high.reverse()].join(" "), fill: color, opacity: 0.12 }),
        shape("polyline", { points: mean.join(" "), stroke: color, "stroke-dasharray": "5 4" }),
        shape("polyline", { points: points(played).join(" "), stroke: color, class: "played" }),
        ...played.map((share, round) => shape("circle", { cx: x(round), cy: y(share), r: 4, fill: color })),
      ];
    });
    const told = curves.map(({ title, played }) => `${title}: ${played.map(percent).join(", ")}`);
    const label = `Seats that cooperated, by round. ${told.join(". ")}`;
    const frame = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label };
    return shape("svg", frame, ...grid, ...ticks, ...lines);
  }

  function curvesCard({ curves, method }) {
    if (!curves.length) return [];
    const keys = curves.map(({ title, color }) => L.legendKey({ label: title, color, shape: "thick" }));
    const model = L.legendKey({ label: "model: mean, middle 80%", color: "currentColor", shape: "dashes" });
    const legend = L.make("div", { class: "legend", title: method }, "Cooperating seats:", ...keys, model);
    return [legend, chart(curves)];
  }

  // Counts down by itself, since the room sends nothing while nothing changes.
  function clock(screen) {
    const element = L.make("strong", { class: "clock", role: "timer" });
    let [end, from] = [null, null];
    const tick = () => {
      const left = Math.max(0, Math.ceil((end - performance.now()) / 1000));
      L.setText(element, end === null ? "" : `${left} s`);
    };
    const timer = setInterval(() => (element.isConnected ? tick() : clearInterval(timer)), 250);
    screen.text.querySelector("h2").append(element);
    return (game) => {
      if (game === from) return;
      [from, end] = [game, game.secondsLeft === null ? null : performance.now() + 1000 * game.secondsLeft];
      tick();
    };
  }

  function heading(screen) {
    const words = L.make("span");
    screen.add("h2", { class: "timed" }, words);
    const showTime = clock(screen);
    return (game) => {
      L.setText(words, game.isOver ? "The game is over" : game.title);
      showTime(game);
    };
  }

  L.gameSettings = ({ benefit, rounds, seconds, named }, save) => {
    const field = (label, name, value) =>
      L.make("label", {}, label, L.make("input", { name, value, inputmode: "decimal", autocomplete: "off" }));
    const tick = L.make("input", { type: "checkbox", name: "named", ...(named && { checked: "" }) });
    const onsubmit = (event) => {
      event.preventDefault();
      save({ ...Object.fromEntries(new FormData(event.target)), named: tick.checked });
    };
    return L.make(
      "form",
      { class: "game-settings", onsubmit },
      field("Benefit of a gift", "benefit", benefit),
      field("Rounds in each half", "rounds", rounds),
      field("Seconds a round (0: no timer)", "seconds", seconds),
      L.make("label", {}, "Show who chose what", tick),
      L.make("button", { class: "button primary" }, "Save"),
    );
  };

  L.projected.game = (screen, act) => {
    const showHeading = heading(screen);
    const [curves, remarks] = ["curves", "remarks"].map((name) => screen.add("div", { class: name }));
    const { count, buttons } = L.roomFoot(screen);
    return (game) => {
      const { revealed, isOver, canReopen, labels } = game;
      showHeading(game);
      L.redraw(curves, game.curves, () => curvesCard(game));
      L.redraw(remarks, game.remarks, () => L.paragraphs(game.remarks));
      L.tally(count, game.chosen, `of ${game.seated} ${revealed ? "chose" : "have chosen"}`);
      L.redraw(buttons, [revealed, isOver, canReopen], () => [
        canReopen && L.stepButton(revealed ? "Reopen" : "Back", () => act("reopen"), "quiet"),
        !isOver && L.stepButton(revealed ? "Next round" : "End the round", () => act(revealed ? "go-on" : "reveal")),
      ]);
      if (!screen.hasScene(game)) return;
      screen.element.dataset.crowd = labels.length > 36 ? "large" : "small";
      if (String(screen.view.scene.labels) === String(labels)) return;
      Object.assign(screen.view.scene, { labels, named: true, fills: true });
      screen.view.refreshSoon();
    };
  };

  const did = ({ cooperated }) => (cooperated ? "cooperated" : "did not cooperate");

  function lastRound({ own, neighbors, played, wasSilent, round }) {
    if (!round) return [];
    const silence = wasSilent ? " You had not tapped, so the rule chose." : "";
    const words = played
      ? [`In round ${round} you ${did(own)}. Your payoff: `, L.make("strong", {}, own.payoff), `.${silence}`]
      : [`You came after round ${round}.`];
    const tile = (each) =>
      L.make(
        "li",
        { style: `border-color: ${each.color}` },
        L.make("span", {}, L.make("bdi", {}, each.name), " ", L.make("strong", {}, each.payoff)),
        L.make("span", { class: "aside" }, did(each)),
      );
    return [
      L.make("p", { class: "judged" }, ...words),
      L.make("ul", { class: "payoffs", "aria-label": "Your neighbors" }, ...neighbors.map(tile)),
    ];
  }

  function drawAround(screen, { neighbors, own, arrow, turn }) {
    const makes = (donor, isAllowed) => 255 * (isAllowed && donor.cooperated !== 0);
    const around = neighbors.map((each) => ({ ...each, label: each.name.slice(0, 12) }));
    screen.draw({
      ...L.surroundings({ neighbors: around, color: own.color, arrow, turn }),
      flow: neighbors.flatMap((each) => [makes(own, each.gets), makes(each, each.gives)]),
      shapes: [own, ...neighbors].map((each) => (each.cooperated === 0 ? "round-rectangle" : "ellipse")),
      named: neighbors.length <= MOST_DRAWN,
    });
  }

  L.onPhone.game = (screen, pupil, { revealed }) => {
    const showHeading = heading(screen);
    const offer = screen.add("p");
    const buttons = ["Cooperate", "Do not cooperate"].map((label, place) =>
      L.button(label, () => pupil.tap(1 - place), { class: "option" }),
    );
    const choices = screen.add("div", { class: "stack choice" }, ...buttons);
    const words = screen.add("p", { class: "finding", role: "status" });
    const before = screen.add("div", { class: "stack" });
    return (game) => {
      const { neighbors, answer, isOver } = game;
      showHeading(game);
      choices.hidden = revealed || !neighbors;
      if (!neighbors) return L.setText(offer, "All seats are taken. You get the next that comes free.");
      L.setText(offer, revealed ? "" : game.offer);
      buttons.forEach((button, place) => button.setAttribute("aria-pressed", (pupil.pending ?? answer) === 1 - place));
      const waiting = answer === null ? "No one sees your choice until the round ends." : "Saved. You can change it until the round ends.";
      const ended = isOver ? "" : "The round has ended.";
      L.setText(words, pupil.pending !== undefined ? "Sending…" : revealed ? ended : waiting);
      L.redraw(before, [game.own, neighbors, game.round], () => lastRound(game));
      drawAround(screen, game);
    };
  };
})(window.largesse);
