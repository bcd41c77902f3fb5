// Each slider borrows the pictures beside it, so that the file holds them once.
for (const wipe of document.querySelectorAll(".wipe")) {
  const [left, right] = wipe.querySelectorAll("img");
  left.src = wipe.parentElement.querySelector(".reference").src;
  right.src = wipe.parentElement.querySelector(".result").src;

  const slider = wipe.querySelector("input");
  const follow = () => wipe.style.setProperty("--split", `${slider.value}%`);
  slider.addEventListener("input", follow);
  follow();
  wipe.hidden = false;
}
