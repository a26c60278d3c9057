import type { Ranks } from "../../kernel/ranks.ts";
import type { Team } from "../../kernel/team.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import type { Kinds } from "../../scheme/boundaries/boundary.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import type { Solver } from "../../simulation/solver.ts";
import type { LoadedCase, ResolvedCase } from "../case.ts";
import type { Domain } from "../domain.ts";
import type { Compiler } from "../formulas.ts";
import type { EarlierReader } from "../initial.ts";
import type { Rules } from "../rules.ts";

/** The keys of a case that depend on its model. */
export interface Vocabulary {
  /** Beside `model`. */
  readonly physics: Rules;
  /** In place of the usual ones. */
  readonly scheme?: Rules;
  readonly initial: Kinds;
  readonly exact: Kinds;
  /** By type of boundary; every model has periodic sides too. */
  readonly boundaries: Readonly<Record<string, Kinds>>;
}

/** A case whose files have been read. */
export interface Context extends LoadedCase {
  readonly domain: Domain;
  readonly compiler: Compiler;
  readonly eos: EquationOfState;
  readonly stepping: StepSettings;
  /** If there are several, the mesh is this one's part. */
  readonly ranks: Ranks;
  readonly readEarlier?: EarlierReader;
  onNote(note: string): void;
}

/** By key of the case, what must be the same for a run to go on from a checkpoint: plain data, arrays and formulas. */
export type Identity = Readonly<Record<string, unknown>>;

export interface BuiltModel {
  readonly identity: Identity;
  start(team: Team): Solver;
}

/** How a case file spells a model, and how that becomes a solver. */
export interface ModelType extends Vocabulary {
  /** The names of the fields that a run will write. */
  fields(resolved: ResolvedCase): readonly string[];
  /** Throws a `SetupError` for what cannot be run. */
  build(context: Context): BuiltModel;
}
