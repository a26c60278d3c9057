import { diffusion } from "./diffusion.ts";
import type { Feature } from "./feature.ts";
import { radiation } from "./radiation.ts";
import { tracers } from "./tracers.ts";

/** What a gas may have beside its flow. Within a step they follow it in this order. */
export const GAS_FEATURES: readonly Feature[] = [tracers, diffusion, radiation];

/** The keys under `physics` of features that are only a source term. */
export const SOURCE_KEYS = GAS_FEATURES.flatMap(({ process, physics = {} }) => (process ? [] : Object.keys(physics)));
