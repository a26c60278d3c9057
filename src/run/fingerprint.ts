import { createHash } from "node:crypto";
import type { PreparedCase } from "../case/prepare.ts";
import { Application, Input, Lookup, Scalar, visitor } from "../formula/scalar.ts";

/** Digests, by the key of the case that each stands for. */
export type Fingerprint = Readonly<Record<string, string>>;

function digest(...parts: readonly (string | NodeJS.ArrayBufferView)[]): string {
  return parts.reduce((hash, part) => hash.update(part).update("\0"), createHash("sha256")).digest("base64url");
}

/** Digests what a formula computes, so that comments, spacing, names and paths make no difference. */
function digester(): (value: unknown) => string {
  const arrays = new Map<Float64Array, string>();
  const ofArray = (data: Float64Array): string =>
    arrays.get(data) ?? (arrays.set(data, digest(data)).get(data) as string);
  const ofFormula = visitor<string>((node, visit) => {
    if (node instanceof Application) return digest(node.operation, ...node.operands.map(visit));
    return node instanceof Lookup ? digest(ofArray(node.data), visit(node.index)) : JSON.stringify(node);
  });
  const spell = (_: string, value: unknown): unknown =>
    value instanceof Scalar ? ofFormula(value) : value instanceof Float64Array ? ofArray(value) : value;
  return (value) => digest(JSON.stringify(value ?? null, spell));
}

/** What must be the same for a run to go on from a checkpoint. */
export function fingerprintOf({ case: { physics }, setup, background, conditions }: PreparedCase): Fingerprint {
  const { mesh, model } = setup;
  const of = digester();
  const [rho, p] = [new Input("rho"), new Input("p")];
  const boundaries = mesh.patches.map(({ name, count, periodic }) => {
    return [count, periodic?.partner, conditions.get(name)?.condition.type, setup.boundaries.get(name)?.formulas];
  });
  return {
    mesh: digest(mesh.cells.volume, mesh.cells.centroid, mesh.faces.neighbour),
    "physics.model": of(physics.model),
    "physics.eos": of([model.eos.energy(rho, p), model.eos.stiffness(rho, p), model.eos.temperature(rho, p)]),
    "physics.potential": of(setup.potential),
    "physics.background": of(background),
    "scheme.balance": of(setup.background !== undefined),
    initial: of(setup.initial),
    boundaries: digest(of(boundaries), mesh.faces.owner),
  };
}
