import type { Mesh, Point } from "../mesh/mesh.ts";
import type { Bounds } from "../mesh/vector.ts";
import { boundsOf, pointAt } from "../mesh/vector.ts";
import { counted, showNumber, withContext } from "../mesh/wording.ts";
import type { CellField, Frame, Result } from "../results/result.ts";
import { type Norms, norms } from "../simulation/norms.ts";
import { extractField, type FieldSource, fieldsUsedBy } from "./naming.ts";
import { overlay, type ProfileOptions } from "./overlay.ts";
import { type PairingOptions, pairFields, pairFrames } from "./pairing.ts";

/** Below this, more is left out than two meshes of one curved boundary would explain. */
const GOOD_COVERAGE = 0.95;
const ROUND_OFF = 1e-12;

export interface Difference extends Norms {
  /** `l1` over the mean size of the field on both sides. */
  readonly relative: number;
  /** `l1` over the mean distance of the field from its own mean, on both sides. A constant offset does not hide it. */
  readonly relativeToVariation: number;
  /** Where the difference is largest. */
  readonly at: Point;
  /** The covered cells in which either side is not finite. The norms leave them out. */
  readonly invalid: number;
}

export interface Side {
  readonly name: string;
  readonly dimension: number;
  readonly cells: number;
  readonly bounds: Bounds;
  /** The fraction of its domain that was compared. */
  readonly coverage: number;
  /** What each compared field is called on this side. */
  readonly sources: Readonly<Record<string, FieldSource>>;
  /** Its fields that were not compared. */
  readonly leftOut: readonly string[];
}

export type Differences = Readonly<Record<string, Difference>>;

export interface Comparison {
  readonly a: Side;
  readonly b: Side;
  /** The last time compared, and the differences then. */
  readonly time: number;
  readonly fields: Differences;
  readonly frames: readonly { readonly time: number; readonly fields: Differences }[];
  readonly notes: readonly string[];
}

/** Fields with their mesh. */
export interface Snapshot {
  readonly mesh: Mesh;
  readonly fields: Frame;
}

/** The compared fields at one time. A side of lower dimension is spread over the other's mesh. */
export type ComparedFrame = Readonly<Record<"a" | "b" | "difference", Snapshot>>;

export interface CompareOptions extends PairingOptions, ProfileOptions {
  readonly onFrame?: (time: number, frame: ComparedFrame) => void;
}

function sizeAt({ components, values }: CellField, cell: number): number {
  if (components === 1) return Math.abs(values[cell]);
  return Math.sqrt(values[3 * cell] ** 2 + values[3 * cell + 1] ** 2 + values[3 * cell + 2] ** 2);
}

function variationOf({ components, values }: CellField, weights: Float64Array): number {
  const [mean, total] = [new Float64Array(3), weights.reduce((a, b) => a + b, 0)];
  weights.forEach((weight, cell) => {
    for (let c = 0; c < components && weight > 0; c++) mean[c] += (weight / total) * values[components * cell + c];
  });
  const departure = { components, values: values.map((value, i) => value - mean[i % components]) };
  return norms(weights, (cell) => (weights[cell] > 0 ? sizeAt(departure, cell) : 0)).l1;
}

function measure(a: CellField, b: CellField, gap: CellField, weights: Float64Array, mesh: Mesh): Difference {
  const sizes = weights.map((_, cell) => sizeAt(gap, cell));
  const valid = weights.map((weight, cell) => (Number.isFinite(sizes[cell]) ? weight : 0));
  const { l1, l2, max } = norms(valid, (cell) => (valid[cell] > 0 ? sizes[cell] : 0));
  const scale = norms(valid, (cell) => (valid[cell] > 0 ? (sizeAt(a, cell) + sizeAt(b, cell)) / 2 : 0)).l1;
  const at = pointAt(mesh.cells.centroid, Math.max(sizes.indexOf(max), 0));
  const invalid = weights.reduce((count, weight, cell) => count + Number(weight > valid[cell]), 0);
  // Of a uniform field, round-off is not variation.
  const variation = Math.max((variationOf(a, valid) + variationOf(b, valid)) / 2, ROUND_OFF * scale);
  return { l1, l2, max, relative: l1 && l1 / scale, relativeToVariation: l1 && l1 / variation, at, invalid };
}

