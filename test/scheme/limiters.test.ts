import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/formula/inspect.ts";
import { toScalar } from "../../src/formula/scalar.ts";
import { LIMITERS } from "../../src/scheme/limiters/registry.ts";

const sizes = fc.integer({ min: -600, max: 600 }).map((k) => 10 ** (k / 200));
const holds = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 200 });
const phi = (name, deltaMax, delta, epsilon = 0) =>
  Math.min(1, evaluate(LIMITERS[name](toScalar(deltaMax), toScalar(delta), toScalar(epsilon))));

/** At deltaMax/delta = 0, 1/2, 1 and 3/2 with no tolerance; then at an extremum, with a tolerance of delta/10. */
const VALUES = {
  auto: [0, 3 / 8, 3 / 4, 1, 1 / 10],
  "barth-jespersen": [0, 1 / 2, 1, 1, 0],
  minmod: [0, 1 / 4, 1 / 2, 3 / 4, 0],
  venkatakrishnan: [0, 5 / 11, 3 / 4, 21 / 23, 1 / 3],
  none: [1, 1, 1, 1, 1],
};

describe.each(Object.keys(LIMITERS))("%s", (name) => {
  test("has its own values", () => {
    const found = [...[0, 1, 2, 3].map((deltaMax) => phi(name, deltaMax, 2)), phi(name, 0, 2, 0.2)];
    expect(found).toEqual(VALUES[name].map((value) => expect.closeTo(value, 14)));
  });

  test("leaves uniform data, and linear data on a uniform mesh, unlimited", () => {
    expect(phi(name, 0, 0)).toBe(1);
    holds(sizes, sizes, (delta, epsilon) => {
      expect(phi(name, 2 * delta, delta, epsilon)).toBeCloseTo(1, 14);
    });
  });

  test("does not depend on the units", () => {
    holds(sizes, sizes, sizes, sizes, (a, b, epsilon, unit) => {
      expect(phi(name, unit * a, unit * b, unit * epsilon)).toBeCloseTo(phi(name, a, b, epsilon), 13);
    });
  });

  test("limits less where the neighbours reach further", () => {
    holds(sizes, sizes, sizes, (deltaMax, delta, epsilon) => {
      expect(phi(name, 1.5 * deltaMax, delta, epsilon)).toBeGreaterThan(phi(name, deltaMax, delta, epsilon) - 1e-14);
    });
  });
});

test.each(Object.keys(LIMITERS).filter((name) => name !== "none"))("%s makes no new extremum", (name) => {
  holds(sizes, sizes, (deltaMax, delta) => {
    expect(phi(name, deltaMax, delta)).toBeGreaterThan(0);
    expect(phi(name, deltaMax, delta) * delta).toBeLessThan(deltaMax * (1 + 1e-14));
  });
});

test("on a uniform line, minmod is the classical minmod and Barth-Jespersen the monotonised central limiter", () => {
  holds(sizes, sizes, (a, b) => {
    const slope = (name) => ((a + b) / 2) * Math.min(phi(name, a, (a + b) / 4), phi(name, b, (a + b) / 4));
    expect(slope("minmod") / Math.min(a, b)).toBeCloseTo(1, 13);
    expect(slope("barth-jespersen") / Math.min(2 * a, 2 * b, (a + b) / 2)).toBeCloseTo(1, 13);
  });
});
