import { minus, plus } from "../../formula/tree.ts";
import type { System } from "./system.ts";

/**
 * The deviation method of Berberich, Chandrashekar and Klingenberg (2021). `target` is a solution, as formulas of x, y,
 * z and t. Amounts, states, fluxes and sources are all less the target's, worked out by the same formulas.
 */
export function deviating<U, Q, A>(system: System<U, Q, A>, target: Q): System<U, Q, A & { readonly target: Q }> {
  type Ambient = A & { readonly target: Q };
  const whole = (state: Q, ambient: Ambient): Q => plus(ambient.target, state);
  const wholeAmounts = (amounts: U, ambient: Ambient): U => plus(system.conserved(ambient.target, ambient), amounts);
  const change = <T>(state: Q, ambient: Ambient, of: (state: Q) => T): T =>
    minus(of(whole(state, ambient)), of(ambient.target));
  return {
    shapes: system.shapes,
    ambient: { ...system.ambient, target },
    conserved: (state, ambient) => change(state, ambient, (q) => system.conserved(q, ambient)),
    primitive: (amounts, ambient) =>
      minus(
        system.primitive(wholeAmounts(amounts, ambient), ambient),
        system.primitive(system.conserved(ambient.target, ambient), ambient),
      ),
    flux: (state, ambient, normal) => change(state, ambient, (q) => system.flux(q, ambient, normal)),
    numericalFlux: (left, right, ambient, ...face) =>
      minus(
        system.numericalFlux(whole(left, ambient), whole(right, ambient), ambient, ...face),
        system.numericalFlux(ambient.target, ambient.target, ambient, ...face),
      ),
    passage(edge, agitation) {
      const { ambient, normal, boundary } = edge;
      const { target: own } = ambient;
      const [inside, nearest] = [edge.inside, edge.nearest].map((state) => whole(state, ambient));
      const { flux, outside, load } = system.passage({ ...edge, inside, nearest }, agitation);
      // The target meets a wall in the same way, so it is held even where it crosses the wall's facets.
      const base = boundary.isClosed
        ? system.passage({ ...edge, inside: own, nearest: own }, agitation)
        : { flux: system.numericalFlux(own, own, ambient, normal, agitation), outside: own };
      return { flux: minus(flux, base.flux), outside: minus(outside, base.outside), load };
    },
    source: (state, ambient) => change(state, ambient, (q) => system.source(q, ambient)),
    speed: (state, ambient, normal) => system.speed(whole(state, ambient), ambient, normal),
    admissible: (state, ambient) => system.admissible(whole(state, ambient), ambient),
    positives: (state, ambient) => system.positives(whole(state, ambient), ambient),
    sizes: (state, ambient) => system.sizes(whole(state, ambient), ambient),
    fields: (state, ambient) => system.fields(whole(state, ambient), ambient),
    stateOf: (fields, ambient) => minus(system.stateOf(fields, ambient), ambient.target),
    densities: (amounts, state, ambient) =>
      system.densities(wholeAmounts(amounts, ambient), whole(state, ambient), ambient),
  };
}
