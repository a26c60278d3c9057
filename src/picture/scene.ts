import { COLOUR_MAPS, type ColourScale, colourScale } from "./colours.ts";
import { type Geometry, type Pane, type Quantity, type Range, rangeOf, type Source, velocityName } from "./source.ts";
import type { View } from "./view.ts";

export interface ShownField {
  readonly values: Float64Array;
  /** Of these values alone. */
  readonly range: Range;
  readonly scale: ColourScale;
}

export interface Layer extends Pane {
  readonly geometry: Geometry;
  readonly field?: ShownField;
  /** By axis, if arrows are wanted. */
  readonly velocity?: readonly (Float64Array | undefined)[];
}

/** A view with all the data that it needs, ready to draw. */
export interface Scene {
  readonly view: View;
  readonly title: string;
  readonly time?: number;
  readonly quantity?: Quantity;
  readonly layers: readonly Layer[];
}

const aboutZero = ([low, high]: Range): Range => [-Math.max(-low, high), Math.max(-low, high)];

/** Results share one scale, so that equal colours mean equal values. A difference has its own, about zero. */
async function loadFields(source: Source, view: View, { name, signed }: Quantity): Promise<ShownField[]> {
  const { panes } = source.catalogue;
  const values = await Promise.all(panes.map((_, pane) => source.values(pane, view.frame, name)));
  const ranges = values.map((ofPane) => rangeOf(ofPane));
  const map = view.colours ?? (signed ? "blue-red" : "viridis");
  const { diverging } = COLOUR_MAPS[map];
  const whole = rangeOf(...ranges.filter((_, pane) => !panes[pane].isDifference));
  const shared = colourScale(map, view.range ?? (signed && diverging ? aboutZero(whole) : whole));
  return ranges.map((range, pane) => ({
    values: values[pane],
    range,
    scale: panes[pane].isDifference ? colourScale(diverging ? map : "blue-red", aboutZero(range)) : shared,
  }));
}

function loadVelocity(source: Source, pane: number, frame: number): Promise<Layer["velocity"]> {
  const names = ([0, 1, 2] as const).map(velocityName);
  const has = (wanted: string): boolean => source.catalogue.quantities.some(({ name }) => name === wanted);
  return Promise.all(names.map((name) => (has(name) ? source.values(pane, frame, name) : undefined)));
}

export async function loadScene(source: Source, view: View): Promise<Scene> {
  const { title, times, quantities, panes } = source.catalogue;
  const quantity = quantities.find(({ name }) => name === view.field);
  const fields = quantity && (await loadFields(source, view, quantity));
  const layers = panes.map(async (pane, index) => ({
    ...pane,
    geometry: source.geometries[index],
    field: fields?.[index],
    velocity: view.arrows ? await loadVelocity(source, index, view.frame) : undefined,
  }));
  return { view, title, time: times[view.frame], quantity, layers: await Promise.all(layers) };
}
