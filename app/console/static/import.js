// Shows an import's preview in place. Files are sent once; the server keeps them for a while.

const form = document.querySelector("[data-upload]");
const input = form.elements.files;
const zone = input.closest(".drop");
const report = form.querySelector("#report");
const status = form.querySelector("[role=status]");
let filesAreNew = false;
let latest;

async function fetchPreview() {
  const body = new FormData(form);
  if (!filesAreNew) body.delete("files");
  const response = await fetch(form.action, { method: "POST", body });
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

async function preview({ target } = {}) {
  filesAreNew ||= target === input;
  if (!input.files.length && !form.elements.upload) return;
  const request = (latest = Symbol());
  const answered = fetchPreview().catch(() => null);
  status.textContent = "Reading your files…";
  // What is shown no longer holds, so it must not be confirmed.
  report.querySelector("[name=confirm]")?.setAttribute("disabled", "");
  const page = await answered;
  if (request !== latest) return;
  status.textContent = page ? "" : "The files could not be sent. Choose them again.";
  if (!page) return;
  const refusal = page.querySelector("[role=alert]");
  const answer = page.querySelector("#report")?.children ?? (refusal && [refusal]);
  if (!answer) return location.reload(); // The session has ended.

  const menu = report.contains(document.activeElement) && document.activeElement.id;
  // A menu's choice has become a line of an option.
  if (report.querySelector("[name=choice] :checked:not([value=''])")) {
    for (const lines of page.querySelectorAll("[data-upload] textarea")) {
      form.elements[lines.name].value = lines.value;
    }
  }
  report.replaceChildren(...answer);
  filesAreNew = !form.elements.upload;
  if (menu) document.getElementById(menu)?.focus();
  else if (!target || target === input) report.focus();
}

form.addEventListener("change", preview);
form.addEventListener("submit", (event) => {
  if (event.submitter?.name === "confirm") {
    input.disabled = !filesAreNew;
    return;
  }
  event.preventDefault();
  form.ariaBusy = null;
  preview();
});
addEventListener("pageshow", () => (input.disabled = false));

zone.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
zone.addEventListener("dragleave", () => zone.classList.remove("over"));
zone.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  const files = [...input.files, ...event.dataTransfer.files];
  const chosen = new DataTransfer();
  new Map(files.map((file) => [file.name, file])).forEach((file) => chosen.items.add(file));
  input.files = chosen.files;
  preview({ target: input });
});
