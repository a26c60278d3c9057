// What lies on the two sides of a face.

import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { zeros } from "../../formula/tree.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field } from "../../kernel/storage.ts";
import { tabulate } from "../../kernel/tabulate.ts";
import type { Bank, Banks } from "../../physics/radiation/crossing.ts";
import { DARK, type Light } from "../../physics/radiation/m1.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { BoundaryFace, Face, FaceSide } from "../grid/face.ts";
import type { Medium } from "./medium.ts";
import type { Illumination } from "./setup.ts";

/** Below this share of the way between two centroids, a skew is the mesh's round-off. */
const STRAIGHT = 1e-9;

export const isMirror = ({ isClosed, formulas }: Boundary): boolean => isClosed === true && !formulas.Tr;

export function describeBanks(medium: Medium, light: Field<Light>, face: Face | BoundaryFace): Banks {
  const { grid } = medium.flow;
  const bank = ({ cell, side }: FaceSide, depth: Scalar): Bank => {
    const { drift, ambience } = medium.cells.at(cell);
    return { light: light.at(cell), ambience, drift, opacity: medium.faceOpacity.at(side), depth };
  };
  const moved = f`${medium.faceSpeeds.at(face)} * ${1 / medium.setup.c}`;
  if ("boundary" in face) return { ...atBoundary(medium, face, bank(face.left, face.depth)), drift: moved };
  const [L, R] = [face.left, face.right].map(({ cell }) => medium.cells.at(cell).arrears);
  const drift = f`${moved} + dot(${L} + ${R}, ${face.normal}) / 2`;
  const [near, far, ...skew] = splitWays(grid, face, (index, axis) => grid.layout.span(index, axis));
  return { left: bank(face.left, near), right: bank(face.right, far), skew, drift };
}

/** Beyond a boundary lies light that is given on the face itself, a mirror image, or more of the same. */
function atBoundary(medium: Medium, face: BoundaryFace, left: Bank): Omit<Banks, "drift"> {
  const { boundary, normal, position } = face;
  const { Tr, beam = zeros(3) } = boundary.formulas as Illumination;
  const image = (v: Vector): Vector => (boundary.isClosed ? vec`${v} - 2 * dot(${v}, ${normal}) * ${normal}` : v);
  const drift = image(left.drift);
  if (!Tr) {
    const light = { E: left.light.E, G: image(left.light.G) };
    return { left, right: { ...left, light, drift }, skew: zeros(normal.length) };
  }

  const { grid } = medium.flow;
  const { faces, axes } = grid.problem.mesh;
  const here = (formula: Scalar): Scalar => atPoint(formula, position, medium.time);
  const E = f`max(${medium.setup.a} * ${here(Tr)}^4, ${DARK})`;
  const aim = axes.map((axis) => here(beam[axis]));
  const reduced = vec`${aim} / max(1, norm(${aim}))`;
  const isotropy = medium.isotropy({ E: ONE, G: reduced }, drift);
  const ambience = { E, isotropy, glow: f`${E} * ${isotropy}` };
  const [, , ...skew] = splitWays(grid, face, (index, axis) => grid.layout.toFace(faces.owner[index], index, axis));
  return {
    left,
    right: { light: { E, G: vec`${E} * ${reduced}` }, ambience, drift, opacity: left.opacity, depth: ZERO },
    skew,
  };
}

/** The normal parts of the way across each face, before the face and beyond it; then its part along the face. */
function splitWays(
  { team, layout }: FluidGrid,
  { range }: Face,
  way: (face: number, axis: number) => number,
): Scalar[] {
  const { faces, axes } = layout.mesh;
  return tabulate(team.heap, range, {
    width: 2 + axes.length,
    fill(row, face): void {
      let [near, whole] = [0, 0];
      for (const axis of axes) {
        near += layout.toFace(faces.owner[face], face, axis) * faces.normal[3 * face + axis];
        whole += way(face, axis) * faces.normal[3 * face + axis];
      }
      // A warped cell's centroid may lie beyond its face.
      row[0] = Math.abs(near);
      row[1] = Math.abs(whole - near);
      for (let a = 0; a < axes.length; a++) {
        const along = way(face, axes[a]) - whole * faces.normal[3 * face + axes[a]];
        row[2 + a] = Math.abs(along) > STRAIGHT * whole ? along : 0;
      }
    },
  });
}
