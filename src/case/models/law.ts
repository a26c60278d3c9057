import { InputError } from "../../base/errors.ts";
import { FLUXES } from "../../physics/fluxes/registry.ts";
import { blankState, type ConservationLaw, conservationLaw, symbolicState } from "../../physics/law.ts";
import { LAW_FLUXES, type LawFlux } from "../../physics/law-fluxes.ts";
import type { BoundaryType, Condition } from "../../scheme/boundaries/boundary.ts";
import { LIMITERS } from "../../scheme/limiters/registry.ts";
import type { Values } from "../../scheme/system/system.ts";
import { SetupError } from "../../simulation/errors.ts";
import { type LawSetup, lawProblem } from "../../simulation/method-of-lines/law.ts";
import { atKey } from "../blame.ts";
import { buildBoundaries, identifyBoundaries } from "../boundaries.ts";
import { earlierFields, givenFields } from "../initial.ts";
import { identifyMethod, requireBare } from "../methods/method.ts";
import { chooseMethod } from "../methods/registry.ts";
import { byDefault, choice, components, formula, mapValues, section } from "../rules.ts";
import type { BuiltModel, Context, ModelType } from "./model-type.ts";

/** A law's system closes its boundaries itself, and asks only what kind each is. */
function boundaryTypes({ fields }: ConservationLaw): Record<string, BoundaryType> {
  const type = (role: BoundaryType["role"], keys = {}, isWholeState = false): BoundaryType => ({
    role,
    keys,
    isWholeState,
    create: () => ({ givesSurface: isWholeState }) as Condition,
  });
  return {
    wall: type("wall"),
    symmetry: type("symmetry"),
    state: type("open", fields, true),
    extrapolate: type("open"),
  };
}

function fluxesOf({ numericalFlux }: ConservationLaw): Record<string, LawFlux> {
  return { ...(numericalFlux && { own: (_, ...face) => numericalFlux(...face) }), ...LAW_FLUXES };
}

/** A field that is left out is the background's, or else 0 if it may be. */
function completed<T extends object>(law: ConservationLaw, given: T, background?: Values): T & Values {
  const missing = Object.keys(law.fields).find((name) => law.fields[name] === "positive" && !Reflect.get(given, name));
  if (missing && !background) throw new InputError(`give ${missing}, which must be positive`);
  return { ...blankState(law), ...background, ...given };
}

function buildBackground(
  law: ConservationLaw,
  { case: { physics, scheme }, compiler, domain }: Context,
): Values | undefined {
  const [stated, path] = [physics.background, ["physics", "background"]];
  if (stated)
    return atKey(path, () => completed(law, compiler.fields(stated, law.fields, path, domain.mesh.faces.centroid)));
  if (scheme.balance !== "background") return undefined;
  throw new SetupError(["scheme", "balance"], "there is no physics.background to balance");
}

function build(law: ConservationLaw, context: Context): BuiltModel {
  const [{ scheme }, { domain }] = [context.case, context];
  const method = chooseMethod(scheme);
  requireBare(context, { processes: [] }, { balances: [] });
  for (const key of ["lowMachCorrection", "dualEnergy", "polytropicIndex"] as const) {
    if (scheme[key]) throw new SetupError(["scheme", key], `it is not supported for ${law.name}`);
  }
  const background = buildBackground(law, context);
  const given = {
    ...earlierFields(context, { needed: law.fields, optional: [] }),
    ...givenFields(context, law.fields),
  };
  const types = boundaryTypes(law);
  const kinds = mapValues(types, ({ keys }) => keys);
  const boundaries = buildBoundaries(context, types, kinds, {
    balanced: true,
    complete: (type, stated) => (type.isWholeState ? completed(law, stated, background) : stated),
  });
  const setup: LawSetup = {
    law,
    mesh: domain.mesh,
    flux: fluxesOf(law)[scheme.flux],
    background,
    isBalanced: scheme.balance !== "none",
    boundaries,
    initial: atKey(["initial"], () => completed(law, given, background)),
    order: scheme.order,
    limiter: LIMITERS[scheme.limiter],
  };
  const solve = method.buildLaw(context);
  const { state, normal, position, time } = symbolicState(law);
  return {
    identity: {
      "physics.model": [law.conserved(state), law.flux(state, normal), law.source?.(state, position, time)],
      "physics.background": background,
      "scheme.balance": background && setup.isBalanced,
      "scheme.method": identifyMethod(scheme),
      initial: setup.initial,
      boundaries: identifyBoundaries(domain, boundaries),
    },
    start: (team) => solve(lawProblem(team, setup)),
  };
}

/** A program's own law as a model. */
export function lawModel(given: ConservationLaw): ModelType {
  const law = atKey(["physics", "model"], () => conservationLaw(given));
  const [names, fluxes] = [Object.keys(law.fields), Object.keys(fluxesOf(law))];
  return {
    physics: {
      background: section(mapValues(law.fields, (kind) => (kind === "vector" ? components(formula) : formula))),
    },
    scheme: { flux: byDefault(fluxes[0], choice("flux", fluxes, Object.keys(FLUXES))) },
    initial: law.fields,
    exact: law.fields,
    boundaries: mapValues(boundaryTypes(law), ({ keys }) => keys),
    fields: ({ physics }) => [...names, ...(physics.background ? names.map((name) => `d${name}`) : [])],
    build: (context) => build(law, context),
  };
}
