// Tabs and rows of the sheet editor. Figures are derived by the server, never here.
const form = document.getElementById("sheet-editor");
const tabs = [...form.querySelectorAll("[role=tab]")];
const panelOf = (tab) => document.getElementById(tab.getAttribute("aria-controls"));
const TYPING_PAUSE_MS = 250;
let unsaved = "unsaved" in form.dataset;

function openTab(chosen) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    panelOf(tab).hidden = tab !== chosen;
  }
  form.elements.tab.value = chosen.id.replace("tab-", "");
}

function reveal(field) {
  const tab = tabs.find((each) => panelOf(each).contains(field));
  if (tab) openTab(tab);
  field.closest("details")?.setAttribute("open", "");
  if (field.closest(".control")) document.getElementById("show-control").checked = true;
  field.scrollIntoView({ block: "center" });
  field.focus();
}

// The server reads rows in the order of their numbers, so those follow the page.
function renumber(list) {
  const prefix = list.dataset.rows;
  const pattern = new RegExp(`${prefix}-(\\d+|__prefix__)-`, "g");
  const rows = [...list.querySelectorAll(":scope > [data-row]")];
  rows.forEach((row, index) => {
    for (const element of row.querySelectorAll("*")) {
      for (const name of ["name", "id", "for", "aria-describedby", "data-derived"]) {
        const value = element.getAttribute(name);
        if (value) element.setAttribute(name, value.replace(pattern, `${prefix}-${index}-`));
      }
    }
  });
  form.elements[`${prefix}-TOTAL_FORMS`].value = rows.length;
}

function addRow(list, after) {
  const template = list.querySelector(":scope > template");
  const row = template.content.querySelector("[data-row]").cloneNode(true);
  if (after) after.after(row);
  else template.before(row);
  renumber(list);
  (row.querySelector(".bound input") ?? row.querySelector("input, select")).focus();
}

let timer;
let latest = 0;
function deriveSoon() {
  clearTimeout(timer);
  const request = ++latest;
  timer = setTimeout(async () => {
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(form.dataset.deriveUrl, { method: "POST", body });
    const cells = response.ok && !response.redirected ? await response.json() : {};
    if (request !== latest) return;
    for (const cell of form.querySelectorAll("[data-derived]")) {
      cell.textContent = cells[cell.dataset.derived] ?? "";
    }
  }, TYPING_PAUSE_MS);
}

form.addEventListener("click", ({ target }) => {
  if (target.matches("[role=tab]")) openTab(target);
  if (target.matches("[data-add]")) addRow(form.querySelector(`[data-rows="${target.dataset.add}"]`));
  if (target.matches("[data-insert]")) addRow(target.closest("[data-rows]"), target.closest("[data-row]"));
});

form.addEventListener("keydown", ({ target, key }) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!step || !tabs.includes(target)) return;
  const next = tabs.at((tabs.indexOf(target) + step) % tabs.length);
  openTab(next);
  next.focus();
});

form.addEventListener("input", ({ target }) => {
  if (!target.name) return;
  if (target.name.endsWith("-method")) target.closest("[data-method]").dataset.method = target.value;
  unsaved = true;
  deriveSoon();
});

form.addEventListener("submit", () => {
  unsaved = false;
});

window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#id_']");
  if (!link) return;
  event.preventDefault();
  reveal(document.getElementById(link.hash.slice(1)));
});

for (const tab of tabs) tab.classList.toggle("faulty", !!panelOf(tab).querySelector(".invalid"));
openTab(document.getElementById(`tab-${form.elements.tab.value || location.hash.slice(1)}`) ?? tabs[0]);
const firstFault = form.querySelector(".invalid :is(input, select, textarea)");
if (firstFault) reveal(firstFault);
