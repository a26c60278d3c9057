import { expect, test } from "vitest";
import { evaluate } from "../../src/formula/inspect.ts";
import { toScalar } from "../../src/formula/scalar.ts";
import { absorbedHeat } from "../../src/physics/radiation/absorption.ts";
import { pressureAlong, waveSpeeds } from "../../src/physics/radiation/m1.ts";

const vector = (...values) => values.map(toScalar);
const numbers = (formulas) => formulas.map((formula) => evaluate(formula));

test.each([0, 0.3, 0.8, 1])("the pressure along and across a reduced flux of %d is Levermore's", (f) => {
  const chi = (3 + 4 * f * f) / (5 + 2 * Math.sqrt(4 - 3 * f * f));
  const moments = { E: toScalar(2), G: vector(2 * f, 0) };
  expect(numbers(pressureAlong(moments, vector(1, 0)))).toEqual([expect.closeTo(2 * chi, 14), 0]);
  expect(numbers(pressureAlong(moments, vector(0, 1)))).toEqual([0, expect.closeTo(1 - chi, 14)]);
});

test.each([
  [0, 0, -Math.sqrt(1 / 3), Math.sqrt(1 / 3)],
  [0.6, 0.8, 0.6, 0.6],
  [0.3, 0.4, -0.367607, 0.700428],
])("waves in a reduced flux of (%d, %d) run at the eigenvalues of the Jacobian", (along, across, ...speeds) => {
  expect(numbers(waveSpeeds(vector(along, across), vector(1, 0)))).toEqual(speeds.map((s) => expect.closeTo(s, 6)));
});

test.each([0, 1e-9, 1, 1e15])("gas with cσ dt = %d absorbs the heat of backward Euler, however cold it starts", (k) => {
  const [heat, temperature, capacity, E] = vector(0, 1e-6, 3, 16);
  const q = evaluate(absorbedHeat({ heat, temperature, capacity }, E, toScalar(k), 1));
  expect(q / (1 + k)).toBeCloseTo((k / (1 + k)) * (16 - (1e-6 + q / 3) ** 4), 12);
});
