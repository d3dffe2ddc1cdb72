// Moves the progress bar. Without scripts, the page reloads itself instead.
const panel = document.querySelector("[data-progress]");

async function update() {
  try {
    const response = await fetch(panel.dataset.progress);
    if (response.redirected || response.status === 404) return location.reload();
    const { finished, done, total, text } = await response.json();
    if (finished) return location.reload();
    const bar = panel.querySelector("progress");
    if (total) Object.assign(bar, { max: total, value: done });
    else bar.removeAttribute("value");
    panel.querySelector("[role=status]").textContent = text;
  } catch {
    // The server may be restarting. The job carries on, so keep asking.
  }
  setTimeout(update, 700);
}

setTimeout(update, 400);