function warningsOf({ a, b, frames }: Omit<Comparison, "notes">): string[] {
  const partial = [a, b].filter(({ coverage }) => coverage < GOOD_COVERAGE);
  const notes = partial.map(({ name, coverage }) => `only ${showNumber(100 * coverage, 3)} % of ${name} was compared`);
  for (const name of Object.keys(a.sources)) {
    const first = frames.find(({ fields }) => fields[name].invalid > 0);
    if (first)
      notes.push(
        `${name} is not finite in ${counted(first.fields[name].invalid, "cell")} at t = ${showNumber(first.time)}`,
      );
  }
  return notes;
}

/**
 * The differences A minus B in every field and at every time that both have. They are taken at the centroids of A,
 * or of B if it has more dimensions, and weighted by volume.
 */
export function compareResults(a: Result, b: Result, options: CompareOptions = {}): Comparison {
  const { frames: framePairs, notes } = pairFrames(a, b, options);
  const [base, other] = b.mesh.dimension > a.mesh.dimension ? (["b", "a"] as const) : (["a", "b"] as const);
  const results = { a, b };
  const { mesh } = results[base];
  let stored = { a: a.frame(framePairs[0].a), b: b.frame(framePairs[0].b) };
  const pairs = pairFields([a, stored.a], [b, stored.b], options);
  const { weights, coverage, interpolate } = overlay(results[base], results[other], options);

  const frames = framePairs.map(({ time, ...indices }, i) => {
    if (i > 0) stored = { a: a.frame(indices.a), b: b.frame(indices.b) };
    const own = (side: "a" | "b"): Snapshot => {
      const { mesh } = results[side];
      const fields = pairs.map((pair) => [pair.name, extractField(stored[side], pair[side], mesh.axes)] as const);
      return { mesh, fields: new Map(fields) };
    };
    const shown = { a: withContext(a.name, () => own("a")), b: withContext(b.name, () => own("b")) };
    const interpolated = {
      mesh,
      fields: new Map(Array.from(shown[other].fields, ([name, field]) => [name, interpolate(field)])),
    };
    const onBase = { ...shown, [other]: interpolated };
    const gaps = new Map<string, CellField>();
    const differences = pairs.map(({ name }) => {
      const [ofA, ofB] = [onBase.a, onBase.b].map(({ fields }) => fields.get(name) as CellField);
      const gap = { components: ofA.components, values: ofA.values.map((value, k) => value - ofB.values[k]) };
      gaps.set(name, gap);
      return [name, measure(ofA, ofB, gap, weights, mesh)] as const;
    });
    options.onFrame?.(time, {
      ...(a.mesh.dimension === b.mesh.dimension ? shown : onBase),
      difference: { mesh, fields: gaps },
    });
    return { time, fields: Object.fromEntries(differences) };
  });

  const leftOut = (side: "a" | "b"): string[] => {
    const used = new Set(pairs.flatMap((pair) => fieldsUsedBy(stored[side], pair[side])));
    return [...stored[side].keys()].filter((name) => !used.has(name));
  };
  const describe = (side: "a" | "b"): Side => ({
    name: results[side].name,
    dimension: results[side].mesh.dimension,
    cells: results[side].mesh.cells.count,
    bounds: boundsOf(results[side].mesh.corners.points),
    coverage: side === base ? coverage.base : coverage.other,
    sources: Object.fromEntries(pairs.map((pair) => [pair.name, pair[side]])),
    leftOut: leftOut(side),
  });
  const found = { a: describe("a"), b: describe("b"), ...frames[frames.length - 1], frames };
  const ofFiles = [a, b].flatMap(({ name, notes = [] }) => notes.map((note) => `${name}: ${note}`));
  return { ...found, notes: [...ofFiles, ...notes, ...warningsOf(found)] };
}
