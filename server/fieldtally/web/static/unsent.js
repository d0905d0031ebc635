// A form that led to the sign-in page or to a failure is filled in again on the way back.
// It is kept in this tab alone, and never holds a password.
(() => {
  const KEY = "unsent-form";
  // These come back as they were, so that the server still notices a colleague's change.
  const AS_SEEN = ["version", "shown"];

  const controlsOf = (form) => [...form.elements].filter((one) => one.name && !one.disabled);
  const isTick = (one) => one.type === "checkbox" || one.type === "radio";
  const isTyped = (one) => !["hidden", "password", "file", "submit"].includes(one.type);
  const nameOf = (one) => (isTick(one) ? `${one.name}=${one.value}` : one.name);
  const who = () => document.body.dataset.account;

  // A list has many forms for one address, which their hidden fields tell apart.
  function identity(form) {
    const marks = controlsOf(form)
      .filter((one) => one.type === "hidden")
      .filter((one) => !["csrf_token", "next", ...AS_SEEN].includes(one.name))
      .map((one) => [one.name, one.value]);
    return JSON.stringify([form.getAttribute("action") ?? location.pathname, marks]);
  }

  function keep(form) {
    if (!form || form.matches("[data-interruption]")) return;
    const controls = controlsOf(form);
    const values = controls
      .filter((one) => isTyped(one) || AS_SEEN.includes(one.name))
      .map((one) => [nameOf(one), isTick(one) ? one.checked : one.value]);
    const texts = controls
      .filter((one) => ["text", "textarea"].includes(one.type) && one.value !== one.defaultValue)
      .map((one) => one.value);
    const files = controls.some((one) => one.files?.length);
    if (!files && !controls.some(isTyped)) return;
    const kept = { who: who(), form: identity(form), values, texts, files };
    try {
      sessionStorage.setItem(KEY, JSON.stringify(kept));
    } catch {
      // Too large to keep: the sign-in page still says that it was not saved.
    }
  }

  function restore(kept) {
    const notice = document.getElementById("unsent");
    const form = [...document.forms].find((one) => identity(one) === kept.form);
    const values = new Map(kept.values);
    for (const one of form ? controlsOf(form) : []) {
      const [value, property] = [values.get(nameOf(one)), isTick(one) ? "checked" : "value"];
      if (value === undefined || value === one[property]) continue;
      one[property] = value;
      if (isTyped(one)) one.closest("details")?.setAttribute("open", "");
      if (isTick(one)) one.dispatchEvent(new Event("change", { bubbles: true }));
    }
    const { restored, files, gone } = notice.dataset;
    const parts = form ? [restored, kept.files ? files : ""] : [gone, kept.texts.join(" · ")];
    notice.lastElementChild.textContent = parts.join(" ");
    notice.hidden = !form && !kept.texts.length;
  }

  document.addEventListener("submit", ({ target, defaultPrevented }) => {
    if (!defaultPrevented) keep(target);
  });
  document.addEventListener("htmx:beforeRequest", ({ target }) => keep(target.closest("form")));
  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (!detail.xhr.getResponseHeader("HX-Redirect")) sessionStorage.removeItem(KEY);
  });

  const kept = JSON.parse(sessionStorage.getItem(KEY));
  if (kept && document.querySelector("[data-interruption]")) {
    sessionStorage.setItem(KEY, JSON.stringify({ ...kept, interrupted: true }));
  } else if (kept) {
    sessionStorage.removeItem(KEY);
    if (kept.interrupted && kept.who === who()) restore(kept);
  }
})();
