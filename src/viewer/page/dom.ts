// Elements are built, never parsed from text, so a name in a result cannot become markup.

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flatMap((child) => child || []));
  return made;
}

/** An element, and how to make it show the present state. */
export interface Widget {
  readonly node: HTMLElement;
  refresh(): void;
}

export function group(node: HTMLElement, ...members: (Widget | false)[]): Widget {
  const present = members.flatMap((member) => member || []);
  node.append(...present.map((member) => member.node));
  return {
    node,
    refresh: () => {
      for (const member of present) member.refresh();
    },
  };
}

export function button(label: string, onclick: () => void): Widget {
  return { node: element("button", { type: "button", onclick }, label), refresh: () => {} };
}

export function checkbox(label: string, get: () => boolean, set: (on: boolean) => void, swatch?: string): Widget {
  const input = element("input", { type: "checkbox", onchange: () => set(input.checked) });
  if (swatch) input.style.accentColor = swatch;
  return {
    node: element("label", { className: "check" }, input, element("span", {}, label)),
    refresh: () => {
      input.checked = get();
    },
  };
}

export interface Choice<T> {
  readonly value: T;
  readonly label: string;
}

export function select<T>(name: string, choices: readonly Choice<T>[], get: () => T, set: (value: T) => void): Widget {
  const options = choices.map(({ label }) => element("option", {}, label));
  const node = element(
    "select",
    { ariaLabel: name, onchange: () => set(choices[node.selectedIndex].value) },
    ...options,
  );
  return {
    node,
    refresh: () => {
      node.selectedIndex = choices.findIndex(({ value }) => value === get());
    },
  };
}

/** Over whole numbers from 0. */
export function slider(name: string, last: () => number, get: () => number, set: (value: number) => void): Widget {
  const node = element("input", { type: "range", ariaLabel: name, oninput: () => set(node.valueAsNumber) });
  return { node, refresh: () => Object.assign(node, { max: `${last()}`, value: `${get()}` }) };
}

export function caption(className: string, text: () => string): Widget {
  const node = element("span", { className });
  return { node, refresh: () => node.replaceChildren(text()) };
}
