// The page can be read without this. It adds the filter and the keys.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const filter = document.getElementById("filter");
const files = all(".file");
const searchText = (file) => all(".name, .findings", file).map((part) => part.textContent).join(" ").toLowerCase();

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const file of files) {
    const text = searchText(file);
    file.hidden = !words.every((word) => text.includes(word));
  }
  for (const group of all(".group")) group.hidden = !group.querySelector(".file:not([hidden])");
  const count = files.filter((file) => !file.hidden).length;
  document.getElementById("matches").value = words.length ? `${count} of ${files.length}` : "";
}

function show(place) {
  if (place.closest("[hidden]")) {
    filter.value = "";
    applyFilter();
  }
  place.closest(".file")?.setAttribute("open", "");
  place.focus({ preventScroll: true });
  (place.matches("summary") ? place.parentElement : place).scrollIntoView();
}

// Goes to the next or the previous of these places, from the one that has the focus.
function step(selector, direction) {
  const here = document.activeElement;
  const places = all(`.file:not([hidden]) ${selector}`);
  const lies = (side) => (place) => here.compareDocumentPosition(place) & side;
  const next = direction > 0
    ? places.find(lies(Node.DOCUMENT_POSITION_FOLLOWING))
    : places.findLast(lies(Node.DOCUMENT_POSITION_PRECEDING));
  if (!next) return;
  const left = here.closest(".file");
  if (left && !left.contains(next)) left.open = false;
  show(next);
}

const keys = {
  "/": () => filter.focus(),
  j: () => step("summary", 1),
  k: () => step("summary", -1),
  n: () => step("tr[id]", 1),
  p: () => step("tr[id]", -1),
};

function followLink() {
  const place = document.getElementById(location.hash.slice(1));
  if (place) show(place);
}

document.addEventListener("keydown", (event) => {
  const action = event.target === filter ? { Enter: keys.j, Escape: () => filter.blur() }[event.key] : keys[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
filter.addEventListener("input", applyFilter);
window.addEventListener("hashchange", followLink);
document.getElementById("tools").hidden = false;
followLink();
