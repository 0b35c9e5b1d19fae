// Rows of the plan editor. Without scripts, each list still has spare rows, and an empty row is dropped.
for (const button of document.querySelectorAll("[data-add-row], [data-clear-row]")) button.hidden = false;

function emptyRow(row) {
  for (const input of row.querySelectorAll("input")) input.value = "";
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-clear-row]")) emptyRow(target.closest("tr"));
  if (!target.matches("[data-add-row]")) return;
  const body = target.closest("section").querySelector("tbody");
  const index = body.rows.length;
  const row = body.appendChild(body.rows[index - 1].cloneNode(true));
  emptyRow(row);
  row.cells[0].textContent = index + 1;
  for (const input of row.querySelectorAll("input")) input.name = input.name.replace(/\.\d+\./, `.${index}.`);
  row.querySelector("input").focus();
});
