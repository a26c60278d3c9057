// Where a face lies so far below a cell that it would drain more water than the cell has, both its sides take it as a
// raised sill. Deep water thus sees the true bed, and a shore is that of Audusse et al. (2004).
import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import type { StateAt } from "../fluid/flow.ts";
import type { Cell } from "../grid/cell.ts";

/** A cell's profile may change its depth by this share. */
export const MOST_CHANGE = 0.5;
/** A cell is trapped once its faces pass less than this share of the flow that its velocity implies. */
const LEAST_PASSAGE = 0.25;

/** A cell's depth, and how much deeper its profile is on a face. */
interface Bank {
  readonly h: Scalar;
  readonly drop: Scalar;
}

/** As one of its cells sees it. */
interface Sill {
  /** The depth on it less that in the cell. */
  readonly deepening: Scalar;
  /** On it, from this cell and from the other. */
  readonly depths: readonly [Scalar, Scalar];
  /** The outward force of gravity that the raising hides, over g and the face's area. */
  readonly thrust: Scalar;
}

/** What is left of a drop is at most half the depth, and far less under a film. */
const excess = ({ h, drop }: Bank): Scalar =>
  f`if(${drop} > ${MOST_CHANGE} * ${h}, ${drop} - (${MOST_CHANGE} * ${h})^2 / ${drop}, 0)`;

/**
 * Water that spills over a sill falls to the surface beyond, as in Chen and Noelle (2017). Each of the two cells feels
 * the part of that fall that lies within it, so that a film slides with the slope on any mesh.
 */
export function sillBetween(own: Bank, other: Bank, isInner: Scalar): Sill {
  const height = f`max(${excess(own)}, ${excess(other)})`;
  const [here, there] = [own, other].map(({ h, drop }) => f`${h} + ${drop} - ${height}`);
  const fall = f`${isInner} * max(0, min(${own.drop}, -${there}))`;
  const landing = f`max(0, -${here} - max(${other.drop}, 0))`;
  const depths = [f`max(0, ${here})`, f`max(0, if(${isInner}, ${there}, ${here}))`] as const;
  return {
    deepening: f`${own.drop} - ${height}`,
    depths,
    thrust: f`${own.h} * ${fall} - min(${depths[1]}, ${own.h}) * ${landing}`,
  };
}

/**
 * The volume that runs into a cell's dry sills in unit time and loses its momentum there, if the cell has hardly any
 * way in or out. No flux would stop the water in a pit.
 */
export function trappedFlow(cell: Cell, stateAt: StateAt, sills: readonly Sill[]): Scalar {
  const { drho: h, u } = stateAt(cell);
  const lack = sum(cell.sides, ({ area, neighbour, isInner }, s) => {
    const [outflow, [here, there]] = [f`dot(${area}, ${u})`, sills[s].depths];
    const inflow = f`-if(${isInner()}, dot(${area}, ${stateAt(neighbour).u}), ${outflow})`;
    const passage = f`${here} * max(0, ${outflow}) + ${there} * max(0, ${inflow})`;
    return f`${h} * abs(${outflow}) - ${passage} * ${1 / LEAST_PASSAGE}`;
  });
  return f`max(0, ${lack}) / 2`;
}
