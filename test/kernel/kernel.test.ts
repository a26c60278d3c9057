import { describe, expect, it } from "vitest";
import { FUNCTIONS } from "../../src/formula/functions.ts";
import { evaluate } from "../../src/formula/inspect.ts";
import { f } from "../../src/formula/notation.ts";
import { constantValue, ZERO } from "../../src/formula/scalar.ts";
import { POSITION } from "../../src/formula/scope.ts";
import { hermiteSpline } from "../../src/formula/spline.ts";
import { Heap } from "../../src/kernel/heap.ts";
import { kernel } from "../../src/kernel/kernel.ts";
import { own } from "../../src/kernel/place.ts";
import { sampler } from "../../src/kernel/sample.ts";
import { Field, Table, Uniform } from "../../src/kernel/storage.ts";
import { tabulate, tabulateIndices } from "../../src/kernel/tabulate.ts";
import { Team } from "../../src/kernel/team.ts";

describe("kernels", () => {
  it("give the same bits as plain evaluation, for every function and for tables", () => {
    const knots = Float64Array.of(-2, -1, 0.5, 1, 3);
    const formulas = [
      ...[...FUNCTIONS.values()].map(({ arity, call }) => call(...POSITION.slice(0, Math.min(arity[1], 3)))),
      hermiteSpline(knots, knots.map(Math.sin), knots.map(Math.cos))(POSITION[0]),
    ];
    const points = Float64Array.from({ length: 3 * 41 }, (_, i) => (i % 7 === 0 ? 0 : 2.5 * Math.sin(i * i)));
    sampler(
      new Team(),
      formulas,
    )(points).forEach((column, k) => {
      const at = (i) => evaluate(formulas[k], { x: points[3 * i], y: points[3 * i + 1], z: points[3 * i + 2] });
      expect([...column]).toEqual([...column.keys()].map(at));
    });
  });

  it.each([1, 2, 255, 256, 257, 1025])("gather, store and reduce over %d items and no others", (count) => {
    const team = new Team();
    const range = { start: 3, count };
    const [source, target] = [0, 1].map(() => new Field(team.heap, count + 5, ZERO));
    source.values.set(source.values.map((_, i) => i * i));
    const [next] = tabulateIndices(team.heap, range, [(i) => i + 1]);
    const factor = new Uniform(team.heap, 2);
    const reductions = kernel(team, "test", [own(range)], (item, store) => {
      const step = f`${factor} * (${source.at(next)} - ${source.at(item)})`;
      store(target.at(item), step);
      return { sum: ["sum", step], min: ["min", step], max: ["max", step] };
    })();
    expect(reductions).toEqual({ sum: 2 * ((count + 3) ** 2 - 9), min: 14, max: 4 * count + 10 });
    expect([...target.values]).toEqual([...target.values.keys()].map((i) => (i < 3 || i >= 3 + count ? 0 : 4 * i + 2)));
  });

  it("read an item's old values, whatever the order of the stores", () => {
    const team = new Team();
    const ranges = [
      { start: 0, count: 3 },
      { start: 3, count: 2 },
    ];
    const table = new Table(team.heap, ranges, { a: ZERO, b: ZERO });
    table.write(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9, 10));
    kernel(team, "test", ranges.map(own), (item, store) =>
      store(table.at(item), { a: table.at(item).b, b: table.at(item).a }),
    )();
    expect([...table.read()]).toEqual([2, 1, 4, 3, 6, 5, 8, 7, 10, 9]);
  });

  it.each([1e-60, 1, 1e60])("keep seven digits of single-precision columns of size %d", (size) => {
    const team = new Team();
    const range = { start: 0, count: 5 };
    const [varying, fixed] = tabulate(team.heap, range, [(i) => (size * (i + 1)) / 3, () => 0.5], "single");
    const { total } = kernel(team, "test", [own(range)], () => ({ total: ["sum", varying] }))();
    expect(total / size).toBeCloseTo(5, 6);
    expect(constantValue(fixed)).toBe(0.5);
  });

  it("sum to the same bits on any number of threads, and after the team is closed", () => {
    const range = { start: 0, count: 20_001 };
    const sums = [1, 2, 3].flatMap((threads) => {
      const team = new Team(threads);
      const [term] = tabulate(team.heap, range, [(i) => 1 / (i + 1) ** 2]);
      const add = kernel(team, "test", [own(range)], () => ({ total: ["sum", term] }));
      const before = add().total;
      team.close();
      return [before, add().total];
    });
    expect(new Set(sums).size).toBe(1);
    expect(sums[0]).toBeCloseTo(Math.PI ** 2 / 6 - 1 / 20_001.5, 12);
  });

  it("reach addresses above 2 GiB", () => {
    const team = new Team();
    team.heap.allocate(3 * 2 ** 30);
    expect([...sampler(team, [f`${POSITION[0]} + ${POSITION[2]}`])(Float64Array.of(1, 2, 3, 4, 5, 6))[0]]).toEqual([
      4, 10,
    ]);
  });

  it("load on a worker just after the memory has grown", () => {
    const [team, emptyModule] = [new Team(2), Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)];
    const growAndLoad = () => {
      for (let i = 0; i < 500; i++) {
        team.heap.allocate(70_000);
        team.load(emptyModule);
      }
    };
    expect(growAndLoad).not.toThrow();
    team.close();
  });

  it("refuse more memory than one process can hold", () => {
    expect(() => new Heap().allocate(2 ** 32)).toThrow("4 GiB");
  });
});
