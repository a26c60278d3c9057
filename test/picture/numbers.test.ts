import fc from "fast-check";
import { expect, test } from "vitest";
import { formatNumber, formatWithin, ticksOf, widened } from "../../src/picture/numbers.ts";

const labels = (range) => ticksOf(range, 4).marks.map(({ label }) => label);

test("ticks move a large common part and a power of ten into the note", () => {
  expect(ticksOf([0, 1], 4).note).toBe("");
  expect(ticksOf([1e12, 1e12 + 1], 4).note).toBe("+ 1e12");
  expect(labels([1e12, 1e12 + 1])).toEqual(["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
  expect(ticksOf([-1 - 2e-6, -1 + 2e-6], 4).note).toBe("×10⁻⁶ − 1");
  expect(labels([-1 - 2e-6, -1 + 2e-6])).toEqual(["−2", "−1", "0", "1", "2"]);
});

test("any range gets short labels that differ", () => {
  const scaled = fc.tuple(fc.double({ min: -9, max: 9, noNaN: true }), fc.integer({ min: -20, max: 20 }));
  fc.assert(
    fc.property(scaled, fc.integer({ min: -15, max: 3 }), ([mantissa, exponent], spread) => {
      const low = Number(mantissa.toFixed(6)) * 10 ** exponent;
      const found = labels(widened([low, low + 10 ** (exponent + spread)]));
      expect(new Set(found).size).toBe(found.length);
      expect(found.length).toBeGreaterThan(1);
      expect(Math.max(...found.map((label) => label.length))).toBeLessThanOrEqual(8);
    }),
  );
});

test("numbers have the digits that matter", () => {
  expect([0.25, -1.5e-7, 101325, 1e12, Number.NaN].map((value) => formatNumber(value, 6))).toEqual([
    "0.25",
    "−1.5e−7",
    "101325",
    "1e12",
    "no value",
  ]);
  expect(formatWithin(1e12 + 0.4321, 0.01)).toBe("1000000000000.43");
  expect(formatWithin(3e-17, 0.01)).toBe("0");
});
