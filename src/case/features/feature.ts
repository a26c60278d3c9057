import type { Boundary, Kinds } from "../../scheme/boundaries/boundary.ts";
import type { ProcessType } from "../../scheme/fluid/process.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { ResolvedCase } from "../case.ts";
import type { InitialFields } from "../initial.ts";
import type { Context, Identity, Vocabulary } from "../models/model-type.ts";
import { mapValues } from "../rules.ts";

export interface FeatureContext extends Context {
  /** By patch name. The feature's own keys are among each boundary's `formulas`. */
  readonly boundaries: ReadonlyMap<string, Boundary>;
  /** Under the keys of `initial`: what the case gives, or else what its earlier result holds. */
  readonly initial: InitialFields;
}

/** The keys that a process adds to a fluid's case, and how they become the process. */
export interface Feature extends Partial<Omit<Vocabulary, "boundaries">> {
  /** What it adds to a type of boundary. */
  boundary?(type: string): Kinds;
  /** What a case that uses it must give, such as "physics.conductivity". */
  readonly needs: string;
  isUsed(resolved: ResolvedCase): boolean;
  /** The names of the fields that it adds to the results. */
  fields?(resolved: ResolvedCase): readonly string[];
  /** What of its own settings must be the same for a run to go on from a checkpoint. */
  identity?(context: Context): Identity;
  build(context: FeatureContext): ProcessType;
}

/** A fluid's own keys, with those of its features. */
export function withFeatures(own: Vocabulary, features: readonly Feature[]): Vocabulary {
  const merged = <T extends object>(first: T, part: (feature: Feature) => T | undefined): T =>
    Object.assign({}, first, ...features.map(part));
  return {
    physics: merged(own.physics, ({ physics }) => physics),
    initial: merged(own.initial, ({ initial }) => initial),
    exact: merged(own.exact, ({ exact }) => exact),
    boundaries: mapValues(own.boundaries, (keys, type) => merged(keys, ({ boundary }) => boundary?.(type))),
  };
}

/** The features that a case uses. The keys of any other are refused, since they would have no effect. */
export function usedFeatures(resolved: ResolvedCase, features: readonly Feature[]): Feature[] {
  const used = features.filter((feature) => feature.isUsed(resolved));
  const refuse = (
    given: object | undefined,
    keysOf: (feature: Feature) => Kinds | undefined,
    ...path: string[]
  ): void => {
    for (const key of Object.keys(given ?? {})) {
      const owners = features.filter((feature) => Object.hasOwn(keysOf(feature) ?? {}, key));
      if (owners.length === 0 || owners.some((owner) => used.includes(owner))) continue;
      const needs = owners.map((owner) => owner.needs).join(" or ");
      throw new SetupError([...path, key], `it has no effect without ${needs}; give that, or remove it`);
    }
  };
  refuse(resolved.initial, ({ initial }) => initial, "initial");
  refuse(resolved.exact, ({ exact }) => exact, "exact");
  for (const [name, condition] of Object.entries(resolved.boundaries)) {
    refuse(condition, ({ boundary }) => boundary?.(condition.type), "boundaries", name);
  }
  return used;
}
