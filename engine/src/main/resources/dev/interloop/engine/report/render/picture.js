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

// The innermost track beside a box that no other arrow uses over the same stretch.
function track(used, edge, side, from, to) {
  const [top, bottom] = [Math.min(from, to), Math.max(from, to)];
  const isFree = (x) => used.every((other) => Math.abs(other.x - x) >= 3 || other.bottom < top || bottom < other.top);
  const tracks = [11, 15, 19, 23].map((distance) => edge + side * distance);
  const x = tracks.find(isFree) ?? tracks.at(-1);
  used.push({ x, top, bottom });
  return x;
}

// An arrow crosses lanes at the height of its source, where they are empty, and then runs down beside its target.
function arrow(used, source, target, kind, minor) {
  const from = bounds(source);
  const to = bounds(target);
  const sameLane = from.left < to.right && to.left < from.right;
  const side = sameLane ? (kind === "post" ? -1 : 1) : Math.sign(from.left - to.left);
  const start = side > 0 === sameLane ? from.right : from.left;
  const end = side > 0 ? to.right : to.left;
  const x = track(used, end, side, from.y, to.y);
  const bend = 4 * Math.sign(to.y - from.y);
  const base = end + 6 * side;
  const route =
    `M${start} ${from.y}H${x - 4 * Math.sign(x - start)}Q${x} ${from.y} ${x} ${from.y + bend}` +
    `V${to.y - bend}Q${x} ${to.y} ${x - 4 * side} ${to.y}H${base}`;
  const group = shape("g", "class", minor ? `${kind} minor` : kind);
  group.append(shape("path", "d", route));
  group.append(shape("polygon", "points", `${end},${to.y} ${base},${to.y - 3.5} ${base},${to.y + 3.5}`));
  return group;
}

function draw() {
  const used = [];
  const drawn = [];
  for (const handler of chart.querySelectorAll(".handler")) {
    const post = document.getElementById(handler.dataset.post);
    if (post) drawn.push(arrow(used, visible(post), handler, "post", post.parentElement.matches(".fold")));
  }
  for (const first of chart.querySelectorAll("[data-before]")) {
    for (const id of first.dataset.before.split(" ")) {
      const second = document.getElementById(id);
      if (second) drawn.push(arrow(used, visible(first), visible(second), "race", !second.matches(".cause")));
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
