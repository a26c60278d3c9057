import { equations, f } from "../../formula/notation.ts";
import { each } from "../../formula/tree.ts";
import type { Conserved } from "../model.ts";
import { leftAndRight } from "../symbols.ts";
import { faceStates } from "./face-state.ts";
import { exactFlux, type Flux } from "./flux.ts";

/**
 * Roe (1981), with the entropy fix of Harten and Hyman (1983). Whatever part of the jump is not sound moves with the
 * flow, so it serves any equation of state; the mean state is Roe's own for an ideal gas.
 */
export const roe: Flux = {
  between(face, left, right) {
    const [L, R] = faceStates(face, left, right);
    const [GammaL, GammaR] = [L, R].map(({ rho, p }) => face.model.eos.gruneisen(rho, p));
    const symbols = { n: face.normal, GammaL, GammaR, ...leftAndRight(L, R) };
    const { rho, u, un, H, du, c } = equations<"u" | "du">(symbols)`
      rho = sqrt(rhoL*rhoR)
      w = rhoL / (rhoL + rho)
      u = w*uL + (1 - w)*uR
      un = dot(n, u)
      H = w*((WL + pL)/rhoL) + (1 - w)*((WR + pR)/rhoR)
      du = uR - uL
      c = sqrt(w*cL^2 + (1 - w)*cR^2 + (w*GammaL + (1 - w)*GammaR)/2*w*(1 - w)*dot(du, du))`;

    // What the acoustic wave at un + s c adds to the dissipation |un| ΔU.
    const [slow, fast] = [-1, 1].map((s): Conserved => {
      const { mass, momentum, energy } = equations<"momentum">({ ...symbols, rho, u, un, H, du, c, s })`
        alpha = (dpR - dpL + s*rho*c*dot(n, du)) / (2*c^2)
        lambda = abs(un + s*c)
        delta = unR - unL + s*(cR - cL)
        mass = (if(lambda < delta, (lambda^2/delta + delta)/2, lambda) - abs(un)) * alpha
        momentum = mass*(u + s*c*n)
        energy = mass*(H + s*c*un)`;
      return { mass, momentum, energy };
    });
    return each(
      [exactFlux(face, L), exactFlux(face, R), L.U, R.U, slow, fast],
      (FL, FR, UL, UR, D1, D3) => f`(${FL} + ${FR} - (abs(${un}) * (${UR} - ${UL}) + ${D1} + ${D3})) / 2`,
    );
  },
};
