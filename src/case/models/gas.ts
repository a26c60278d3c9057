import { f } from "../../formula/notation.ts";
import { Input } from "../../formula/scalar.ts";
import { euler } from "../../physics/euler.ts";
import { BOUNDARY_TYPES } from "../../scheme/boundaries/registry.ts";
import { gasTreatment } from "../../scheme/gas/treatment.ts";
import type { Background } from "../../scheme/grid/setup.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { InitialState } from "../../simulation/fluid/setup.ts";
import { atKey } from "../blame.ts";
import { buildBoundaries } from "../boundaries.ts";
import { eosRule } from "../eos.ts";
import { buildFeatures, usedFeatures, withFeatures } from "../features/feature.ts";
import { GAS_FEATURES } from "../features/registry.ts";
import { exactKinds, writtenFields } from "../fields.ts";
import { buildForces, FORCE_KEYS } from "../forces.ts";
import { about, byDefault, components, formula, mapValues, required, section } from "../rules.ts";
import { buildFluid } from "./fluid.ts";
import { GAS_FIELDS, gasInitial, madeWhole } from "./gas-initial.ts";
import { boundaryValues, kindsFor, withBackgroundVelocity, withPressure } from "./gas-states.ts";
import type { BuiltModel, Context, ModelType } from "./model-type.ts";

const vocabulary = withFeatures(
  {
    physics: {
      eos: byDefault("ideal", eosRule),
      potential: byDefault(0, about("The force is -rho grad(potential)", formula)),
      background: about(
        "A solution to keep exactly, such as a hydrostatic state",
        section({
          rho: required(formula),
          u: components(formula),
          p: formula,
          potential: about("The part of physics.potential that it balances; by default all", formula),
        }),
      ),
      ...FORCE_KEYS,
    },
    initial: { rho: "positive", drho: "number", u: "vector", p: "positive", dp: "number", T: "positive" },
    exact: exactKinds("gas"),
  },
  BOUNDARY_TYPES,
  GAS_FEATURES,
);

function buildBackground({ case: { physics, scheme }, compiler, domain, eos }: Context): Background | undefined {
  if (!physics.background) {
    if (scheme.balance !== "background") return undefined;
    throw new SetupError(["scheme", "balance"], "there is no physics.background to balance");
  }
  const path = ["physics", "background"];
  const points = domain.mesh.faces.centroid;
  const { potential, ...state } = physics.background;
  const stated = compiler.fields(state, GAS_FIELDS, path, points);
  const background = atKey(path, () => withPressure(eos, stated, points));
  if (!background.p) throw new SetupError(path, 'the key "p" is missing');
  const unbalancedPotential =
    potential === undefined
      ? undefined
      : f`${compiler.scalar(physics.potential, ["physics", "potential"], points)} - ${compiler.steady(potential, [...path, "potential"], "number")}`;
  return { ...background, unbalancedPotential } as unknown as Background;
}

function build(context: Context): BuiltModel {
  const { case: resolved, compiler, domain, eos } = context;
  const { mesh } = domain;
  const features = usedFeatures(resolved, BOUNDARY_TYPES, GAS_FEATURES);
  const background = buildBackground(context);
  const balanced = background !== undefined && ["auto", "background"].includes(resolved.scheme.balance);
  const optional = features.flatMap(({ resumes }) => resumes?.(resolved) ?? []);
  const initial = gasInitial(context, vocabulary.initial, optional, background);
  const kinds = mapValues(vocabulary.boundaries, (keys) => kindsFor(eos, keys));
  const boundaries = buildBoundaries(context, BOUNDARY_TYPES, kinds, {
    balanced,
    background,
    complete: (type, given, points) =>
      boundaryValues(eos, type, withBackgroundVelocity(type, given, background), points),
  });
  const { friction, rotation, ...forces } = buildForces(context);
  const gravity = compiler.scalar(resolved.physics.potential, ["physics", "potential"], mesh.faces.centroid);
  const potential = f`${gravity} + ${forces.potential}`;
  const [rho, p] = [new Input("rho"), new Input("p")];
  return buildFluid(
    context,
    {
      model: euler(eos),
      treatment: gasTreatment,
      potential,
      friction,
      rotation,
      [balanced ? "background" : "reference"]: background,
      initial:
        background && !balanced ? madeWhole(initial as InitialState, background, mesh) : (initial as InitialState),
      boundaries,
      fields: writtenFields("gas", resolved),
      ...buildFeatures(features, { ...context, boundaries, initial }),
    },
    {
      "physics.eos": [eos.energy(rho, p), eos.bulkModulus(rho, p), eos.lacksTemperature || eos.temperature(rho, p)],
      ...forces.identity,
      ...Object.assign({}, ...features.map(({ identity }) => identity?.(context))),
      "physics.potential": potential,
      "physics.background": background,
      "scheme.balance": balanced,
      physics: features.map(({ key }) => key),
      initial,
    },
  );
}

/** The Euler equations of a gas or a liquid, and what its features add to them. */
export const gas: ModelType = {
  ...vocabulary,
  fields: (resolved) => writtenFields("gas", resolved).map(({ name }) => name),
  build,
};
