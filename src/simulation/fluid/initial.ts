import { evaluate } from "../../formula/inspect.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { zeros } from "../../formula/tree.ts";
import { allReduce, argMaxOver, type Ranks } from "../../kernel/ranks.ts";
import { sampler } from "../../kernel/sample.ts";
import type { Field } from "../../kernel/storage.ts";
import type { Team } from "../../kernel/team.ts";
import type { Primitive } from "../../physics/model.ts";
import type { Flow } from "../../scheme/fluid/flow.ts";
import type { FluidGrid, Problem } from "../../scheme/fluid/problem.ts";
import { brief, describeCell } from "../../scheme/grid/fault.ts";
import { readout } from "../../scheme/system/readout.ts";
import { requireEveryCell, SetupError } from "../errors.ts";
import type { FluidSetup } from "./setup.ts";

/** One value a cell, whole or as a departure from the background. */
interface Level {
  readonly key: string;
  readonly values: Float64Array;
  readonly whole: boolean;
}

export interface InitialValues {
  readonly rho: Level;
  readonly p: Level;
  /** x, y and z. */
  readonly u: readonly Float64Array[];
  /** Those that hold the other parts of the mesh. */
  readonly ranks: Ranks;
}

export function sampleInitial(team: Team, setup: FluidSetup): InitialValues {
  const { mesh, model, initial, background } = setup;
  if (!model.eos.isBarotropic) return sampleGiven(team, setup);
  // The density decides the pressure.
  const given = sampleGiven(team, { ...setup, initial: { ...initial, p: ZERO, dp: undefined } });
  const { values, whole, key } = given.rho;
  const [base] = sampler(team, [background?.rho ?? ZERO])(mesh.cells.centroid);
  const points = new Float64Array(3 * values.length);
  values.forEach((value, cell) => {
    points[3 * cell] = base[cell];
    points[3 * cell + 1] = whole ? value - base[cell] : value;
  });
  const [backgroundRho, drho] = POSITION;
  const dp = model.eos.pressureDeparture({ rho: background ? backgroundRho : ZERO, p: ZERO }, drho, ZERO);
  return { ...given, p: { key, values: sampler(team, [dp])(points)[0], whole: !background } };
}

function sampleGiven(team: Team, { mesh, initial, background }: FluidSetup): InitialValues {
  const [rhoKey, pKey] = (["rho", "p"] as const).map((key) => {
    if (initial[key] && initial[`d${key}`]) throw new SetupError(["initial", key], `give ${key} or d${key}, not both`);
    if (!initial[key] && !background)
      throw new SetupError(["initial"], `give ${key}, since there is no background to take it from`);
    return initial[key] ? key : (`d${key}` as const);
  });
  const { u = background?.u ?? [ZERO, ZERO, ZERO] } = initial;
  const given = [initial[rhoKey] ?? ZERO, initial[pKey] ?? ZERO, ...(u instanceof Float64Array ? components(u) : u)];
  const formulas = given.filter((field): field is Scalar => !(field instanceof Float64Array));
  const sampled = sampler(team, formulas)(mesh.cells.centroid);
  const [rho, p, ...velocity] = given.map((field, i) => {
    const values = field instanceof Float64Array ? field : sampled[formulas.indexOf(field)];
    return requireEveryCell(mesh, [rhoKey, pKey][i] ?? "u", values);
  });
  return {
    rho: { key: rhoKey, values: rho, whole: rhoKey === "rho" },
    p: { key: pKey, values: p, whole: pKey === "p" },
    u: velocity,
    ranks: team.ranks,
  };
}

/** Without a background, pressures are stored as departures from the lowest, which leaves every one its digits. */
export function referencePressure({ model }: FluidSetup, { p, ranks }: InitialValues): number {
  if (model.mayBeEmpty) return 0;
  const own = p.values.reduce((least, value) => (value > 0 && value < least ? value : least), Infinity);
  const [lowest] = allReduce(ranks, "min", [own]);
  return Number.isFinite(lowest) ? lowest : 0;
}

/** The model's own, or else the density and pressure in the first cell, or 1 where that is not a usable size. */
export function typicalState({ mesh, background, model }: FluidSetup, initial: InitialValues): Problem["typical"] {
  if (model.typical) return model.typical;
  const [x, y, z] = mesh.cells.centroid;
  const size = (name: "rho" | "p"): number => {
    const { values, whole } = initial[name];
    const value = values[0] + (whole || !background ? 0 : evaluate(background[name], { x, y, z, t: 0 }));
    return value > 0 && value < Infinity ? value : 1;
  };
  return argMaxOver(initial.ranks, { rho: size("rho"), p: size("p") }, -(mesh.part?.cells[0] ?? 0));
}

/** Checks the values, and makes a field of them. */
export function initialState(grid: FluidGrid, { rho, p, u }: InitialValues): Field<Primitive> {
  const { mesh, model } = grid.problem;
  const state = grid.cellField<Primitive>({ drho: ZERO, u: zeros(mesh.dimension), dp: ZERO });
  const fail = (key: string, cell: number, what: string, needed: string): never => {
    const place = describeCell(mesh, cell);
    throw new SetupError(["initial", key], `${what} at ${place}, and must be ${needed}`);
  };
  const departure = (name: "rho" | "p", { key, values, whole }: Level, cell: number): number => {
    const background = grid.background.cells[name](cell);
    const value = whole ? values[cell] : background + values[cell];
    const least = name === "p" ? -model.eos.pInf : 0;
    if (!(value > least && value < Infinity) && !(model.mayBeEmpty && value === 0)) {
      fail(key, cell, `${name} is ${brief(value)}`, `${least ? `above ${brief(least)}` : "positive"} and finite`);
    }
    return whole ? value - background : values[cell];
  };
  for (let cell = 0; cell < mesh.cells.count; cell++) {
    let at = cell * state.width;
    state.values[at++] = departure("rho", rho, cell);
    for (const axis of [0, 1, 2] as const) {
      const value = u[axis][cell];
      const inMesh = mesh.axes.includes(axis);
      if (inMesh ? !Number.isFinite(value) : value !== 0) {
        const needed = inMesh ? "finite" : "0, as the mesh does not extend that way";
        fail("u", cell, `its ${"xyz"[axis]} component is ${brief(value)}`, needed);
      }
      if (inMesh) state.values[at++] = value;
    }
    state.values[at] = departure("p", p, cell);
  }
  return state;
}

/** Refuses an initial state that the equation of state does not know. */
export function checkRange(flow: Flow, { p }: InitialValues): void {
  const { mesh, model } = flow.grid.problem;
  if (!model.eos.range) return;
  const found = readout(flow, (state, { background }) => ({
    ...model.whole(state, background),
    ok: model.admissible(state, background),
  }))();
  const stray = found.ok.indexOf(0);
  if (stray < 0) return;
  const state = `rho is ${brief(found.rho[stray])} and p is ${brief(found.p[stray])} at ${describeCell(mesh, stray)}`;
  throw new SetupError(["initial", p.key], `${state}, and must be within ${model.eos.range.description}`);
}

function components(vectors: Float64Array): Float64Array[] {
  return [0, 1, 2].map((axis) => vectors.filter((_, i) => i % 3 === axis));
}
