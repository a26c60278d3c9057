import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { EquationOfState } from "../eos/eos.ts";
/** What a field may be worked out from. */
export interface FieldPoint {
  readonly rho: Scalar;
  /** x, y and z components. */
  readonly u: Vector;
  readonly p: Scalar;
  /** From the case's background. */
  readonly drho: Scalar;
  readonly dp: Scalar;
  /** Of shallow water, with any deposit. */
  readonly bed: Scalar;
  readonly eos: EquationOfState;
}

/** A field of the results. Frames, probes, `exact` and the viewer all know it by this. */
export interface OutputField {
  readonly name: string;
  readonly label: string;
  readonly kind: "positive" | "number" | "vector";
  /** Whether pictures centre its colours on zero. */
  readonly isSigned?: boolean;
  /** It is written if the case has any of these keys under `physics`; by default always. */
  readonly needs?: readonly string[];
  /** Left out if a process holds the field, and gives it under this name. */
  value?(point: FieldPoint): Scalar | Vector;
}
