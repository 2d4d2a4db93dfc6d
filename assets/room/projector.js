// What the projector shows of the lobby and of each activity. `act` sends a teacher's command.
((L) => {
  const counted = (number, word) => `${number} ${word}${number === 1 ? "" : "s"}`;
  // The second half of a double click or tap lands on whatever button the first has brought.
  const SETTLE_MS = 700;
  let pressed = -Infinity;
  function stepButton(label, act, kind = "primary") {
    const press = (event) => {
      if (event.detail > 1) return;
      pressed = performance.now();
      [...button.parentElement.children].forEach(rest);
      act();
    };
    const button = L.button(label, press, { class: `button ${kind}` });
    return rest(button);
  }
  function rest(button) {
    const left = pressed + SETTLE_MS - performance.now();
    button.setAttribute("aria-disabled", left > 0);
    if (left > 0) setTimeout(() => rest(button), left);
    return button;
  }
  const reopening = (label, act) => stepButton(label, () => act("reopen"), "quiet");
  const tally = (element, number, words) =>
    L.redraw(element, [number, words], () => [L.make("strong", {}, String(number)), ` ${words}`]);
  const favorite = (votes) => Object.keys(votes).sort((a, b) => votes[b] - votes[a])[0];
  const joining = () => location.origin + L.url("join");

  L.reachWarning = () => {
    if (!L.isLocal()) return "";
    const advice = [
      L.make(
        "strong",
        {},
        `Phones cannot reach ${location.hostname}, which means “this computer”. `,
      ),
      "Start Largesse with ",
      L.make("code", {}, "--host 0.0.0.0"),
      " and open a room at the address that it prints. With Docker, set ",
      L.make("code", {}, "LARGESSE_PUBLISH=0.0.0.0:8050"),
      " and use this computer's network address.",
    ];
    return L.make("p", { class: "caution reach" }, ...advice);
  };

  L.joinAddress = () => joining().replace(/^http:\/\//, "");

  function lobby(screen) {
    const { code } = screen.element.dataset;
    const src = L.url(`api/rooms/${code}/qr.svg?joining=${encodeURIComponent(joining())}`);
    const picture = screen.add("img", { src, alt: "The QR code for joining" });
    picture.onerror = () => setTimeout(() => picture.isConnected && (picture.src = src), 2000);
    const count = L.make("p", { class: "tally", role: "status" });
    const names = L.make("ul", { class: "names", tabindex: 0, "aria-label": "Who has joined" });
    const address = L.make("strong", {}, L.joinAddress());
    const steps = L.make("h2", {}, "Scan the square, or go to ", address, " and enter");
    const large = L.make("p", { class: "code" }, code);
    screen.add("div", { class: "stack" }, L.reachWarning(), steps, large, count, names);
    return (_, { pupils: all, locked }) => {
      const pupils = all.filter(({ left }) => !left);
      const joined = pupils.length === 1 ? "pupil has joined." : "pupils have joined.";
      const next = locked ? "The room is locked." : "Choose an activity above when all are in.";
      tally(count, pupils.length, `${joined} ${next}`);
      L.redraw(names, pupils, () => pupils.map(({ shown }) => L.make("li", {}, shown)).reverse());
    };
  }

  function votesTable({ options, votes, right, answered }) {
    const rows = options.map(([option, text]) => {
      const bar = L.make("div", { class: "bar" });
      bar.style.width = `${(100 * (votes[option] ?? 0)) / (answered || 1)}%`;
      const words = L.make("span", {}, option === right ? `✓ ${text}` : text);
      const count = L.make("strong", {}, String(votes[option] ?? 0));
      return L.make("li", { class: option === right ? "right" : "" }, words, count, bar);
    });
    return L.make("ul", { class: "votes", "aria-label": "Votes" }, ...rows);
  }

  function foot(screen) {
    const count = L.make("p", { class: "tally", role: "status" });
    const buttons = L.make("div", { class: "row" });
    screen.add("div", { class: "foot" }, count, buttons);
    return { count, buttons };
  }

  function prediction(screen, act) {
    const body = screen.add("div", { class: "stack" });
    const { count, buttons } = foot(screen);
    return (asked) => {
      const { title, story, question, options, revealed } = asked;
      screen.hasScene(asked);
      L.redraw(body, [revealed, asked.votes], () => [
        L.make("h2", {}, title),
        ...L.paragraphs(revealed ? story.slice(-1) : story),
        L.make("h3", {}, question),
        revealed
          ? votesTable(asked)
          : L.make(
              "ul",
              { class: "choices" },
              ...options.map(([, text]) => L.make("li", {}, text)),
            ),
        ...L.paragraphs([asked.result], { class: "judged" }),
      ]);
      tally(count, asked.answered, `of ${asked.asked} answered`);
      L.redraw(buttons, revealed, () => [
        revealed && reopening("Reopen", act),
        revealed
          ? rest(L.lessonLink("Explore the lesson", asked.lesson, favorite(asked.votes)))
          : stepButton("Show the result", () => act("reveal")),
      ]);
    };
  }

  const scoreboard = (screen) => ({
    title: screen.add("h2"),
    scores: screen.add("table", { class: "scores" }),
    remarks: screen.add("div", { class: "remarks" }),
    ...foot(screen),
  });

  function network(screen, act) {
    const { title, scores, remarks, count, buttons } = scoreboard(screen);
    const unchosen = "Whoever has not chosen gives to a random neighbor each time.";
    return (game) => {
      const { nodes, revealed } = game;
      L.setText(title, game.title);
      L.showScores(scores, game.scores);
      const said = [...game.remarks, game.chosen < game.seated && unchosen];
      L.redraw(remarks, said, () => L.paragraphs(said));
      tally(count, game.chosen, `of ${game.seated} have chosen`);
      L.redraw(buttons, [revealed, game.canReopen], () => [
        game.canReopen && reopening(revealed ? "Reopen" : "Back", act),
        stepButton("Next round", () => act("go-on")),
        !revealed && stepButton("Show best choices", () => act("reveal"), ""),
      ]);
      if (!screen.hasScene(game)) return;
      const column = (name) => nodes.map((node) => node[name]);
      const looks = { labels: column("label"), colors: column("color"), shapes: column("shape") };
      Object.assign(screen.view.scene, looks, { named: true, fills: true });
      screen.element.dataset.crowd = nodes.length > 36 ? "large" : "small";
      screen.view.setGifts(column("gives"));
    };
  }

  function challenge(screen, act) {
    const { title, scores, remarks, count, buttons } = scoreboard(screen);
    return (board) => {
      const { playing, reached, revealed } = board;
      L.setText(title, board.title);
      L.showScores(scores, board.scores);
      const said = [
        !playing && !revealed && "Choose every recipient on your phone. Your best C* counts.",
        (playing || revealed) &&
          `${reached ? counted(reached, "pupil") : "No one"} reached the optimum.`,
        revealed && "The arrows show its donations.",
      ];
      L.redraw(remarks, said, () => L.paragraphs([said.filter(Boolean).join(" ")]));
      tally(count, playing, `of ${board.asked} playing`);
      L.redraw(buttons, revealed, () => [
        revealed
          ? reopening("Reopen", act)
          : stepButton("End, and show the optimum", () => act("reveal")),
      ]);
      if (screen.hasScene(board) && !revealed) screen.view.setGifts([]);
    };
  }

  Object.assign(L, { stepButton, tally, roomFoot: foot });
  L.projected = { lobby, prediction, network, challenge };
})(window.largesse);
