import { expect, test } from "vitest";
import { rangeOf } from "../../src/picture/source.ts";
import { compact, expand, pack, resolutionAt, unpack } from "../../src/viewer/wire.ts";

test("a packet keeps text, numbers and typed arrays", () => {
  const value = {
    name: "é</script>",
    parts: [Uint8Array.of(1, 2, 3), Float64Array.of(0, Math.PI, Number.NaN).subarray(1)],
  };
  expect(unpack(pack(value).buffer)).toEqual(value);
});

test.each([
  ["a small ripple on a large level", (s) => 1e12 + s],
  ["eight decades", (s) => 10 ** (-8 * s)],
  ["both signs, far beyond float16", (s) => 1e30 * Math.sin(7 * s)],
  ["tiny negative values", (s) => -1e-40 * (1 + s)],
  ["a constant", () => 101325],
])("%s travels in two bytes a value, to within the last digit shown", (_, at) => {
  const values = Float64Array.from({ length: 1000 }, (_, i) => at(i / 999));
  const sent = compact(values);
  expect(sent.halves.byteLength).toBe(2 * values.length);
  expand(sent).forEach((value, i) => {
    expect(Math.abs(value - values[i])).toBeLessThanOrEqual(
      resolutionAt(values[i], rangeOf(values)) / 10 + 2e-16 * Math.abs(value),
    );
  });
});

test("a cell without a value stays so, and spoils no other", () => {
  expect([...expand(compact(Float64Array.of(1, Number.NaN, 3)))]).toEqual([1, Number.NaN, 3]);
});
