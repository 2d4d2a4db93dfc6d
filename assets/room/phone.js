// What a phone shows of the lobby and of each activity. `pupil` sends its taps.
((L) => {
  const status = (screen) => screen.add("p", { class: "finding", role: "status" });
  const receipt = (pupil, saved) => (pupil.pending === undefined ? saved : "Sending…");

  function press(buttons, values, chosen) {
    values.forEach((value, place) => buttons[place].setAttribute("aria-pressed", value === chosen));
  }

  function lobby(screen) {
    screen.add("h2", {}, "You are in");
    screen.add("p", {}, "Keep this page open. It changes when your teacher starts something.");
  }

  function prediction(screen, pupil, { title, story, question, options, revealed }) {
    screen.add("h2", {}, title);
    screen.text.append(...L.paragraphs(revealed ? story.slice(-1) : story));
    const below = screen.add("div", { class: "stack below" }, L.make("h3", {}, question));
    if (revealed) return predicted(screen, below);
    const buttons = options.map(([option, text]) =>
      L.button(text, () => pupil.tap(option), { class: "option" }),
    );
    const words = status(screen);
    below.append(...buttons, words);
    return (asked) => {
      screen.hasScene(asked);
      press(
        buttons,
        options.map(([option]) => option),
        pupil.pending ?? asked.answer,
      );
      const saved = asked.answer ? "Saved. You can change it until the result is shown." : "";
      L.setText(words, receipt(pupil, saved));
    };
  }

  const predicted = (screen, below) => {
    const body = below.appendChild(L.make("div", { class: "stack", role: "status" }));
    return (asked) => {
      const { answer, right, result, lesson } = asked;
      const texts = Object.fromEntries(asked.options);
      const verdict =
        answer === right ? "Right! " : answer ? `You said “${texts[answer]}”. In fact: ` : "";
      screen.hasScene(asked);
      L.redraw(body, answer, () => [
        L.make("p", { class: "judged" }, verdict, L.make("strong", {}, `${texts[right]}.`)),
        L.make("p", {}, result),
        L.lessonLink("Try it yourself", lesson, answer),
      ]);
    };
  };

  // The pupil in the middle, and each neighbor around them in its true size.
  function surroundings({ neighbors, color, arrow, turn }, chosen) {
    const angle = (place) => 2 * Math.PI * ((place + 0.5) / Math.max(neighbors.length, 2));
    const around = (read) => neighbors.map((each, place) => read(each, angle(place)));
    return {
      key: `around-${turn}`,
      nodes: [0, ...neighbors.map((_, place) => place + 1)],
      labels: ["You", ...around(({ label }) => label)],
      degrees: [neighbors.length, ...around(({ degree }) => degree)],
      colors: [color, ...around((each) => each.color)],
      x: [0, ...around((_, at) => -Math.sin(at))],
      y: [0, ...around((_, at) => -Math.cos(at))],
      frame: [-1, -1, 1, 1],
      sources: around(() => 0),
      targets: neighbors.map((_, place) => place + 1),
      flow: around(({ edge, givesToYou }) => [255 * (edge === chosen), 255 * givesToYou]).flat(),
      legend: [{ label: "donation", color: arrow, shape: "arrow" }, { label: "size: neighbors" }],
      named: neighbors.length <= 12,
      undimmed: true,
      arrow,
    };
  }

  function neighborButton({ edge, name, facts, ratio, best }, pupil, revealed) {
    const who = L.make("strong", {}, L.make("bdi", {}, name), best ? " ✓ best" : "");
    const button = L.button(who, () => pupil.tap(edge), { class: `option ${best ? "right" : ""}` });
    button.append(
      ...[...facts, ratio && `class's C*: ${ratio}`]
        .filter(Boolean)
        .map((text) => L.make("span", { class: "aside" }, text)),
    );
    button.disabled = revealed;
    return button;
  }

  function network(screen, pupil, { title, revealed }) {
    screen.add("h2", {}, title);
    const told = screen.add("div", { class: "stack" });
    const [words, list] = [status(screen), L.make("div", { class: "neighbors" })];
    screen.add("div", { class: "stack below" }, words, list);
    const tap = (event) => {
      event.preventDefault();
      if (event.detail.node) list.children[event.detail.node - 1].click();
    };
    screen.view.addEventListener("tap", tap, { signal: screen.leaving.signal });
    return (game) => {
      const { neighbors, verdict, advice, ratio } = game;
      L.redraw(told, [!neighbors, game.isNext, verdict, advice], () => {
        if (!neighbors && game.isNext) return L.paragraphs(["You play from the next round on."]);
        if (!neighbors)
          return L.paragraphs(["All seats are taken. You get the next that comes free."]);
        if (!revealed)
          return L.paragraphs([
            "Whom do you give to? Together, make C* as low as you can.",
            advice,
          ]);
        const [headline, why, meaning] = verdict;
        return [
          L.make("p", { class: "judged" }, headline),
          ...L.paragraphs([why]),
          ...L.paragraphs([meaning], { class: "aside" }),
        ];
      });
      const chosen = pupil.pending ?? game.answer;
      const name = neighbors?.find(({ edge }) => edge === chosen)?.name;
      const own = name ? `You give to ${name}. ` : neighbors && !revealed ? "Tap a neighbor. " : "";
      L.setText(words, receipt(pupil, `${own}The class's C* is ${ratio}.`));
      if (!neighbors) return;
      const lasting = neighbors.map(({ name, ratio }) => [name, ratio]);
      L.redraw(list, lasting, () => neighbors.map((each) => neighborButton(each, pupil, revealed)));
      press(
        list.children,
        neighbors.map(({ edge }) => edge),
        chosen,
      );
      screen.draw(surroundings(game, chosen));
    };
  }

  function challenge(screen, pupil, { title, revealed }) {
    screen.add("h2", {}, title);
    screen.add(
      "p",
      {},
      revealed
        ? "The challenge is over. The arrows show the optimum."
        : "Make C* as low as you can.",
    );
    const [game, words] = [L.make("div", { class: "stack challenge" }), status(screen)];
    screen.add("div", { class: "stack below" }, game, words);
    let [player, best] = [null, pupil.pending?.[0]];
    const games = (edges) => ({
      open: () => edges && { past: [], edges },
      keep(_, { edges }) {
        if (!best || player.efficiency(edges) > player.efficiency(best)) best = edges;
        pupil.tap([best, edges]);
      },
    });
    return (board) => {
      L.setText(words, receipt(pupil, revealed && !board.edges ? "" : board.standing));
      if (!screen.hasScene(board) || player || revealed) return;
      const kept = games(pupil.pending?.[1] ?? board.edges);
      player = new L.Challenge(game, screen.view, kept, screen.leaving.signal);
    };
  }

  L.surroundings = surroundings;
  L.onPhone = { lobby, prediction, network, challenge };
})(window.largesse);
