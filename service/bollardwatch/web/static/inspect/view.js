// The page's words and small parts. Users' text only ever goes in as text.
export const page = document.getElementById("quay");
export const words = JSON.parse(page.dataset.words);
export const byId = (id) => document.getElementById(id);

export const say = (name, values = {}) => words[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const button = (text, onclick, className = "") =>
  element("button", { type: "button", onclick, className }, text);

export const badge = (status, text = words.status[status]) =>
  element("span", { className: `badge ${status}` }, text);

// One decimal, or two where it has them: 1.96 must not read as the 2.0 of a threshold.
export const mm = (value) => value.toFixed(2).replace(/0$/, "").replace("-", "−");

export const pointName = (point) => point || words.unnamed;
export const formPath = (assetId) => `/inspect/${encodeURIComponent(assetId)}`;

// Swedish writes times as ISO 8601 does. The zone is the port's, whatever the phone's.
const clock = new Intl.DateTimeFormat("sv-SE", {
  timeZone: page.dataset.zone,
  dateStyle: "short",
  timeStyle: "short",
});
export const moment = (time) => clock.format(new Date(time));
export const dayOf = (time) => moment(time).slice(0, 10);

export function tell(id, text) {
  byId(id).textContent = text ?? "";
  byId(id).hidden = !text;
}

// Resolves true only if the person chooses `yes`.
export function ask(title, lines, yes, no) {
  const dialog = byId("question");
  dialog.querySelector("h2").textContent = title;
  dialog.querySelector("ul").replaceChildren(...lines.map((line) => element("li", {}, line)));
  dialog.querySelector("[value=yes]").textContent = yes;
  dialog.querySelector("[value=no]").textContent = no;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}
