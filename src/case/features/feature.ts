import type { Source } from "../../physics/source.ts";
import type { Boundary, BoundaryType, Kinds } from "../../scheme/boundaries/boundary.ts";
import type { ProcessType } from "../../scheme/fluid/process.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { FluidSetup } from "../../simulation/fluid/setup.ts";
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

/** The keys that some further physics adds to a fluid's case, and how they become a source term or a process. */
export interface Feature extends Partial<Pick<Vocabulary, "physics" | "initial">> {
  /** What it adds to a type of boundary. */
  boundary?(type: BoundaryType): Kinds;
  /** The key of a case that it needs, such as "physics.conductivity". Checkpoints know the feature by this. */
  readonly key: string;
  isUsed(resolved: ResolvedCase): boolean;
  /** The fields that it takes from an earlier result. */
  resumes?(resolved: ResolvedCase): readonly string[];
  /** What of its own settings must be the same for a run to go on from a checkpoint. */
  identity?(context: Context): Identity;
  /** Works with every method, and under MPI. */
  source?(context: FeatureContext): Source;
  process?(context: FeatureContext): ProcessType;
}

type Types = Readonly<Record<string, BoundaryType>>;

/** A fluid's own keys and those of its boundaries, with those of its features. */
export function withFeatures(
  own: Omit<Vocabulary, "boundaries">,
  types: Types,
  features: readonly Feature[],
): Vocabulary {
  const merged = <T extends object>(first: T, part: (feature: Feature) => T | undefined): T =>
    Object.assign({}, first, ...features.map(part));
  return {
    physics: merged(own.physics, ({ physics }) => physics),
    initial: merged(own.initial, ({ initial }) => initial),
    exact: own.exact,
    boundaries: mapValues(types, (type) => merged<Kinds>(type.keys, ({ boundary }) => boundary?.(type))),
  };
}

export function buildFeatures(
  features: readonly Feature[],
  context: FeatureContext,
): Pick<FluidSetup, "sources" | "processes"> {
  return {
    sources: features.flatMap(({ source }) => source?.(context) ?? []),
    processes: features.flatMap(({ process }) => process?.(context) ?? []),
  };
}

export const noEffectWithout = (keys: string): string => `it has no effect without ${keys}; give that, or remove it`;

/** The features that a case uses. The keys of any other are refused, since they would have no effect. */
export function usedFeatures(resolved: ResolvedCase, types: Types, features: readonly Feature[]): Feature[] {
  const used = features.filter((feature) => feature.isUsed(resolved));
  const refuse = (
    given: object | undefined,
    keysOf: (feature: Feature) => Kinds | undefined,
    ...path: string[]
  ): void => {
    for (const key of Object.keys(given ?? {})) {
      const owners = features.filter((feature) => Object.hasOwn(keysOf(feature) ?? {}, key));
      if (owners.length === 0 || owners.some((owner) => used.includes(owner))) continue;
      throw new SetupError([...path, key], noEffectWithout(owners.map((owner) => owner.key).join(" or ")));
    }
  };
  refuse(resolved.initial, ({ initial }) => initial, "initial");
  for (const [name, condition] of Object.entries(resolved.boundaries)) {
    const type = types[condition.type];
    refuse(condition, ({ boundary }) => type && boundary?.(type), "boundaries", name);
  }
  return used;
}
