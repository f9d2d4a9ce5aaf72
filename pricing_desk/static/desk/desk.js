"use strict";
const dialog = document.getElementById("dialog");
const trouble = document.getElementById("trouble");

function tick() {
  for (const element of document.querySelectorAll(".countdown")) {
    element.dataset.ends ??= Date.now() + element.dataset.seconds * 1000;
    const seconds = Math.round((element.dataset.ends - Date.now()) / 1000);
    const left = Math.abs(seconds), hours = Math.floor(left / 3600), minutes = Math.floor(left / 60) % 60;
    const two = (number) => String(number).padStart(2, "0");
    const span = hours >= 48 ? `${Math.floor(hours / 24)} days` : hours ? `${hours}h ${two(minutes)}m` : `${minutes}m ${two(left % 60)}s`;
    element.textContent = seconds >= 0 ? `in ${span}` : `${span} ago`;
  }
}
tick();
setInterval(tick, 1000);

function warn(text) {
  const place = dialog.open ? dialog.querySelector(".trouble") ?? dialog.appendChild(trouble.cloneNode()) : trouble;
  if (place !== trouble) place.removeAttribute("id");
  place.classList.add("trouble");
  place.textContent = text;
  place.hidden = false;
}

// A part of a page that refreshes itself waits while someone is working in it.
document.addEventListener("htmx:beforeRequest", (event) => {
  const part = event.detail.elt;
  if (!part.matches("[data-refreshes]")) return;
  const busy = dialog.open || document.querySelector(".menu[open]") || part.querySelector(":is(input, textarea, select):focus");
  const typed = [...document.querySelectorAll(".live textarea")].some((box) => box.value || box === document.activeElement);
  if (typed || busy || document.hidden) event.preventDefault();
});

document.addEventListener("htmx:afterSwap", (event) => {
  tick();
  trouble.hidden = true;
  if (event.detail.target === dialog && !dialog.open) dialog.showModal();
});

document.addEventListener("htmx:afterSettle", (event) => {
  focusIn(event.target);
});

function focusIn(part) {
  const entry = part.matches("[data-focus]") ? part : part.querySelector("[data-focus]");
  const wanted = part.querySelector(".invalid :is(input, select, textarea)");
  (wanted ?? entry?.elements[entry.dataset.focus])?.focus();
}
focusIn(document.body);

document.addEventListener("htmx:responseError", (event) => {
  const page = new DOMParser().parseFromString(event.detail.xhr.responseText, "text/html");
  warn(page.querySelector("[data-refusal]")?.textContent ?? "The desk could not do that. Load the page again.");
});

document.addEventListener("htmx:sendError", () => warn("The desk does not answer. What you see may be out of date."));

document.addEventListener("click", (event) => {
  if (dialog.open && event.target.closest("[data-close]")) {
    event.preventDefault();
    dialog.close();
  }
  if (event.target.closest("[data-print]")) window.print();
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (event.target.closest("summary")?.parentElement !== menu) menu.open = false;
  }
});

document.addEventListener("change", (event) => {
  const name = event.target.dataset.checksAll;
  for (const box of name ? event.target.form.querySelectorAll(`[name="${name}"]:enabled`) : []) box.checked = event.target.checked;
  if (event.target.closest("form[data-submits-on-change]")) event.target.form.requestSubmit();
});

// A double click sends a form once.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || form.hasAttribute("hx-post")) return;
  if (Date.now() - form.dataset.sent < 1500) event.preventDefault();
  else form.dataset.sent = Date.now();
});

// A line chart reads out the figures nearest the pointer, a finger or the arrow keys.
function readChart(chart, x) {
  chart.readings ??= JSON.parse(chart.dataset.readings);
  chart.readings.forEach((marks, n) => {
    if (!marks.length) return;
    const [cx, cy, label] = marks.reduce((best, mark) => (Math.abs(mark[0] - x) < Math.abs(best[0] - x) ? mark : best));
    const cursor = chart.querySelectorAll(".series")[n].querySelector(".cursor");
    for (const [name, value] of Object.entries({ cx, cy, r: 4.5 })) cursor.setAttribute(name, value);
    chart.parentElement.querySelectorAll(".reading b")[n].textContent = label;
  });
  chart.at = x;
}

for (const type of ["pointermove", "pointerdown"]) {
  document.addEventListener(type, (event) => {
    const chart = event.target.closest?.("[data-readings]");
    if (chart) readChart(chart, new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse()).x);
  });
}

document.addEventListener("keydown", (event) => {
  const chart = event.target.closest?.("[data-readings]"), back = event.key === "ArrowLeft";
  if (!chart || !(back || event.key === "ArrowRight")) return;
  const places = JSON.parse(chart.dataset.readings).flat().map(([x]) => x), at = chart.at ?? Infinity;
  const beyond = places.filter((x) => (back ? x < at : x > at));
  readChart(chart, beyond.length ? Math[back ? "max" : "min"](...beyond) : Math[back ? "min" : "max"](...places));
  event.preventDefault();
});
