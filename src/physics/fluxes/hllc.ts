import { f } from "../../formula/notation.ts";
import { faceStateOf } from "./face-state.ts";
import type { Flux } from "./flux.ts";
import { threeWaves } from "./three-waves.ts";

/** Toro, Spruce and Speares (1994), with the wave speeds of Davis (1988). */
export const hllc: Flux = {
  between(face, left, right) {
    const [L, R] = [faceStateOf(face, left.state), faceStateOf(face, right.state)];
    const slowest = f`min(${L.speed} - ${L.c}, ${R.speed} - ${R.c})`;
    const fastest = f`max(${L.speed} + ${L.c}, ${R.speed} + ${R.c})`;
    return threeWaves(face, L, R, f`${L.rho} * (${L.speed} - ${slowest})`, f`${R.rho} * (${fastest} - ${R.speed})`);
  },
};
