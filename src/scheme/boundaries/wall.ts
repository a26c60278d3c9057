import { f, vec } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { dot, minus, plus, scale } from "../../formula/tree.ts";
import type { Primitive } from "../../physics/model.ts";
import type { BoundaryType, Condition } from "./boundary.ts";

export const slip: Condition = {
  close({ inside, cell, backgroundU, normal, depth, curvature }) {
    const along = (v: Vector): Vector => vec`${v} - dot(${v}, ${normal}) * ${normal}`;
    // Along a bend ∂p/∂n = ρ u·∇n·u, and without vorticity ∂u/∂n = -∇n·u.
    const bend = (rho: Scalar, u: Vector): Pick<Primitive, "u" | "dp"> => {
      const turn = vec`${depth} * ${dot(u, curvature)}`;
      return { u: vec`-${turn}`, dp: f`${rho} * dot(${u}, ${turn})` };
    };
    const u = along(inside.u);
    // A background that follows the wall has its own share of that in it already.
    const own = backgroundU
      ? scale(f`abs(dot(${backgroundU}, ${normal})) <= 1e-6 * norm(${backgroundU})`, backgroundU)
      : scale(0, u);
    const change = minus(bend(cell.rho, u), bend(cell.rho, own));
    const surface = { ...inside, u: plus(u, change.u), dp: f`${inside.dp} + ${change.dp}` };
    return { outside: { ...inside, u }, surface, speed: ZERO };
  },
};

export const wall: BoundaryType = { role: "wall", keys: {}, create: () => slip };

/** To the flow it is a slip wall, but it takes no heat. */
export const symmetry: BoundaryType = { ...wall, role: "symmetry" };
