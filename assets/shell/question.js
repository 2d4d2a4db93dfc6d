// Brings a question about a file before the eyes, the keyboard and the screen reader.
window.largesse.widgets.question = (question) => {
  const heading = question.querySelector("h2");
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
  window.scrollTo(0, 0);
};
