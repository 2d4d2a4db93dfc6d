// What a learner has done, kept on the device apart from the settings, which links would carry.
((L) => {
  const KEY = "largesse-learning-1";
  let unsaved = {};

  // Read anew each time, since another tab may have gone on.
  L.learned = () => {
    try {
      return JSON.parse(localStorage.getItem(KEY)) ?? unsaved;
    } catch {
      return unsaved;
    }
  };

  L.learn = (name, value) => {
    unsaved = { ...L.learned(), [name]: value };
    try {
      localStorage.setItem(KEY, JSON.stringify(unsaved));
    } catch {
      // Without storage it lasts until the next reload.
    }
  };

  const withLast = (list = [], item) => [...list.filter((other) => other !== item), item];

  function afterTap(progress, node, inspected) {
    const { tapped = [] } = progress;
    if (node === null) return inspected ? { tapped: [] } : {};
    const others = inspected ? [] : tapped.filter((other) => other !== node);
    return {
      tapped: tapped.includes(node) ? others : [...others, node],
      visited: withLast(progress.visited, node),
    };
  }

  // A vote in a room counts as the lesson's prediction, unless the pupil has begun that lesson.
  L.carryGuess = (name, guess) => {
    if (guess && !L.learned()[`lesson-${name}`]?.guess) L.learn(`lesson-${name}`, { guess });
  };

  // By the end of the address: "one" for a lesson, "challenge/2" for a level.
  L.noteDone = (part, isDone = true) => {
    L.learn("done", { ...L.learned().done, [part]: isDone });
    L.markDone();
  };
  L.markDone = () => {
    for (const link of document.querySelectorAll("#page-Learn nav a")) {
      const isDone = link.classList.toggle("done", Boolean(L.learned().done?.[link.pathname.split("/learn/")[1]]));
      link.title = isDone ? "Done" : "";
    }
  };
  L.widgets["lesson-done"] = ({ dataset }) => L.noteDone(dataset.lesson);

  L.callbacks.followLesson = ({ name, start, choices, inspected }, _, tap, dial) => {
    const { triggered, triggered_id: cause } = window.dash_clientside.callback_context;
    const { no_update: same } = window.dash_clientside;
    const isAct = triggered.length === 1 && triggered[0].value != null && cause !== "lesson";
    let progress = L.learned()[`lesson-${name}`] ?? {};
    if (isAct) {
      if (cause === "lesson-again") progress = {};
      else if (cause.guess) progress = { guess: cause.guess };
      else if (!progress.guess || triggered[0].value === "") return [same, same];
      else if (cause === "lesson-dial") {
        progress = { ...progress, dial, dialed: withLast(progress.dialed, dial), tapped: [] };
      } else progress = { ...progress, ...afterTap(progress, tap.node, inspected) };
      L.learn(`lesson-${name}`, progress);
      if (cause === "lesson-again") L.noteDone(name, false);
    }
    const setting = progress.dial ?? (choices.includes(progress.guess) ? progress.guess : start);
    // After a tap no choice describes what is shown, and any of them leads back.
    const shown = choices.length && progress.tapped?.length ? "" : setting;
    return [{ ...progress, dial: setting }, shown === dial || shown === null ? same : shown];
  };

  // The line stays through the first visit, unless it is dismissed.
  let isNewcomer = !L.learned().introduced;
  L.widgets.introduction = (element) => {
    L.learn("introduced", true);
    const dismiss = () => {
      isNewcomer = false;
      element.classList.remove("shown");
    };
    element.classList.toggle("shown", isNewcomer);
    element.querySelector("button").addEventListener("click", dismiss);
  };
})(window.largesse);
