// Turns a text field into a combobox that searches the server. The form then sends the id of
// what was chosen, or else what was typed, which the server resolves as it does without scripts.

const PAUSE_MILLISECONDS = 120;

let pickers = 0;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function offerMatches(input) {
  const sent = element("input", { type: "hidden", name: input.name, value: input.value });
  const list = element("ul", { id: `matches-${++pickers}`, role: "listbox", hidden: true });
  list.ariaLabel = "Matches";
  input.removeAttribute("name");
  input.value = input.dataset.label || input.value;
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
  input.setAttribute("aria-controls", list.id);
  input.after(sent, list);
  let matches = [];
  let active = -1;
  let timer, latest;

  function show(isOpen) {
    if (!isOpen) {
      latest = null;
      clearTimeout(timer);
      highlight(-1);
    }
    list.hidden = !isOpen;
    input.ariaExpanded = String(isOpen);
  }

  function highlight(index) {
    active = index;
    matches.forEach((_, at) => (list.children[at].ariaSelected = String(at === index)));
    if (index < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function choose(match) {
    sent.value = match.id;
    input.value = match.label;
    show(false);
    input.dispatchEvent(new CustomEvent("picked", { bubbles: true, detail: match }));
  }

  function option(match, index) {
    const properties = { id: `${list.id}-${index}`, role: "option", onclick: () => choose(match) };
    return element("li", properties, match.label, element("small", {}, match.detail));
  }

  async function search() {
    const request = (latest = Symbol());
    const query = new URLSearchParams({ search: input.value });
    const found = await fetch(`${input.dataset.picker}?${query}`)
      .then((response) => response.json())
      .catch(() => null);
    if (request !== latest || !found) return;
    matches = found;
    const nothing = element("li", { role: "option", ariaDisabled: "true" }, "Nothing matches");
    list.replaceChildren(...(found.length ? found.map(option) : [nothing]));
    highlight(-1);
    show(true);
  }

  input.addEventListener("input", () => {
    sent.value = input.value;
    highlight(-1);
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MILLISECONDS);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && list.hidden) search();
    else if (step) highlight(Math.min(Math.max(active + step, 0), matches.length - 1));
    else if (event.key === "Enter" && active >= 0) choose(matches[active]);
    else if (event.key === "Escape" && !list.hidden) show(false);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show(false));
  // The field keeps the focus, or the list would close before the click lands.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
