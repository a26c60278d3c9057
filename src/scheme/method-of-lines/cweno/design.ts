import type { Scalar, Vector } from "../../../formula/scalar.ts";
import { scale } from "../../../formula/tree.ts";

export type HighOrder = 3 | 5;

/** The shape of the reconstruction in cells with equally many sides. */
export interface Design {
  /** One more than the degree. */
  readonly order: number;
  readonly dimension: number;
  /** The number of other cells in the stencil. */
  readonly slots: number;
  /** Their weights fall with the square of the distance to this power. */
  readonly decay: number;
  /** r₀: the relative least-squares residual above which data count as not smooth. */
  readonly smoothResidual: number;
  /** By rising degree, from 1: each is an earlier one, or 1 if its `parent` is -1, times a local coordinate. */
  readonly monomials: readonly { readonly parent: number; readonly axis: number; readonly degree: number }[];
  /** For each linear polynomial, the slots of the face neighbours that it passes through. */
  readonly sectors: readonly (readonly number[])[];
}

/** How many faces away the cells of a stencil may be. */
export const stencilDepth = (order: HighOrder): number => order + 2;

type Tuning = Pick<Design, "slots" | "decay" | "smoothResidual">;

/**
 * By dimension and order. There are about twice as many slots as coefficients, in whole shells of regular meshes. A fast
 * decay lowers the error, but irregular cells need their far neighbours. The faster it is, and the higher the degree,
 * the smaller the residual that a jump leaves.
 */
const TUNINGS: Readonly<Record<number, Readonly<Record<number, Tuning>>>> = {
  1: { 3: { slots: 4, decay: 5, smoothResidual: 0.015 }, 5: { slots: 6, decay: 3, smoothResidual: 0.01 } },
  2: {
    3: { slots: 12, decay: 3, smoothResidual: 0.05 },
    4: { slots: 20, decay: 3, smoothResidual: 0.02 },
    5: { slots: 30, decay: 3, smoothResidual: 0.02 },
  },
  3: { 3: { slots: 24, decay: 2, smoothResidual: 0.05 } },
};
const HEXAHEDRAL_SLOTS = 32;

export function designFor(order: number, dimension: number, sides: number): Design {
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const monomials = axes.map((axis) => ({ parent: -1, axis, degree: 1 }));
  for (let parent = 0; monomials[parent].degree < order - 1; parent++) {
    const { axis: last, degree } = monomials[parent];
    for (const axis of axes.slice(last)) monomials.push({ parent, axis, degree: degree + 1 });
  }
  const isPaired = sides >= 2 * dimension;
  // One of each opposite pair, or else any of the sides.
  const choices = (chosen: readonly number[]): number[] =>
    isPaired
      ? [2 * chosen.length, 2 * chosen.length + 1]
      : Array.from({ length: sides }, (_, slot) => slot).slice((chosen.at(-1) ?? -1) + 1);
  const sectors = axes.reduce<number[][]>(
    (partial) => partial.flatMap((chosen) => choices(chosen).map((slot) => [...chosen, slot])),
    [[]],
  );
  const tuning = TUNINGS[dimension][order];
  const slots = dimension === 3 && isPaired ? HEXAHEDRAL_SLOTS : tuning.slots;
  return { ...tuning, order, dimension, slots, monomials, sectors };
}

export function monomialsAt({ monomials }: Design, point: Vector): Scalar[] {
  const values: Scalar[] = [];
  for (const { parent, axis } of monomials) values.push(parent < 0 ? point[axis] : scale(values[parent], point[axis]));
  return values;
}

/** The same for set-up, from local coordinates that start at `point[at]`. */
export function writeMonomials(values: Float64Array, { monomials }: Design, point: Float64Array, at: number): void {
  for (let a = 0; a < monomials.length; a++) {
    const { parent, axis } = monomials[a];
    values[a] = (parent < 0 ? 1 : values[parent]) * point[at + axis];
  }
}
