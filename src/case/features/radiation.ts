import type { Vector } from "../../formula/scalar.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { ProcessType } from "../../scheme/fluid/process.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { Radiation } from "../../scheme/radiation/radiation.ts";
import type { InitialMoments, RadiationSetup } from "../../scheme/radiation/setup.ts";
import { readout } from "../../scheme/system/readout.ts";
import { requireEveryCell, SetupError } from "../../simulation/errors.ts";
import type { Formula, ResolvedCase } from "../case.ts";
import { type GasFormula, valuesAt } from "../formulas.ts";
import type { Context } from "../models/model-type.ts";
import { about, byDefault, flag, formula, number, positive, required, section } from "../rules.ts";
import { diffusion } from "./diffusion.ts";
import type { Feature, FeatureContext } from "./feature.ts";

type Given = Omit<RadiationSetup, "opacity" | "tolerance"> & { readonly opacity: Formula; readonly tolerance?: number };

const PATH = ["physics", "radiation"];
const FIELDS = { T: "positive", Tr: "number", Er: "number", Fr: "vector" } as const;
/** A moving gas has steps of its own, and the fronts that it carries across the cells look like error. */
const TOLERANCE = { frozen: 3e-4, moving: 5e-3 };
/** A flux may exceed cE by this share, as rounded numbers do. */
const SLACK = 1e-3;

const rule = section({
  opacity: required(about("Absorption per length: a formula of rho, T, x, y, z and t", formula)),
  c: byDefault(299_792_458, about("The speed of light; in SI by default", positive)),
  a: byDefault(7.565733e-16, about("The radiation constant; in SI by default", positive)),
  frozen: byDefault(false, about("Holds the gas in place, so that it only warms and cools", flag)),
  asymptotic: byDefault(true, about("False gives plain HLL, which is wrong in opaque cells", flag)),
  tolerance: about(
    "The error of one step, as a share of all the change so far",
    number("a number above 0 and at most 1", (value) => value > 0 && value <= 1),
  ),
});

const givenIn = ({ physics }: ResolvedCase): Given => physics.radiation as Given;

const opacityOf = ({ case: resolved, compiler }: Context): GasFormula =>
  compiler.ofGas(givenIn(resolved).opacity, [...PATH, "opacity"]);

function checkFrozen({ case: resolved }: Context): void {
  const { background } = resolved.physics;
  const refuse = (what: string): never => {
    throw new SetupError([...PATH, "frozen"], `it is not supported with ${what}; let the gas move, or remove that`);
  };
  if (diffusion.isUsed(resolved)) refuse("viscosity, conductivity or no-slip walls");
  if (background && "u" in background) refuse("a moving background");
}

function checkBoundaries({ boundaries }: FeatureContext): void {
  for (const [name, { formulas }] of boundaries) {
    if (formulas.beam && !formulas.Tr) throw new SetupError(["boundaries", name, "beam"], "give the beam's Tr too");
  }
}

/** By default the radiation is isotropic, and at the temperature of the gas. */
function initialMoments(context: FeatureContext, { a, c }: RadiationSetup, temperature: Float64Array): InitialMoments {
  const { initial, case: resolved, domain } = context;
  const { mesh } = domain;
  const { count, centroid } = mesh.cells;
  const columns = (key: string, width: number): Float64Array[] => {
    const field = initial[key] ?? new Float64Array(width * count);
    if (!(field instanceof Float64Array)) return valuesAt([field].flat() as Vector, centroid);
    requireEveryCell(mesh, key, field, width);
    return Array.from({ length: width }, (_, k) => field.filter((_, i) => i % width === k));
  };
  const demand = (key: string, values: Float64Array, holds: (x: number) => boolean, need: string, what = key): void => {
    const cell = values.findIndex((value) => !holds(value));
    if (cell < 0) return;
    const place = describePoint(mesh, pointAt(centroid, cell));
    throw new SetupError(["initial", key], `${what} is ${brief(values[cell])} at ${place}, and must be ${need}`);
  };

  const isGiven = (key: string): boolean => resolved.initial[key] !== undefined;
  if (isGiven("Tr") && isGiven("Er")) throw new SetupError(["initial", "Er"], "give Tr or Er, not both");
  const key = initial.Er && !isGiven("Tr") ? "Er" : "Tr";
  const level = initial[key] ? columns(key, 1)[0] : temperature;
  demand(key, level, (value) => value >= 0 && value < Infinity, "finite and not negative");
  const energy = key === "Er" ? level : level.map((Tr) => a * Tr ** 4);

  const flux = columns("Fr", 3);
  for (const axis of [0, 1, 2] as const) {
    if (mesh.axes.includes(axis)) continue;
    const need = "0, as the mesh does not extend that way";
    demand("Fr", flux[axis], (value) => value === 0, need, `its ${"xyz"[axis]} component`);
  }
  // One that was interpolated from an earlier result is brought within bounds instead.
  const reduced = energy.map(
    (E, i) => Math.hypot(flux[0][i], flux[1][i], flux[2][i]) / Math.max(c * E, Number.MIN_VALUE),
  );
  if (isGiven("Fr")) demand("Fr", reduced, (value) => value <= 1 + SLACK, "at most 1", "|Fr|/(c Er)");
  return { energy, flux: mesh.axes.map((axis) => flux[axis].map((value, i) => value / Math.max(1, reduced[i]))) };
}

function build(context: FeatureContext): ProcessType {
  const given = givenIn(context.case);
  if (context.eos.lacksTemperature || context.eos.isBarotropic) {
    const problem = "it needs an equation of state with an energy and a temperature, which physics.eos lacks";
    throw new SetupError(PATH, problem);
  }
  if (given.frozen) checkFrozen(context);
  checkBoundaries(context);
  const tolerance = given.tolerance ?? TOLERANCE[given.frozen ? "frozen" : "moving"];
  const setup = { ...given, tolerance, opacity: opacityOf(context).at };
  return (flow) => {
    const radiation = new Radiation(flow, setup);
    const { T } = readout(flow, (state, aux) => flow.system.fields(state, aux))();
    const fault = radiation.start(initialMoments(context, setup, T));
    if (!fault) return radiation;
    const { boundary, variable, position, problem } = fault;
    const path = [...(boundary ? ["boundaries", boundary] : PATH), variable];
    throw new SetupError(path, `at ${describePoint(context.domain.mesh, position)}, ${variable} ${problem}`);
  };
}

/** Grey M1 radiation. */
export const radiation: Feature = {
  physics: { radiation: about("Grey M1 radiation", rule) },
  initial: { Tr: FIELDS.Tr, Er: FIELDS.Er, Fr: FIELDS.Fr },
  boundary: () => ({ Tr: "number", beam: "vector" }),
  key: "physics.radiation",
  isUsed: (resolved) => givenIn(resolved) !== undefined,
  resumes: () => Object.keys(FIELDS),
  identity(context) {
    const { c, a, frozen } = givenIn(context.case);
    return { "physics.radiation": [opacityOf(context).compiled, c, a, frozen] };
  },
  process: build,
};
