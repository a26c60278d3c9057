import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { zeros } from "../../formula/tree.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field } from "../../kernel/storage.ts";
import { tabulate } from "../../kernel/tabulate.ts";
import type { FaceStates, SideState } from "../../physics/radiation/hll.ts";
import { E_FLOOR, type Moments } from "../../physics/radiation/m1.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { BoundaryFace, Face, FaceSide } from "../grid/face.ts";
import type { Medium } from "./medium.ts";
import type { RadiationBoundary } from "./setup.ts";

/** Below this fraction of the distance between two centroids, a skew is the mesh's round-off. */
const SKEW_TOLERANCE = 1e-9;

export const isMirror = ({ isClosed, formulas }: Boundary): boolean => isClosed === true && !formulas.Tr;

export function faceStates(medium: Medium, moments: Field<Moments>, face: Face | BoundaryFace): FaceStates {
  const { grid } = medium.flow;
  const stateOn = ({ cell, side }: FaceSide, distance: Scalar): SideState => {
    const { beta, regime } = medium.cells.at(cell);
    return { moments: moments.at(cell), regime, beta, sigma: medium.faceOpacity.at(side), distance };
  };
  const beta = f`${medium.faceSpeeds.at(face)} * ${1 / medium.setup.c}`;
  if ("boundary" in face) return { ...atBoundary(medium, face, stateOn(face.left, face.depth)), beta };
  const [L, R] = [face.left, face.right].map(({ cell }) => medium.cells.at(cell).betaCorrection);
  const [near, far, ...skew] = splitSpans(grid, face, (index, axis) => grid.layout.span(index, axis));
  const [left, right] = [stateOn(face.left, near), stateOn(face.right, far)];
  return { left, right, skew, beta: f`${beta} + dot(${L} + ${R}, ${face.normal}) / 2` };
}

/** The outer state is imposed on the face itself, or is a mirror image, or a copy of the inner one. */
function atBoundary(medium: Medium, face: BoundaryFace, left: SideState): Omit<FaceStates, "beta"> {
  const { boundary, normal, position } = face;
  const { Tr, beam = zeros(3) } = boundary.formulas as RadiationBoundary;
  const image = (v: Vector): Vector => (boundary.isClosed ? vec`${v} - 2 * dot(${v}, ${normal}) * ${normal}` : v);
  const beta = image(left.beta);
  if (!Tr) {
    const moments = { E: left.moments.E, G: image(left.moments.G) };
    return { left, right: { ...left, moments, beta }, skew: zeros(normal.length) };
  }

  const { grid } = medium.flow;
  const { faces, axes } = grid.problem.mesh;
  const here = (formula: Scalar): Scalar => atPoint(formula, position, medium.time);
  const E = f`max(${medium.setup.a} * ${here(Tr)}^4, ${E_FLOOR})`;
  const target = axes.map((axis) => here(beam[axis]));
  const reduced = vec`${target} / max(1, norm(${target}))`;
  const isotropy = medium.isotropy({ E: ONE, G: reduced }, beta);
  const regime = { E, isotropy, emission: f`${E} * ${isotropy}` };
  const [, , ...skew] = splitSpans(grid, face, (index, axis) => grid.layout.toFace(faces.owner[index], index, axis));
  const moments = { E, G: vec`${E} * ${reduced}` };
  return { left, right: { moments, regime, beta, sigma: left.sigma, distance: ZERO }, skew };
}

/** Splits the vector across each face into its normal parts before and beyond the face, then its tangential part. */
function splitSpans({ team, layout }: FluidGrid, { range }: Face, span: FluidGrid["layout"]["span"]): Scalar[] {
  const { faces, axes } = layout.mesh;
  return tabulate(team.heap, range, {
    width: 2 + axes.length,
    fill(row, face): void {
      let [near, whole] = [0, 0];
      for (const axis of axes) {
        near += layout.toFace(faces.owner[face], face, axis) * faces.normal[3 * face + axis];
        whole += span(face, axis) * faces.normal[3 * face + axis];
      }
      // A warped cell's centroid may lie beyond its face.
      row[0] = Math.abs(near);
      row[1] = Math.abs(whole - near);
      for (let a = 0; a < axes.length; a++) {
        const along = span(face, axes[a]) - whole * faces.normal[3 * face + axes[a]];
        row[2 + a] = Math.abs(along) > SKEW_TOLERANCE * whole ? along : 0;
      }
    },
  });
}
