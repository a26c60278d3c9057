import { f } from "../../formula/notation.ts";
import { each } from "../../formula/tree.ts";
import { faceStateOf } from "./face-state.ts";
import { exactFlux, type Flux } from "./flux.ts";

/** Rusanov (1961): the mean flux, and diffusion at the fastest wave's speed. It smears even a contact at rest. */
export const rusanov: Flux = {
  between(face, left, right) {
    const [L, R] = [faceStateOf(face, left.state), faceStateOf(face, right.state)];
    const fastest = f`max(abs(${L.speed}) + ${L.c}, abs(${R.speed}) + ${R.c})`;
    return each(
      [exactFlux(face, L.state), exactFlux(face, R.state), L.conserved, R.conserved],
      (FL, FR, UL, UR) => f`(${FL} + ${FR} - ${fastest} * (${UR} - ${UL})) / 2`,
    );
  },
};
