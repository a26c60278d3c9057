import { InputError } from "../base/errors.ts";
import { once } from "../base/once.ts";
import type { FormulaFunction } from "../formula/functions.ts";
import { dependsOn, substitute } from "../formula/inspect.ts";
import { constantValue, Input, type Scalar, type Vector, ZERO } from "../formula/scalar.ts";
import { Scope, TIME } from "../formula/scope.ts";
import { ALONE } from "../kernel/ranks.ts";
import { sampler } from "../kernel/sample.ts";
import { Team } from "../kernel/team.ts";
import type { Mesh, Point } from "../mesh/mesh.ts";
import { pointAt } from "../mesh/vector.ts";
import type { Kinds } from "../scheme/boundaries/boundary.ts";
import { brief, describePoint } from "../scheme/grid/fault.ts";
import { SetupError } from "../simulation/errors.ts";
import { atKey, type Path } from "./blame.ts";
import type { Formula, VectorFormula } from "./case.ts";

/** What the definitions give before any table is read. */
interface Constants {
  calculate(formula: string): number;
  /** Those definitions that are plain numbers. */
  all(): Record<string, number>;
}

export function constantsOf(definitions: Readonly<Record<string, Formula>>, tables: readonly string[]): Constants {
  const unread: FormulaFunction = { arity: [1, 1], call: () => new Input("table") };
  let scope: Scope | undefined;
  const numberFor = (formula: string): number | undefined => {
    if (!scope) {
      const words = Object.values(definitions).flatMap((text) => String(text).match(/[\p{L}\p{N}_]+/gu) ?? []);
      const columns = words.filter((word) => tables.some((table) => word.startsWith(`${table}_`)));
      scope = new Scope(definitions, Object.fromEntries(columns.map((name) => [name, unread])));
    }
    return constantValue(scope.compile(formula));
  };
  return {
    calculate(formula) {
      const value = numberFor(formula);
      if (value === undefined) throw new InputError(`"${formula}" must be a constant, free of x, y, z, t and tables`);
      return value;
    },
    all() {
      const entries = Object.keys(definitions).map((name) => [name, numberFor(name)]);
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    },
  };
}

/** For work that comes before a simulation. */
export const setupTeam: () => Team = once(() => new Team(1, ALONE, 0.1));

/** The values of formulas at points, three numbers each, for work that comes before a simulation. */
export function valuesAt(formulas: readonly Scalar[], points: Float64Array, time = 0): Float64Array[] {
  return sampler(setupTeam(), formulas)(points, time);
}

function inSpace<T>({ axes }: Mesh, given: readonly T[], zero: T, path: Path): readonly [T, T, T] {
  if (given.length === 3) return [given[0], given[1], given[2]];
  if (given.length !== axes.length) {
    const inMesh = axes.length < 3 ? `${axes.length} (${axes.map((axis) => "xyz"[axis]).join(", ")}) or ` : "";
    throw new SetupError(path, `expected ${inMesh}3 components but found ${given.length}`);
  }
  const along = (axis: 0 | 1 | 2): T => given[axes.indexOf(axis)] ?? zero;
  return [along(0), along(1), along(2)];
}

/** A point given by three coordinates, or by one for each axis of the mesh. */
export function pointIn(mesh: Mesh, given: readonly number[], path: Path): Point {
  return inSpace(mesh, given, 0, path);
}

export interface GasFormula {
  readonly compiled: Scalar;
  readonly usesTemperature: boolean;
  readonly usesState: boolean;
  at(rho: Scalar, T: Scalar): Scalar;
}

/** Throws an `InputError` if a formula cannot be used at these points. */
export type DomainCheck = (formula: Scalar, points: Float64Array) => void;

/** Compiles a case's formulas for the points at which they will be used, and blames mistakes on their keys. */
export class Compiler {
  constructor(
    readonly scope: Scope,
    readonly mesh: Mesh,
    readonly check: DomainCheck,
  ) {}

  scalar(formula: Formula, path: Path, points: Float64Array = this.mesh.cells.centroid): Scalar {
    return atKey(path, () => {
      const compiled = this.scope.compile(formula);
      this.check(compiled, points);
      return compiled;
    });
  }

  /** A formula of position alone, checked in every cell. */
  steady(formula: Formula, path: Path, needed: "number" | "not negative"): Scalar {
    const compiled = this.scalar(formula, path);
    if (dependsOn(compiled, TIME)) throw new SetupError(path, "it depends on t, and may use only x, y and z");
    this.values(compiled, path, needed);
    return compiled;
  }

  /** A formula that may also use the gas's `rho` and `T`. */
  ofGas(formula: Formula, path: Path): GasFormula {
    const state = { rho: new Input("rho"), T: new Input("T") };
    const compiled = atKey(path, () => this.scope.compile(formula, state));
    const usesTemperature = dependsOn(compiled, state.T);
    const usesState = usesTemperature || dependsOn(compiled, state.rho);
    if (!usesState) atKey(path, () => this.check(compiled, this.mesh.cells.centroid));
    const at = (rho: Scalar, T: Scalar): Scalar =>
      substitute(compiled, new Map<Scalar, Scalar>().set(state.rho, rho).set(state.T, T));
    return { compiled, usesTemperature, usesState, at };
  }

  /** In every cell at t = 0, checked. */
  values(formula: Scalar, path: Path, needed: "number" | "not negative"): Float64Array {
    const { centroid } = this.mesh.cells;
    const [values] = valuesAt([formula], centroid);
    const cell = values.findIndex((value) => !Number.isFinite(value) || (needed === "not negative" && value < 0));
    if (cell < 0) return values;
    const found = `it is ${brief(values[cell])} at ${describePoint(this.mesh, pointAt(centroid, cell))}`;
    throw new SetupError(path, `${found}, and must be finite${needed === "number" ? "" : ` and ${needed}`}`);
  }

  vector(formulas: VectorFormula, path: Path, points?: Float64Array): Vector {
    const given = formulas.map((formula, i) => this.scalar(formula, [...path, String(i)], points));
    return inSpace(this.mesh, given, ZERO, path);
  }

  /** Those of the keys in `kinds` that a section gives. The entries of a "named" key go by their own names. */
  fields(section: object, kinds: Kinds, path: Path, points?: Float64Array): Record<string, Scalar | Vector> {
    const entries = Object.entries(section).flatMap(([key, given]): [string, Scalar | Vector][] => {
      if (!Object.hasOwn(kinds, key)) return [];
      const at = [...path, key];
      if (kinds[key] === "vector") return [[key, this.vector(given, at, points)]];
      if (kinds[key] !== "named") return [[key, this.scalar(given, at, points)]];
      return Object.entries<Formula>(given).map(([name, text]) => [name, this.scalar(text, [...at, name], points)]);
    });
    return Object.fromEntries(entries);
  }
}
