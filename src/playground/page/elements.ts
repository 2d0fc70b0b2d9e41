import { printable } from "../../common/text.ts";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** The page makes all its elements here and parses no markup, so text from a module stays text. */
export function element(tag: string, className: string, ...children: readonly (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  for (const child of children) made.append(typeof child === "string" ? printable(child) : child);
  return made;
}

export function fillSelect(select: HTMLSelectElement, labels: readonly string[], selected = 0): void {
  select.replaceChildren();
  for (const label of labels) select.append(element("option", "", label));
  select.selectedIndex = selected;
}
