import { grouped } from "../../../common/text.ts";
import type { Flame } from "../profile/index.ts";
import { markup, type Html } from "./html.ts";

/** Bars below this share of the whole are left out. Their gas is still in the width of their callers. */
const THINNEST = 1 / 20_000;
const LONGEST_LABEL = 300;
const KEYS = { entrypoint: "entrypoint", function: "Wasm function", import: "host function", chain: "other charges" };

/** It reads nothing but the page, so no text from a module is ever inside it. */
export const FLAME_SCRIPT = `
const graph = document.getElementById("graph");
graph?.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  for (const node of graph.querySelectorAll(".flame")) {
    const isAbove = node.contains(target);
    node.classList.toggle("zoomed", isAbove);
    node.hidden = !isAbove && !target.parentNode.contains(node);
  }
});
for (const type of ["mouseover", "focusin"]) {
  graph?.addEventListener(type, ({ target }) => target.title && (document.getElementById("pointed").textContent = target.title));
}
`;

export function flameGraph(root: Flame): Html {
  if (root.gas === 0) return markup`<p class="label">No gas was used.</p>`;
  const keys = Object.entries(KEYS).map(([kind, label]) => markup`<i class="key ${kind}"></i>${label}`);
  return markup`<p class="label">Width is gas, and callees hang below their callers. Click a bar to zoom.${keys}</p>
<div id="graph">${bar(root, root.gas, root.gas)}</div><p id="pointed" class="label"></p>`;
}

function bar({ kind, name, gas, children }: Flame, parentGas: number, allGas: number): Html {
  const own = children.reduce((left, child) => left - child.gas, gas);
  const label = name.slice(0, LONGEST_LABEL);
  const title = `${label}: ${grouped(gas)} gas (${((100 * gas) / allGas).toFixed(2)}%), ${grouped(own)} of its own`;
  const below = children.filter((child) => child.gas >= allGas * THINNEST).map((child) => bar(child, gas, allGas));
  const width = ((100 * gas) / parentGas).toFixed(4);
  return markup`<div class="flame" style="width:${width}%"><button class="${kind}" title="${title}">${label}</button><div>${below}</div></div>`;
}
