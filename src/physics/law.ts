import { InputError } from "../base/errors.ts";
import { Input, Scalar, type Vector, ZERO } from "../formula/scalar.ts";

/** What each field of a state is, by name. A vector has x, y and z components on any mesh. */
export type FieldKinds = Readonly<Record<string, "positive" | "number" | "vector">>;

/** A state, as formulas. */
export type StateOf<K extends FieldKinds> = { readonly [Name in keyof K]: K[Name] extends "vector" ? Vector : Scalar };

export type State = StateOf<FieldKinds>;

/** Scalars and vectors by name: conserved variables, or their fluxes or sources. */
export type Variables = Readonly<Record<string, Scalar | Vector>>;

/** A balance law ∂U/∂t + div F = S, at one point. Normals have unit length. */
export interface ConservationLaw<K extends FieldKinds = FieldKinds, U extends Variables = Variables> {
  readonly name: string;
  /** The state, as cases give it and results show it. */
  readonly fields: K;
  conserved(state: StateOf<K>): U;
  primitive(conserved: U): StateOf<K>;
  /** F·n */
  flux(state: StateOf<K>, normal: Vector): NoInfer<U>;
  /** Of the slowest and the fastest wave along the normal, with their signs. */
  speeds(state: StateOf<K>, normal: Vector): readonly [slowest: Scalar, fastest: Scalar];
  source?(state: StateOf<K>, position: Vector, time: Scalar): Partial<NoInfer<U>>;
  /** From left to right along the normal. By default, HLL. */
  numericalFlux?(left: StateOf<K>, right: StateOf<K>, normal: Vector): NoInfer<U>;
  /** The state beyond a wall. By default every vector is mirrored. */
  reflect?(state: StateOf<K>, normal: Vector): StateOf<K>;
  /** What to integrate over the mesh besides the conserved variables. */
  totals?(state: StateOf<K>): Variables;
}

function stateWith<K extends FieldKinds>(fields: K, leaf: (name: string) => Scalar): StateOf<K> {
  const entries = Object.entries(fields).map(([name, kind]) => [
    name,
    kind === "vector" ? ["x", "y", "z"].map((axis) => leaf(`${name}.${axis}`)) : leaf(name),
  ]);
  return Object.fromEntries(entries);
}

export const blankState = ({ fields }: ConservationLaw): State => stateWith(fields, () => ZERO);

const ARGUMENTS = { normal: "vector", position: "vector", time: "number" } as const;
type Symbols<K extends FieldKinds> = StateOf<typeof ARGUMENTS> & { state: StateOf<K> };

/** Symbols to call a law's functions with, which no formula of a case can contain. */
export function symbolicState<K extends FieldKinds>({ fields }: { readonly fields: K }): Symbols<K> {
  const others = stateWith(ARGUMENTS, (name) => new Input(`law ${name}`));
  return { state: stateWith(fields, (name) => new Input(`field ${name}`)), ...others };
}

const NAME = /^[A-Za-z][A-Za-z0-9_]*$/;
/** These mean something else in `initial` or in a boundary. */
const RESERVED = ["from", "type", "where", "with"];

/** Checks a law by calling each of its functions once, and lets TypeScript infer the types of their arguments. */
export function conservationLaw<const K extends FieldKinds, U extends Variables>(
  law: ConservationLaw<K, U>,
): ConservationLaw<K, U> {
  const fail = (problem: string): never => {
    throw new InputError(`the law ${law.name}: ${problem}`);
  };
  if (typeof law.name !== "string" || !law.name) throw new InputError("a law needs a name");
  const kinds = Object.entries(law.fields ?? {});
  if (kinds.length === 0) fail("it needs fields");
  for (const [name, kind] of kinds) {
    if (!NAME.test(name) || RESERVED.includes(name)) fail(`a field cannot be named "${name}"`);
    if (Object.hasOwn(law.fields, `d${name}`)) fail(`d${name} stands for the departure of ${name}; rename one`);
    if (!["positive", "number", "vector"].includes(kind))
      fail(`${name} must be positive, number or vector, not ${kind}`);
  }
  for (const key of ["conserved", "primitive", "flux", "speeds"] as const) {
    if (typeof law[key] !== "function") fail(`it needs the function ${key}`);
  }

  const { state, normal, position, time } = symbolicState(law);
  const check = (key: string, found: Partial<Variables> | undefined, shape?: Variables, isWhole = true): void => {
    if (typeof found !== "object" || !found) fail(`${key} must return an object of formulas`);
    for (const [name, value] of Object.entries(found ?? {})) {
      if (!NAME.test(name) || (shape && !Object.hasOwn(shape, name))) fail(`${key} returns a stray "${name}"`);
      const needed = shape && kindOf(shape[name]);
      if (!kindOf(value) || (needed && kindOf(value) !== needed)) {
        fail(`${key} must return ${needed ?? "an f`` formula or a vector of three"} for ${name}`);
      }
    }
    const missing = isWhole && Object.keys(shape ?? {}).find((name) => !found?.[name]);
    if (missing) fail(`${key} does not return ${missing}`);
  };
  const conserved = law.conserved(state);
  check("conserved", conserved);
  check("primitive", law.primitive(conserved), state);
  check("flux", law.flux(state, normal), conserved);
  const speeds: unknown = law.speeds(state, normal);
  if (!areFormulas(speeds, 2)) fail("speeds must return two f`` formulas, the slowest and the fastest");
  if (law.source) check("source", law.source(state, position, time), conserved, false);
  if (law.numericalFlux) check("numericalFlux", law.numericalFlux(state, state, normal), conserved);
  if (law.reflect) check("reflect", law.reflect(state, normal), state);
  if (law.totals) check("totals", law.totals(state));
  return law;
}

const areFormulas = (value: unknown, length: number): boolean =>
  Array.isArray(value) && value.length === length && value.every((part) => part instanceof Scalar);

function kindOf(value: unknown): string | undefined {
  if (value instanceof Scalar) return "an f`` formula";
  return areFormulas(value, 3) ? "a vector of three formulas" : undefined;
}
