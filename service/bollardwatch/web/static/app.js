// Small comforts for every page. Each page also works without them.
document.addEventListener("click", (event) => {
  if (event.target.closest("[data-back]") && history.length > 1) {
    event.preventDefault();
    history.back();
  }
  if (event.target.closest("[data-print]")) window.print();
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// Back from a refusal, the browser restores what was typed but not the fold that holds it.
window.addEventListener("pageshow", () =>
  setTimeout(() => {
    for (const input of document.querySelectorAll("main details input:not([type=checkbox], [type=radio])")) {
      if (input.value !== input.defaultValue) input.closest("details").open = true;
    }
  }),
);

// On a phone the navigation starts folded; without scripts it stays open.
const navigation = document.querySelector("details.navigation");
if (navigation) {
  const wide = matchMedia("(min-width: 60rem)");
  const fit = () => (navigation.open = wide.matches);
  wide.addEventListener("change", fit);
  fit();
}
