import { expect, test } from "vitest";
import { RUNGE_KUTTA } from "../../src/scheme/time/runge-kutta.ts";

test.each([1, 2, 3, 4, 5])("Runge-Kutta of order %i has that order on y' = cos(t) y²", (order) => {
  const error = (steps) => {
    let y = 0.5;
    for (let n = 0; n < steps; n++) {
      const rates = [];
      let [stage, t] = [y, n / steps];
      for (const row of RUNGE_KUTTA[order]) {
        rates.push(Math.cos(t) * stage ** 2);
        stage = y + row.reduce((total, weight, j) => total + weight * rates[j], 0) / steps;
        t = (n + row.reduce((a, b) => a + b)) / steps;
      }
      y = stage;
    }
    return Math.abs(y - 1 / (2 - Math.sin(1)));
  };
  expect(Math.log2(error(32) / error(64))).toBeGreaterThan(order - 0.2);
});
