// Draws the arrows, and draws them again whenever unfolding moves their ends.
"use strict";
const chart = document.getElementById("chart");
const arrows = document.getElementById("arrows");

// A step inside a closed fold is represented by that fold.
function visible(step) {
  return step.parentElement.closest("details:not([open])") ?? step;
}

function bounds(element) {
  const origin = chart.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  return { left: box.left - origin.left, right: box.right - origin.left, y: box.top - origin.top + 11 };
}

function shape(tag, attribute, value) {
  const element = document.createElementNS(arrows.namespaceURI, tag);
  element.setAttribute(attribute, value);
  return element;
}

// Within one lane, posts bend round to the left and races to the right.
function arrow(source, target, kind, minor) {
  const from = bounds(source);
  const to = bounds(target);
  const sameLane = from.left < to.right && to.left < from.right;
  const leaves = sameLane ? (kind === "post" ? -1 : 1) : Math.sign(to.left - from.left);
  const enters = sameLane ? leaves : -leaves;
  const x1 = leaves > 0 ? from.right : from.left;
  const x2 = enters > 0 ? to.right : to.left;
  const bend = sameLane ? 26 : Math.max(22, Math.abs(x2 - x1) / 2);
  const base = x2 + 7 * enters;
  const curve = `M${x1} ${from.y}C${x1 + bend * leaves} ${from.y} ${x2 + bend * enters} ${to.y} ${base} ${to.y}`;
  const group = shape("g", "class", minor ? `${kind} minor` : kind);
  group.append(shape("path", "d", curve));
  group.append(shape("polygon", "points", `${x2},${to.y} ${base},${to.y - 4} ${base},${to.y + 4}`));
  return group;
}

function draw() {
  const drawn = [];
  for (const handler of chart.querySelectorAll(".handler")) {
    const post = document.getElementById(handler.dataset.post);
    if (post) drawn.push(arrow(visible(post), handler, "post", post.parentElement.matches(".fold")));
  }
  for (const first of chart.querySelectorAll("[data-before]")) {
    for (const id of first.dataset.before.split(" ")) {
      const second = document.getElementById(id);
      if (second) drawn.push(arrow(visible(first), visible(second), "race", !second.matches(".cause")));
    }
  }
  arrows.replaceChildren(...drawn);
}

document.getElementById("unfold").addEventListener("click", ({ target }) => {
  const open = target.classList.toggle("open");
  for (const fold of chart.querySelectorAll(".fold")) fold.open = open;
  target.textContent = open ? "Fold all steps" : "Unfold all steps";
  draw();
});
new ResizeObserver(draw).observe(chart);
draw();
