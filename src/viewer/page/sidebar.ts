import { COLOUR_MAPS, type ColourMapName, categoryColour } from "../../picture/colours.ts";
import { formatWithin } from "../../picture/numbers.ts";
import { AXIS_NAMES, type Range } from "../../picture/source.ts";
import { homeCamera, leading, middleLine, middlePlane, SOLID_STYLES, type View } from "../../picture/view.ts";
import { button, type Choice, caption, checkbox, element, group, select, slider, type Widget } from "./dom.ts";
import { resetCamera } from "./gestures.ts";
import type { Store } from "./store.ts";

const SLICE_STEPS = 400;

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);

const section = (title: string, ...members: (Widget | false)[]): Widget =>
  group(element("section", {}, element("h2", {}, title)), ...members);

const row = (...members: Widget[]): Widget => group(element("div", { className: "row" }), ...members);

function chooser<Key extends keyof View>(store: Store, key: Key, name: string, choices: Choice<View[Key]>[]): Widget {
  // A range that was fixed for one field would not suit the next.
  const reset = key === "field" ? { range: undefined } : {};
  return select(
    name,
    choices,
    () => store.view[key],
    (value) => store.update({ ...reset, [key]: value }),
  );
}

function toggle(store: Store, key: "edges" | "arrows" | "smooth" | "boundaries", label: string): Widget {
  return checkbox(
    label,
    () => store.view[key],
    (on) => store.update({ [key]: on }),
  );
}

const shownRange = ({ scene }: Store): Range | undefined => scene?.layers[0].field?.scale.range;

/** One end of the colour bar. Typing in it fixes the range. */
function limit(store: Store, end: 0 | 1): Widget {
  const node = element("input", { type: "text", ariaLabel: end ? "Maximum" : "Minimum", spellcheck: false });
  const show = (): void => {
    const range = shownRange(store);
    node.value = range ? formatWithin(range[end], (range[1] - range[0]) / 500) : "";
  };
  node.onchange = (): void => {
    const [low, high] = shownRange(store)?.with(end, Number.parseFloat(node.value.replaceAll("−", "-"))) ?? [];
    if (low < high && Number.isFinite(high - low)) store.update({ range: [low, high] });
    else show();
  };
  return { node, refresh: () => document.activeElement === node || show() };
}

function fieldSection(store: Store, dimension: number): Widget {
  const fields = store.source.catalogue.quantities.map(({ name, label }) => ({ value: name, label }));
  const maps = (Object.keys(COLOUR_MAPS) as ColourMapName[]).map((value) => ({ value, label: capitalised(value) }));
  const fix = (on: boolean): Promise<void> => store.update({ range: on ? shownRange(store) : undefined });
  if (dimension === 1) return section("Field", chooser(store, "field", "Field", fields));
  return section(
    "Field",
    chooser(store, "field", "Field", [...fields, { value: undefined, label: "None" }]),
    chooser(store, "colours", "Colours", [{ value: undefined, label: "Automatic colours" }, ...maps]),
    row(limit(store, 0), limit(store, 1)),
    checkbox("Keep this range", () => store.view.range !== undefined, fix),
  );
}

function showSection(store: Store, dimension: number): Widget {
  const hasVelocity = store.source.catalogue.quantities.some(({ name }) => name === "speed");
  const cut = (on: boolean): Promise<void> =>
    store.update({ line: on ? middleLine(store.source, store.view.slice) : undefined });
  return section(
    "Show",
    toggle(store, "edges", dimension === 1 ? "Cells" : "Mesh edges"),
    dimension > 1 && hasVelocity && toggle(store, "arrows", "Velocity arrows"),
    dimension > 1 && toggle(store, "smooth", "Smooth colours"),
    dimension > 1 && checkbox("Line cut", () => store.view.line !== undefined, cut),
    toggle(store, "boundaries", "Boundary names"),
  );
}

function sliceSection(store: Store): Widget {
  const { bounds } = store.source.catalogue;
  const span = (): Range => [bounds.min[store.view.slice.axis], bounds.max[store.view.slice.axis]];
  const length = (): number => span()[1] - span()[0];
  const opened = (): View["solid"] => (store.view.solid === "surface" ? "cutaway" : store.view.solid);
  const axes = ([0, 1, 2] as const).map((value) => ({ value, label: `Across ${AXIS_NAMES[value]}` }));
  const turn = (axis: (typeof axes)[number]["value"]): void => {
    const slice = middlePlane(bounds, axis);
    const line = store.view.line && middleLine(store.source, slice);
    store.update({ slice, line, solid: opened(), camera: homeCamera(store.source, slice) });
  };
  const move = (step: number): void => {
    const position = span()[0] + (length() * step) / SLICE_STEPS;
    store.update({ slice: { ...store.view.slice, position }, solid: opened() });
  };
  const step = (): number => ((store.view.slice.position - span()[0]) / length()) * SLICE_STEPS;
  return section(
    "Slice",
    row(
      chooser(
        store,
        "solid",
        "Style",
        SOLID_STYLES.map((value) => ({ value, label: capitalised(value) })),
      ),
      select("Slice axis", axes, () => store.view.slice.axis, turn),
    ),
    row(
      slider("Slice position", () => SLICE_STEPS, step, move),
      caption("position", () => formatWithin(store.view.slice.position, length() / SLICE_STEPS)),
    ),
  );
}

function boundarySection(store: Store): Widget {
  const colours = new Map<string, string>();
  for (const { patches } of store.source.geometries) {
    for (const [patch, { name }] of patches.entries()) colours.set(name, colours.get(name) ?? categoryColour(patch));
  }
  const boxes = Array.from(colours, ([name, colour]) => {
    const others = (): string[] => store.view.hidden.filter((other) => other !== name);
    const show = (on: boolean): Promise<void> => store.update({ hidden: on ? others() : [...others(), name] });
    return checkbox(name, () => !store.view.hidden.includes(name), show, colour);
  });
  return section("Boundaries", group(element("div", { className: "list" }), ...boxes));
}

function savePicture({ source, view }: Store): void {
  const href = document.querySelector<HTMLCanvasElement>(".figure canvas")?.toDataURL();
  element("a", { href, download: `${source.catalogue.title}-${view.field ?? "mesh"}.png` }).click();
}

const HINTS = [
  "Drag to pan",
  "Drag to pan, shift-drag for a line cut",
  "Drag to orbit, right-drag to pan, shift-drag for a line cut",
];

export function sidebar(store: Store, plotChooser: Widget): Widget {
  const { catalogue, geometries } = store.source;
  const { dimension } = leading(geometries);
  return group(
    element("aside", {}, element("h1", {}, "Poise", element("span", {}, catalogue.title))),
    fieldSection(store, dimension),
    showSection(store, dimension),
    dimension === 3 && sliceSection(store),
    catalogue.charts.length > 0 && section("Plot against time", plotChooser),
    boundarySection(store),
    group(
      element("footer"),
      row(
        button("Reset view", () => resetCamera(store)),
        button("Save PNG", () => savePicture(store)),
      ),
      caption("hint", () => `${HINTS[dimension - 1]}, scroll to zoom.`),
    ),
  );
}
