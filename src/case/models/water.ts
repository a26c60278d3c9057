import { f } from "../../formula/notation.ts";
import { isZero } from "../../formula/scalar.ts";
import { manningRate, shallowWater } from "../../physics/water.ts";
import { BALANCES, type BalanceName } from "../../scheme/balances/registry.ts";
import { WATER_BOUNDARIES } from "../../scheme/water/boundaries.ts";
import { waterTreatment } from "../../scheme/water/treatment.ts";
import { SetupError } from "../../simulation/errors.ts";
import { buildBoundaries } from "../boundaries.ts";
import type { Formula } from "../case.ts";
import { buildFeatures, type Feature, usedFeatures, withFeatures } from "../features/feature.ts";
import { sediment } from "../features/sediment.ts";
import { tracers } from "../features/tracers.ts";
import { exactKinds, writtenFields } from "../fields.ts";
import { buildForces, FORCE_KEYS } from "../forces.ts";
import { about, byDefault, choice, formula, positive } from "../rules.ts";
import { bedRule, buildBed } from "../terrain/bed.ts";
import { buildFluid } from "./fluid.ts";
import type { BuiltModel, Context, ModelType } from "./model-type.ts";
import { waterInitial } from "./water-initial.ts";

interface WaterPhysics {
  readonly g: number;
  readonly manning?: Formula;
  readonly dryDepth?: number;
  readonly sediment?: unknown;
}

/** The default dry depth, as a fraction of the typical one. */
const DRY_SHARE = 1e-6;
/** A lake at rest is isentropic. */
const FAMILIES: readonly BalanceName[] = ["isentropic", "moving"];

/** Within a step they follow the flow in this order. */
const WATER_FEATURES: readonly Feature[] = [tracers, sediment];

const vocabulary = withFeatures(
  {
    physics: {
      g: byDefault(9.81, about("The acceleration of gravity", positive)),
      bed: bedRule,
      manning: about("Manning's n, in s/m^(1/3)", formula),
      dryDepth: about(
        "Thinner water stays where it is; by default a millionth of the greatest initial depth",
        positive,
      ),
      ...FORCE_KEYS,
    },
    initial: { h: "number", surface: "number", u: "vector" },
    exact: exactKinds("water"),
  },
  WATER_BOUNDARIES,
  WATER_FEATURES,
);

function build(context: Context): BuiltModel {
  const { case: resolved, compiler, domain } = context;
  const { mesh } = domain;
  if (mesh.dimension === 3) {
    throw new SetupError(["mesh"], "shallow water needs segments, triangles or quadrilaterals, and this mesh is 3D");
  }
  const { g, manning = 0, ...given } = resolved.physics as unknown as WaterPhysics;
  if (given.sediment && resolved.scheme.balance === "moving") {
    throw new SetupError(["scheme", "balance"], 'the balance "moving" is not supported with sediment; use auto');
  }
  const features = usedFeatures(resolved, WATER_BOUNDARIES, WATER_FEATURES);
  const bed = buildBed(context);
  const optional = features.flatMap(({ resumes }) => resumes?.(resolved) ?? []);
  const { initial, depth } = waterInitial(context, vocabulary.initial, optional, bed);
  const water = { g, depth, dryDepth: given.dryDepth ?? DRY_SHARE * depth, hasMobileBed: Boolean(given.sediment) };
  const boundaries = buildBoundaries(context, WATER_BOUNDARIES, vocabulary.boundaries);
  const { friction: linear, rotation, ...forces } = buildForces(context);
  const n = compiler.steady(manning, ["physics", "manning"], "not negative");
  // Water is a lake, or flows with a constant head where nothing takes that away.
  const keepsHead = isZero(n) && !(linear || rotation || water.hasMobileBed);
  return buildFluid(
    context,
    {
      model: shallowWater(water),
      treatment: (flow, balance) => waterTreatment(water, flow, balance),
      families: keepsHead ? FAMILIES : ["isentropic"],
      potential: f`${g} * ${bed} + ${forces.potential}`,
      bed,
      hasChangingPotential: water.hasMobileBed,
      friction: isZero(n)
        ? linear
        : (point) => f`${linear?.(point) ?? 0} + ${manningRate(water, point.at(n), point.rho, point.u, point.lapse)}`,
      rotation,
      initial: { rho: initial.h, u: initial.u },
      boundaries,
      fields: writtenFields("water", resolved),
      ...buildFeatures(features, { ...context, boundaries, initial }),
    },
    {
      "physics.g": g,
      "physics.bed": bed,
      "physics.manning": n,
      "physics.dryDepth": water.dryDepth,
      "physics.sediment": given.sediment,
      ...forces.identity,
      physics: features.map(({ key }) => key),
      initial,
    },
  );
}

/** The shallow-water equations, and what their features add to them. */
export const water: ModelType = {
  ...vocabulary,
  scheme: { balance: byDefault("auto", choice("balance", ["auto", ...FAMILIES], Object.keys(BALANCES))) },
  fields: (resolved) => writtenFields("water", resolved).map(({ name }) => name),
  build,
};
