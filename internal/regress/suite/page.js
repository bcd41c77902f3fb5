const cases = [...document.querySelectorAll("main > details")];

// A slider borrows the pictures beside it, so that the file holds them once. It is made when its case is first
// opened, so that a closed case decodes no picture.
function addSlider(item) {
  const wipe = item.querySelector(".wipe[hidden]");
  if (!wipe || !item.open) return;
  const [left, right] = wipe.querySelectorAll("img");
  left.src = item.querySelector(".reference").src;
  right.src = item.querySelector(".result").src;

  const slider = wipe.querySelector("input");
  const follow = () => wipe.style.setProperty("--split", `${slider.value}%`);
  slider.addEventListener("input", follow);
  follow();
  wipe.hidden = false;
}
for (const item of cases) {
  item.addEventListener("toggle", () => addSlider(item));
  addSlider(item);
}

// A case is shown if its status is ticked and its text has every word of the search.
const search = document.getElementById("search");
const filters = [...document.querySelectorAll(".filters input")];
const texts = cases.map(item => [...item.querySelectorAll("h2, .message, .warning, .causes dd, .scene")].map(e => e.textContent).join("\n").toLowerCase());
function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  const statuses = filters.filter(box => box.checked).map(box => box.value);
  cases.forEach((item, i) => {
    item.hidden = !statuses.includes(item.className) || !words.every(word => texts[i].includes(word));
  });
  document.getElementById("shown").textContent = `${cases.filter(item => !item.hidden).length} of ${cases.length} shown`;
}
const controls = document.querySelector("search");
controls.addEventListener("input", filter);
controls.hidden = false;
filter();

// A link opens its case, even one that the filters have hidden.
function reveal() {
  const item = cases.find(item => item.matches(":target") || item.querySelector(".link").hash === location.hash);
  if (!item) return;
  if (item.hidden) {
    search.value = "";
    filters.forEach(box => box.checked = true);
    filter();
  }
  item.open = true;
  item.scrollIntoView();
}
addEventListener("hashchange", reveal);
reveal();

// A page that is served over plain HTTP has no navigator.clipboard, but can still copy a selection.
async function copy(button) {
  const code = button.parentElement.querySelector("code");
  let copied = true;
  try {
    await navigator.clipboard.writeText(code.textContent);
  } catch {
    getSelection().selectAllChildren(code);
    copied = document.execCommand("copy");
  }
  button.textContent = copied ? "Copied" : "Press Ctrl-C";
  setTimeout(() => button.textContent = "Copy", 2000);
}
for (const button of document.querySelectorAll(".copy")) {
  button.addEventListener("click", () => copy(button));
  button.hidden = false;
}
