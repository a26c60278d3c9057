import { transfer } from "../analysis/sample.ts";
import { InputError } from "../base/errors.ts";
import { valuesAt } from "../case/formulas.ts";
import type { EarlierReader } from "../case/initial.ts";
import { allReduce } from "../kernel/ranks.ts";
import { ownCells, wholeCells } from "../mesh/parts/part.ts";
import { readResult } from "../results/read.ts";
import { frameOf } from "../results/result.ts";

/** Below this share of cells within the earlier mesh, the two are likelier in different units or places. */
const LEAST_COVER = 0.5;
const ROUND_OFF = 1e-12;

/** It is departures from the new background that are interpolated, so that what was at rest stays at rest. */
export const readEarlier: EarlierReader = (path, mesh, { needed, optional, background, derive }, { ranks, onNote }) => {
  const result = readResult(path);
  for (const note of result.notes ?? []) onNote(`${path}: ${note}`);
  const { cells, axes } = result.mesh;
  if (axes.some((axis) => !mesh.axes.includes(axis))) {
    throw new InputError(`${path} extends along ${axes.map((axis) => "xyz"[axis]).join(", ")}, and this mesh does not`);
  }
  const frame = result.frame(result.times.length - 1);
  const take = ([name, kind]: [string, string]): [string, Float64Array] => {
    const field = frame.get(name);
    if (field?.components === (kind === "vector" ? 3 : 1)) return [name, field.values];
    const wanted = new Intl.ListFormat("en-GB").format(Object.keys(needed));
    throw new InputError(`${path} needs the fields ${wanted}, and has ${[...frame.keys()].join(", ") || "none"}`);
  };
  let state: Record<string, Float64Array | undefined> = Object.fromEntries([
    ...Object.entries(needed).map(take),
    ...optional.map((name) => [name, frame.get(name)?.values]),
  ]);
  if (derive) state = derive(state as Record<string, Float64Array>, result.mesh);
  if (background) {
    const { rho, p, ...others } = state as Record<string, Float64Array>;
    const backgroundValues = valuesAt([background.rho, background.p], cells.centroid);
    const [drho, dp] = [rho, p].map((whole, i) => {
      // The stored departure has more digits, if it was from this same background.
      const stored = frame.get(["drho", "dp"][i])?.values;
      const departure = whole.map((value, c) => value - backgroundValues[i][c]);
      return stored?.every((value, c) => Math.abs(value - departure[c]) <= ROUND_OFF * whole[c]) ? stored : departure;
    });
    state = { ...others, drho, dp };
  }

  const { fields, inside } = transfer(result.mesh, frameOf(state, cells.count), mesh);
  const [covered] = allReduce(ranks, "sum", [inside.subarray(0, ownCells(mesh)).reduce((sum, flag) => sum + flag, 0)]);
  const count = wholeCells(mesh);
  if (covered < LEAST_COVER * count) {
    throw new InputError(`${path} covers only ${covered} of this mesh's ${count} cells; are the units the same?`);
  }
  const outside = covered < count ? `; ${count - covered} cells outside it take the nearest values` : "";
  onNote(`starting from ${path} at its t = ${result.times.at(-1)}${outside}`);
  return Object.fromEntries(Array.from(fields, ([name, { values }]) => [name, values]));
};
