import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { type FaceState, faceStateOf } from "./face-state.ts";
import type { AcousticState, FacePoint, Flux } from "./flux.ts";
import { threeWaves } from "./three-waves.ts";

/**
 * The Suliciu solver of Thomann, Zenk and Klingenberg (2019); gravity is in it through the lifted pressures. They give
 * no rule for the impedances. These, of Bouchut (2004), keep density and internal energy positive.
 */
export function positiveImpedances(face: FacePoint, left: AcousticState, right: AcousticState): [Scalar, Scalar] {
  const [L, R] = [faceStateOf(face, left.state), faceStateOf(face, right.state)];
  const approach = f`${L.speed} - ${R.speed}`;
  const impedance = (own: FaceState, other: FaceState, opposed: Scalar): Scalar => {
    const squeeze = f`max(0, (${other.state.dp} - ${own.state.dp}) / ${opposed} + ${approach})`;
    return f`${own.rho} * (${own.c} + (${own.bulkModulus} / ${own.shiftedP} + 1) / 2 * ${squeeze})`;
  };
  // The side at the lower pressure goes first.
  const [firstL, firstR] = [impedance(L, R, R.impedance), impedance(R, L, L.impedance)];
  const rises = f`${R.state.dp} >= ${L.state.dp}`;
  const aL = f`if(${rises}, ${firstL}, ${impedance(L, R, firstR)})`;
  const aR = f`if(${rises}, ${impedance(R, L, firstL)}, ${firstR})`;
  return [aL, aR];
}

export const relaxation: Flux = {
  between: (face, left, right) =>
    threeWaves(
      face,
      faceStateOf(face, left.state),
      faceStateOf(face, right.state),
      ...positiveImpedances(face, left, right),
    ),
};
