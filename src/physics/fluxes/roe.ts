import { f, vec } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { each, minus, scale } from "../../formula/tree.ts";
import type { Conserved } from "../model.ts";
import { type FaceState, faceStateOf } from "./face-state.ts";
import { exactFlux, type Flux } from "./flux.ts";

/**
 * Roe (1981), with the entropy fix of Harten and Hyman (1983). Whatever part of the jump is not sound moves with the
 * flow, so it serves any equation of state; the mean state is Roe's own for an ideal gas.
 */
export const roe: Flux = {
  between(face, left, right) {
    const { model, normal } = face;
    const [L, R] = [faceStateOf(face, left.state), faceStateOf(face, right.state)];
    const rho = f`sqrt(${L.rho} * ${R.rho})`;
    const w = f`${L.rho} / (${L.rho} + ${rho})`;
    const mean = (value: (side: FaceState) => Scalar): Scalar => f`${w} * ${value(L)} + (1 - ${w}) * ${value(R)}`;
    const u = normal.map((_, axis) => mean(({ state }) => state.u[axis]));
    const speed = f`dot(${normal}, ${u})`;
    const enthalpy = mean((side) => f`(${side.energy} + ${side.p}) / ${side.rho}`);
    const slip = minus(R.state.u, L.state.u);
    const gruneisen = mean((side) => model.eos.gruneisen(side.rho, side.p));
    const c = f`sqrt(${mean((side) => f`${side.c}^2`)} + ${gruneisen} / 2 * ${w} * (1 - ${w}) * dot(${slip}, ${slip}))`;

    const sound = (way: 1 | -1): Conserved => {
      const strength = f`(${R.state.dp} - ${L.state.dp} + ${way} * ${rho} * ${c} * dot(${normal}, ${slip})) / (2 * ${c}^2)`;
      const spread = f`${R.speed} - ${L.speed} + ${way} * (${R.c} - ${L.c})`;
      const plain = f`abs(${speed} + ${way} * ${c})`;
      const fixed = f`if(${plain} < ${spread}, (${plain}^2 / ${spread} + ${spread}) / 2, ${plain})`;
      const mass = f`(${fixed} - abs(${speed})) * ${strength}`;
      return {
        mass,
        momentum: vec`${mass} * (${u} + ${way} * ${c} * ${normal})`,
        energy: f`${mass} * (${enthalpy} + ${way} * ${c} * ${speed})`,
      };
    };
    const carried = scale(f`abs(${speed})`, minus(R.conserved, L.conserved));
    return each(
      [exactFlux(face, L.state), exactFlux(face, R.state), carried, sound(-1), sound(1)],
      (FL, FR, middle, slow, fast) => f`(${FL} + ${FR} - (${middle} + ${slow} + ${fast})) / 2`,
    );
  },
};
