// Meshes, results and comparisons as things to look at.

import type { SavedComparison } from "../../analysis/comparison-folder.ts";
import { InputError } from "../../base/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundsOf } from "../../mesh/vector.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import type { Frame, Result } from "../../results/result.ts";
import type { Chart, Geometry, Source } from "../source.ts";
import type { Recipe } from "./quantities.ts";
import { CELL_SIZE, recipesFor } from "./quantities.ts";

export interface SourceOptions {
  readonly title?: string;
  /** Gives the Mach number and the temperature. */
  readonly eos?: EquationOfState;
  readonly charts?: readonly Chart[];
}

type Compute = (pane: number, frame: number, recipe: Recipe) => Float64Array;

function geometryOf({ dimension, axes, corners: { faceSide: _, ...corners }, faces, patches }: Mesh): Geometry {
  return {
    ...corners,
    dimension,
    axes,
    boundaryCell: faces.owner.subarray(faces.interiorCount),
    patches: patches.map(({ name, start, count }) => ({ name, start: start - faces.interiorCount, count })),
  };
}

function sourceOf(
  results: readonly Result[],
  recipes: readonly Recipe[],
  compute: Compute,
  options: SourceOptions,
): Source {
  const [first] = results;
  const { title = first.name, charts = [] } = options;
  if (recipes.length === 0) throw new InputError(`${title}: it has no scalar or vector field to draw`);
  const geometries = new Map(results.map(({ mesh }) => [mesh, geometryOf(mesh)]));
  const dimension = Math.max(...results.map(({ mesh }) => mesh.dimension));
  const boxes = results.flatMap(({ mesh }) => (mesh.dimension === dimension ? boundsOf(mesh.corners.points) : []));
  return {
    catalogue: {
      title,
      panes: results.map(({ name, mesh }, pane) => ({
        title: name,
        cells: mesh.cells.count,
        isDifference: pane === 2,
      })),
      times: first.times,
      quantities: recipes.map(({ name, label, signed }) => ({ name, label, signed })),
      charts,
      bounds: boundsOf(Float64Array.from(boxes.flatMap(({ min, max }) => [...min, ...max]))),
    },
    geometries: results.map(({ mesh }) => geometries.get(mesh) as Geometry),
    values: async (pane, frame, quantity) =>
      compute(pane, frame, recipes.find(({ name }) => name === quantity) as Recipe),
  };
}

/** Keeps the frame read last, and requires of every frame the fields of that one. */
function memoized(result: Result): Result {
  let index = result.times.length - 1;
  let fields = result.frame(index);
  const expected = Array.from(fields, ([name, { values }]) => ({ name, length: values.length }));
  const frame = (wanted: number): Frame => {
    if (wanted !== index) [index, fields] = [wanted, result.frame(wanted)];
    const lacking = expected.find(({ name, length }) => fields.get(name)?.values.length !== length);
    if (!lacking) return fields;
    throw new InputError(`${result.name}: frame ${wanted} lacks the field "${lacking.name}" of the last frame`);
  };
  return { ...result, frame };
}

const recipesOf = (result: Result, eos?: EquationOfState): Recipe[] =>
  recipesFor(result.frame(result.times.length - 1), result.mesh, eos);

export function meshSource(mesh: Mesh, title: string = ""): Source {
  const bare: Result = { name: title, mesh, times: [], frame: () => new Map() };
  return sourceOf([bare], [CELL_SIZE], (_, frame, recipe) => recipe.compute(bare.frame(frame), mesh), {});
}

export function resultSource(result: Result, options: SourceOptions = {}): Source {
  const kept = memoized(result);
  const compute: Compute = (_, frame, recipe) => recipe.compute(kept.frame(frame), kept.mesh);
  return sourceOf([kept], recipesOf(kept, options.eos), compute, options);
}

const subtract = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value - b[i]);

/** A quantity of A less that of B, whose fields on A's mesh are those of A less their differences. */
function differenceOf(recipe: Recipe, mesh: Mesh, a: Frame, differences: Frame): Float64Array {
  if (recipe.isLinear) return recipe.compute(differences, mesh);
  const b = new Map(a);
  for (const [name, field] of a) {
    const difference = differences.get(name);
    if (difference) b.set(name, { ...field, values: subtract(field.values, difference.values) });
  }
  return subtract(recipe.compute(a, mesh), recipe.compute(b, mesh));
}

export function comparisonSource(comparison: SavedComparison, options: SourceOptions = {}): Source {
  const results = [
    { ...comparison.a, name: `A: ${comparison.a.name}` },
    { ...comparison.b, name: `B: ${comparison.b.name}` },
    { ...comparison.difference, name: "A − B" },
  ].map(memoized);
  const [a, , difference] = results;
  const offered = results.map((result) => recipesOf(result, options.eos));
  const recipes = offered[0].filter(({ name }) => offered.every((list) => list.some((other) => other.name === name)));
  const compute: Compute = (pane, frame, { name }) => {
    // One side may store what the other derives.
    const [result, own] = [results[pane], offered[pane].find((recipe) => recipe.name === name) as Recipe];
    if (result !== difference) return own.compute(result.frame(frame), result.mesh);
    return differenceOf(own, a.mesh, a.frame(frame), difference.frame(frame));
  };
  return sourceOf(results, recipes, compute, { title: "", ...options });
}
