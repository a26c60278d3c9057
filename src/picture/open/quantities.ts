// The scalars that can be drawn from the fields of a frame.

import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { sampler } from "../../kernel/sample.ts";
import { Team } from "../../kernel/team.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import { BUILT_IN_FIELDS } from "../../physics/fields/registry.ts";
import type { CellField, Frame } from "../../results/result.ts";
import { AXIS_NAMES, type Quantity, rangeOf } from "../source.ts";
import { vorticityOf } from "./vorticity.ts";

export interface Recipe extends Quantity {
  /** If so, the recipe applied to a difference of frames gives the difference of the quantities. */
  readonly isLinear: boolean;
  compute(frame: Frame, mesh: Mesh): Float64Array;
}

const labelOf = (name: string): string => BUILT_IN_FIELDS.get(name)?.label ?? name;

const stored = (frame: Frame, name: string): Float64Array => (frame.get(name) as CellField).values;

function component(vectors: Float64Array, axis: number): Float64Array {
  return new Float64Array(vectors.length / 3).map((_, cell) => vectors[3 * cell + axis]);
}

function lengths(vectors: Float64Array): Float64Array {
  const squared = (i: number): number => vectors[i] * vectors[i];
  return new Float64Array(vectors.length / 3).map((_, c) =>
    Math.sqrt(squared(3 * c) + squared(3 * c + 1) + squared(3 * c + 2)),
  );
}

function scalarRecipe(name: string): Recipe {
  const [label, signed] = [labelOf(name), Boolean(BUILT_IN_FIELDS.get(name)?.isSigned)];
  return { name, label, signed, isLinear: true, compute: (frame) => stored(frame, name) };
}

function vectorRecipes(name: string, { axes }: Mesh): Recipe[] {
  const length = name === "u" ? { name: "speed", label: "Speed" } : { name, label: `|${name}|` };
  const parts = axes.map(
    (axis): Recipe => ({
      name: `${name}_${AXIS_NAMES[axis]}`,
      label: `${labelOf(name)} ${AXIS_NAMES[axis]}`,
      signed: true,
      isLinear: true,
      compute: (frame) => component(stored(frame, name), axis),
    }),
  );
  return [{ ...length, signed: false, isLinear: false, compute: (frame) => lengths(stored(frame, name)) }, ...parts];
}

/** In 2D it is positive for an anticlockwise turn as the mesh is drawn; in 3D it is the length of the curl. */
function vorticityRecipe({ dimension }: Mesh): Recipe {
  const isFlat = dimension === 2;
  const compute = (frame: Frame, mesh: Mesh): Float64Array => {
    const curl = vorticityOf(mesh, stored(frame, "u"));
    if (mesh.dimension !== 2) return lengths(curl);
    const across = 3 - mesh.axes[0] - mesh.axes[1];
    // With x to the right and z upwards, y points away from the eye.
    return component(curl, across).map((value) => (across === 1 ? -value : value));
  };
  return { name: "vorticity", label: "Vorticity", signed: isFlat, isLinear: isFlat, compute };
}

/** Evaluates a formula of the state in every cell, by passing the state to a kernel in place of a position. */
function ofState(formula: (rho: Scalar, p: Scalar, speed: Scalar) => Scalar): Recipe["compute"] {
  return (frame) => {
    const columns = [stored(frame, "rho"), stored(frame, "p"), lengths(stored(frame, "u"))];
    const states = new Float64Array(3 * columns[0].length).map((_, i) => columns[i % 3][Math.floor(i / 3)]);
    return sampler(new Team(1), [formula(POSITION[0], POSITION[1], POSITION[2])])(states)[0];
  };
}

function gasRecipes(eos: EquationOfState): Recipe[] {
  const mach = ofState((rho, p, speed) => f`${speed} * sqrt(${rho} / ${eos.bulkModulus(rho, p)})`);
  const temperature = { name: "T", label: "Temperature", compute: ofState(eos.temperature) };
  const recipes = [
    { name: "mach", label: "Mach number", compute: mach },
    ...(eos.lacksTemperature ? [] : [temperature]),
  ];
  return recipes.map((recipe) => ({ ...recipe, signed: false, isLinear: false }));
}

function spreadOf(frame: Frame, name: string): number {
  const [low, high] = rangeOf(stored(frame, name));
  return high - low;
}

/** The first is what opens. The stored fields come first, then what can be derived and is not stored already. */
export function recipesFor(frame: Frame, mesh: Mesh, eos?: EquationOfState): Recipe[] {
  const has = (name: string, components: number): boolean => frame.get(name)?.components === components;
  const backgroundHides = has("rho", 1) && has("drho", 1) && spreadOf(frame, "drho") < spreadOf(frame, "rho") / 5;
  const names = [...(backgroundHides ? ["drho"] : []), ...frame.keys()];
  const recipes = [
    ...names.filter((name) => has(name, 1)).map(scalarRecipe),
    ...names.filter((name) => has(name, 3)).flatMap((name) => vectorRecipes(name, mesh)),
    ...(eos && has("rho", 1) && has("p", 1) && has("u", 3) ? gasRecipes(eos) : []),
    ...(mesh.dimension > 1 && has("u", 3) ? [vorticityRecipe(mesh)] : []),
  ];
  return recipes.filter(({ name }, i) => recipes.findIndex((other) => other.name === name) === i);
}

/** All that a mesh without fields has to show. */
export const CELL_SIZE: Recipe = {
  name: "size",
  label: "Cell size",
  signed: false,
  isLinear: false,
  compute: (_, { cells, dimension }) => cells.volume.map((volume) => volume ** (1 / dimension)),
};
