import { InputError } from "../../base/errors.ts";
import { equations, f, vec } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { zeros } from "../../formula/tree.ts";
import type { Primitive } from "../../physics/model.ts";
import type { BoundaryPoint, BoundaryType, Condition } from "./boundary.ts";

/** A field left out is that of the background. A temperature may stand for the density or the pressure. */
type Given = { readonly rho?: Scalar; readonly u?: Vector; readonly p?: Scalar; readonly T?: Scalar };

/** Of the given state, only what travels inwards is imposed, so that sound can leave. */
function givenState(
  givesSurface: boolean,
  surface: (outside: Primitive, point: BoundaryPoint) => Primitive,
): BoundaryType<Given> {
  return {
    role: "open",
    isWholeState: true,
    takesBackgroundVelocity: () => true,
    keys: { rho: "positive", u: "vector", p: "positive", T: "positive" },
    create(given, { hasBackground }): Condition {
      const { rho, u = zeros(3), p, T } = given;
      const count = [rho, p, T].filter(Boolean).length;
      if (count > 2) throw new InputError("give only two of rho, p and T");
      if (count < 2 && !hasBackground)
        throw new InputError("give both rho and p, or one of them and T, since there is no background");
      return {
        givesSurface,
        givesState: true,
        holdsVelocity: givesSurface,
        close(point) {
          const {
            model: { eos },
            cell,
            background,
            at,
            vectorAt,
          } = point;
          const pressure = p ? at(p) : rho && T ? eos.pressure(at(rho), at(T)) : background.p;
          const density = rho ? at(rho) : T ? eos.density(pressure, at(T)) : background.rho;
          const outside = {
            drho: f`${density} - ${background.rho}`,
            u: vectorAt(u),
            dp: f`${pressure} - ${background.p}`,
          };
          return { outside, surface: surface(outside, point), impedance: cell.impedance };
        },
      };
    },
  };
}

/** The flow has this state on the boundary. Slow flow may sit at another pressure level, so gradients ignore p. */
export const state = givenState(true, (outside, { inside }) => ({ ...outside, dp: inside.dp }));

/**
 * The flow has this state far away, and may differ from it on the boundary. Gradients see the normal speed of the
 * acoustic Riemann problem: were that extrapolated too, the wave that enters would feed on itself.
 */
export const farfield = givenState(false, (outside, { inside, cell, normal }) => {
  const { change } = equations({
    n: normal,
    c: cell.c,
    Z: cell.impedance,
    uIn: inside.u,
    uOut: outside.u,
    pIn: inside.dp,
    pOut: outside.dp,
  })`
    change = if(dot(n, uIn) < c, (dot(n, uOut - uIn) + (pIn - pOut)/Z)/2, 0)`;
  return { ...inside, u: vec`${inside.u} + ${change} * ${normal}` };
});
