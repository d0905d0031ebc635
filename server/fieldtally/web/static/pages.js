// The little that the pages need beyond htmx. Every rule is enforced by the server.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const trouble = document.getElementById("trouble");
const localTime = new Intl.DateTimeFormat(document.documentElement.lang === "fr" ? "fr" : "en-GB", {
  dateStyle: "medium",
  timeStyle: "short",
});

function showTrouble(message) {
  trouble.lastElementChild.textContent = message;
  trouble.hidden = !message;
}

function countTicked() {
  const bar = document.getElementById("bulk");
  if (!bar) return;
  const ticked = all("[data-tick]:checked").length;
  bar.querySelector("[data-ticked]").textContent = ticked;
  bar.hidden = !ticked;
}

// Only instants are localised: the day of an observation is written by the server.
htmx.onLoad((root) => {
  for (const time of all("time[data-local]", root)) {
    time.textContent = localTime.format(new Date(time.dateTime));
  }
  const first =
    root.querySelector("[aria-invalid=true]") ??
    root.querySelector("[data-focus], [data-entry] .field input");
  first?.closest("details")?.setAttribute("open", "");
  first?.focus();
});

document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden && event.target.matches("[data-poll]")) event.preventDefault();
});

document.addEventListener("htmx:sendError", () => showTrouble(trouble.dataset.offline));

// A refused form comes back as HTML, with its errors in place; any other failure is a sentence.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const isForm =
    detail.xhr.status < 500 && detail.xhr.getResponseHeader("Content-Type")?.includes("html");
  if (detail.isError && isForm) Object.assign(detail, { shouldSwap: true, isError: false });
  const sentence = detail.xhr.getResponseHeader("Content-Type")?.includes("text/plain");
  showTrouble(detail.isError ? (sentence ? detail.xhr.responseText : trouble.dataset.offline) : "");
});

// New results leave open what the reader had opened, and are read out if the sentence changed.
const opened = new Set();
let headline = document.getElementById("headline")?.textContent;

document.addEventListener(
  "toggle",
  ({ target }) =>
    target.open ? opened.add(target.dataset.keep) : opened.delete(target.dataset.keep),
  true,
);

document.addEventListener("htmx:afterSwap", ({ target }) => {
  // A message that asks for a reading option, by its name in brackets, unfolds them.
  if (target.matches("[aria-live]") && / --[a-z]|\(--[a-z]/.test(target.textContent))
    opened.add("options");
  for (const details of all("details[data-keep]"))
    details.open ||= opened.has(details.dataset.keep);
  const latest = document.getElementById("headline")?.textContent;
  if (latest !== headline) document.getElementById("announcer").textContent = latest;
  headline = latest;
});

// A double click must not make two records.
const sent = new Set();

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (sent.has(form) || (form.dataset.confirm && !confirm(form.dataset.confirm))) {
    event.preventDefault();
  } else {
    sent.add(form);
    setTimeout(() => sent.delete(form), 10_000);
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-tick-all]")) {
    for (const box of all("[data-tick]")) box.checked = target.checked;
  }
  if (target.matches("[data-tick], [data-tick-all]")) countTicked();
  // The report was about another file.
  if (target.matches("[type=file]")) document.getElementById("import-report")?.replaceChildren();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) print();
});

// Going back restores the ticks, and the forms can be sent again.
addEventListener("pageshow", () => {
  countTicked();
  sent.clear();
});
