// Hydrostatic reconstruction near wet-dry fronts. Where a face lies so far below a cell that it would drain more water
// than the cell has, both sides raise its bed. Deep water sees the true bed; a shore is that of Audusse et al. (2004).
import { equations, f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { sum } from "../../formula/tree.ts";
import { leftAndRight } from "../../physics/symbols.ts";
import type { StateAt } from "../fluid/flow.ts";
import type { Cell } from "../grid/cell.ts";

/** Reconstruction may change a cell's depth by this fraction. */
export const MAX_DEPTH_CHANGE = 0.5;
/** A cell is trapped once its faces pass less than this fraction of the flow that its velocity implies. */
const MIN_THROUGHFLOW = 0.25;

/** A cell's depth, and how much deeper its reconstruction is on a face. */
interface SideDepth {
  readonly h: Scalar;
  readonly drop: Scalar;
}

/** A face with a raised bed, as one of its cells sees it. */
interface RaisedFace {
  /** The depth on it less that in the cell. */
  readonly depthChange: Scalar;
  /** On it, from this cell and from the other. */
  readonly depths: readonly [Scalar, Scalar];
  /** The outward force of gravity that the raising hides, over g and the face's area. */
  readonly thrust: Scalar;
}

/** What is left of a drop is at most half the depth, and far less under a film. */
const excess = ({ h, drop }: SideDepth): Scalar =>
  f`if(${drop} > ${MAX_DEPTH_CHANGE} * ${h}, ${drop} - (${MAX_DEPTH_CHANGE} * ${h})^2 / ${drop}, 0)`;

/**
 * Water that spills over a raised bed falls to the surface beyond, as in Chen and Noelle (2017). Each cell feels
 * the part of that fall that lies within it, so that a film slides with the slope on any mesh.
 */
export function raiseFace(own: SideDepth, other: SideDepth, isInner: Scalar): RaisedFace {
  const symbols = { ...leftAndRight(own, other), dz: f`max(${excess(own)}, ${excess(other)})`, isInner };
  const { dh, hStarL, hStarR, thrust } = equations(symbols)`
    dh = dropL - dz
    etaL = hL + dropL - dz   # the surface above the raised bed
    etaR = hR + dropR - dz
    hStarL = max(0, etaL)
    hStarR = max(0, if(isInner, etaR, etaL))
    thrust = hL*(isInner*max(0, min(dropL, -etaR))) - min(hStarR, hL)*max(0, -etaL - max(dropR, 0))`;
  return { depthChange: dh, depths: [hStarL, hStarR], thrust };
}

/**
 * The volume that runs into a cell's dry faces in unit time and loses its momentum there, if the cell has hardly any
 * way in or out. No flux would stop the water in a pit.
 */
export function trappedFlow(cell: Cell, stateAt: StateAt, raisedFaces: readonly RaisedFace[]): Scalar {
  const { drho: h, u } = stateAt(cell);
  const deficit = sum(cell.sides, ({ area, neighbour, isInner }, s) => {
    const [outflow, [here, there]] = [f`dot(${area}, ${u})`, raisedFaces[s].depths];
    const inflow = f`-if(${isInner()}, dot(${area}, ${stateAt(neighbour).u}), ${outflow})`;
    const throughflow = f`${here} * max(0, ${outflow}) + ${there} * max(0, ${inflow})`;
    return f`${h} * abs(${outflow}) - ${throughflow} * ${1 / MIN_THROUGHFLOW}`;
  });
  return f`max(0, ${deficit}) / 2`;
}
