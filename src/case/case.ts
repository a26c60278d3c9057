import type { Box } from "../mesh/box.ts";
import type { Meshing } from "../mesh/cad/mesher.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { EquationOfState } from "../physics/eos/public.ts";
import type { FLUXES } from "../physics/fluxes/registry.ts";
import type { ConservationLaw } from "../physics/law.ts";
import type { LAW_FLUXES } from "../physics/law-fluxes.ts";
import type { BalanceName } from "../scheme/balances/registry.ts";
import type { LIMITERS } from "../scheme/limiters/registry.ts";
import type { StepSettings } from "../scheme/time/step-controller.ts";

/** A number, or the text of a formula of x, y, z and t. */
export type Formula = number | string;
/** Three components, or one for each axis of the mesh. */
export type VectorFormula = readonly Formula[];
type Named<T> = Readonly<Record<string, T>>;
type FieldFormula = Formula | VectorFormula | Named<Formula>;

export interface MeshFile {
  readonly file: string;
  readonly size?: number;
  readonly scale?: number;
  readonly quads?: boolean;
}

export interface Column {
  /** As the header spells it. A value is `scale` times the number in the file, plus `offset`. */
  readonly name: string;
  readonly scale?: number;
  readonly offset?: number;
}

export interface Hydrostatic {
  readonly from: "rho" | "T";
  /** The pull towards lower values of the table's coordinate: a formula of its columns and of constants. */
  readonly gravity: Formula;
  /** The pressure at one end; by default the table's own there. */
  readonly p?: number;
  readonly at?: "bottom" | "top";
}

/** A CSV profile. Column c of table `air` is the function `air_c` in formulas. */
export interface Table {
  readonly file: string;
  /** The column that is the functions' argument; by default the first. */
  readonly along?: string;
  readonly columns?: Named<string | Column>;
  readonly decimal?: "point" | "comma";
  /** The numbers that stand for missing values. */
  readonly missing?: number | readonly number[];
  readonly hydrostatic?: Hydrostatic;
}

export interface Rotation {
  /** Three components, or the one along z or along the normal of a plane mesh. */
  readonly omega: VectorFormula;
  /** A point on the axis; by default the origin. */
  readonly centre?: readonly number[];
  readonly centrifugal?: boolean;
}

export interface Physics {
  readonly model?: string | ConservationLaw;
  readonly eos?: EquationOfState | string | { readonly type?: string; readonly [parameter: string]: unknown };
  readonly potential?: Formula;
  readonly background?: {
    /** The part of the potential that it balances; by default all. */
    readonly potential?: Formula;
    readonly rho?: Formula;
    readonly u?: VectorFormula;
    readonly p?: Formula;
    readonly [field: string]: Formula | VectorFormula | undefined;
  };
  readonly friction?: Formula;
  readonly rotation?: Rotation | VectorFormula | Formula;
  /** The keys of other models, and of features. */
  readonly [key: string]: unknown;
}

/** An array has one value a cell, three for `u`. */
export interface Initial {
  /** An earlier result, which supplies the fields that are not given. */
  readonly from?: string;
  readonly rho?: Formula | Float64Array;
  readonly drho?: Formula | Float64Array;
  readonly u?: VectorFormula | Float64Array;
  readonly p?: Formula | Float64Array;
  readonly dp?: Formula | Float64Array;
  readonly [field: string]: FieldFormula | Float64Array | undefined;
}

export interface Condition {
  readonly type: string;
  readonly where?: Formula;
  /** The other side of a periodic boundary. */
  readonly with?: string;
  readonly [key: string]: FieldFormula | undefined;
}

export interface Scheme {
  readonly acoustics?: StepSettings["acoustics"];
  readonly order?: number;
  readonly limiter?: keyof typeof LIMITERS;
  readonly balance?: "auto" | BalanceName;
  readonly polytropicIndex?: number;
  readonly flux?: keyof typeof FLUXES | keyof typeof LAW_FLUXES | "own";
  readonly lowMachCorrection?: boolean;
  readonly dualEnergy?: boolean;
  readonly method?: "finite-volume" | "dg";
}

export interface Time {
  readonly end?: number;
  readonly steps?: number;
  readonly cfl?: number;
  readonly maxStep?: number;
  /** Stops the run once the relative rate of change, in 1/time, is below this. */
  readonly steady?: number;
}

export interface Line {
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly points?: number;
}

export interface Output {
  readonly every?: number;
  readonly checkpointEvery?: number;
  readonly probes?: Named<readonly number[]> | readonly (readonly number[])[];
  readonly lines?: Named<Line>;
  /** Boundaries by name, or true for all. */
  readonly forces?: boolean | readonly string[];
}

/** What a case file holds. In a program the mesh and the equation of state may also be objects. */
export interface Case {
  readonly mesh: MeshFile | { readonly box: Box } | Mesh;
  readonly define?: Named<Formula>;
  readonly tables?: Named<Table>;
  readonly physics?: Physics;
  readonly initial: Initial;
  readonly boundaries?: Named<string | Condition>;
  readonly scheme?: Scheme;
  readonly time: Time;
  readonly output?: Output;
  readonly exact?: Named<FieldFormula>;
}

interface NamedEos {
  readonly type: string;
  readonly [parameter: string]: unknown;
}

export interface ResolvedTable extends Table {
  readonly columns?: Named<Required<Column>>;
  readonly missing?: readonly number[];
}

/** A case that has been checked, with its defaults filled in and its shorthands written out. */
export interface ResolvedCase extends Omit<Case, "physics"> {
  readonly define: Named<Formula>;
  readonly tables: Named<ResolvedTable>;
  readonly physics: Omit<Physics, "eos"> &
    Pick<Physics, "background" | "friction"> & {
      readonly model: string | ConservationLaw;
      readonly eos: EquationOfState | NamedEos;
      readonly potential: Formula;
      readonly rotation?: Rotation;
    };
  readonly boundaries: Named<Condition>;
  readonly scheme: Scheme & Required<Omit<Scheme, "lowMachCorrection" | "dualEnergy" | "polytropicIndex">>;
  readonly time: Time & { readonly cfl: number };
  readonly output: Output & { readonly probes?: Named<readonly number[]>; readonly lines?: Named<Required<Line>> };
}

/** A case and where it came from. `{ ...loaded, case: { ...loaded.case, mesh } }` is the same case on another mesh. */
export interface LoadedCase {
  readonly case: ResolvedCase;
  readonly name: string;
  /** Paths in the case are relative to this. */
  readonly folder: string;
  /** What reading the file left in doubt. */
  readonly notes?: readonly string[];
  /** Set by a run, so that a restart gets the same mesh from CAD. */
  readonly meshing?: Meshing;
  /** Where a key was written, such as "star.yaml:12"; empty if it was in a program. */
  placeOf(path: readonly string[]): string;
}
