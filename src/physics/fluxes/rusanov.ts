import { f } from "../../formula/notation.ts";
import { each } from "../../formula/tree.ts";
import { faceStates } from "./face-state.ts";
import { exactFlux, type Flux } from "./flux.ts";

/** Rusanov (1961): the mean flux, and diffusion at the fastest wave's speed. It smears even a contact at rest. */
export const rusanov: Flux = {
  dampsContacts: true,
  between(face, left, right) {
    const [L, R] = faceStates(face, left, right);
    const S = f`max(abs(${L.un}) + ${L.c}, abs(${R.un}) + ${R.c})`;
    return each(
      [exactFlux(face, L), exactFlux(face, R), L.U, R.U],
      (FL, FR, UL, UR) => f`(${FL} + ${FR} - ${S} * (${UR} - ${UL})) / 2`,
    );
  },
};
