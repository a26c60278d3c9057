import { f } from "./notation.ts";
import { apply, type Scalar, toScalar } from "./scalar.ts";

/** Σ coefficient(k) x^k for k below `terms`, by Horner's rule. */
function series(x: Scalar, terms: number, coefficient: (k: number) => number): Scalar {
  let total = toScalar(coefficient(terms - 1));
  for (let k = terms - 2; k >= 0; k--) total = f`${total} * ${x} + ${coefficient(k)}`;
  return total;
}

const factorial = (k: number): number => (k < 2 ? 1 : k * factorial(k - 1));

/**
 * base^exponent to about 13 digits, for a positive base and an exponent between -1 and 1. Unlike `^`, which calls
 * JavaScript for each lane, it is plain vector arithmetic and several times as fast.
 */
export function quickPower(base: Scalar, exponent: number): Scalar {
  const octaves = apply("exponent", f`${base} * ${Math.SQRT2}`);
  const mantissa = f`${base} * ${apply("twoTo", f`-${octaves}`)}`;
  const s = f`(${mantissa} - 1) / (${mantissa} + 1)`;
  const log2 = f`${octaves} + ${s} * ${series(f`${s}^2`, 9, (k) => 2 / Math.LN2 / (2 * k + 1))}`;
  const whole = f`round(${exponent} * ${log2})`;
  const rest = series(f`${exponent} * ${log2} - ${whole}`, 12, (k) => Math.LN2 ** k / factorial(k));
  return f`${apply("twoTo", whole)} * ${rest}`;
}
