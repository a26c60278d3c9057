import { minus, plus } from "../../formula/tree.ts";
import type { System } from "./system.ts";

/**
 * The deviation method of Berberich, Chandrashekar and Klingenberg (2021). `target` is a solution, as formulas of x, y,
 * z and t. Conserved variables, states, fluxes and sources are all less the target's, worked out by the same formulas.
 */
export function deviating<U, Q, A>(system: System<U, Q, A>, target: Q): System<U, Q, A & { readonly target: Q }> {
  type Auxiliary = A & { readonly target: Q };
  const { source, shock } = system;
  const whole = (state: Q, aux: Auxiliary): Q => plus(aux.target, state);
  const wholeConserved = (conserved: U, aux: Auxiliary): U => plus(system.conserved(aux.target, aux), conserved);
  const change = <T>(state: Q, aux: Auxiliary, of: (state: Q) => T): T => minus(of(whole(state, aux)), of(aux.target));
  return {
    shapes: system.shapes,
    aux: { ...system.aux, target },
    conserved: (state, aux) => change(state, aux, (q) => system.conserved(q, aux)),
    primitive(conserved, aux) {
      const own = system.conserved(aux.target, aux);
      return minus(system.primitive(plus(own, conserved), aux), system.primitive(own, aux));
    },
    flux: (state, aux, normal) => change(state, aux, (q) => system.flux(q, aux, normal)),
    numericalFlux: (left, right, aux, ...face) =>
      minus(
        system.numericalFlux(whole(left, aux), whole(right, aux), aux, ...face),
        system.numericalFlux(aux.target, aux.target, aux, ...face),
      ),
    shock: shock && ((points) => shock(points.map(({ state, aux }) => ({ state: whole(state, aux), aux })))),
    boundaryFlux(point, dissipation) {
      const { aux, normal, boundary } = point;
      const { target: own } = aux;
      const [inside, nearest] = [point.inside, point.nearest].map((state) => whole(state, aux));
      const { flux, outside, load } = system.boundaryFlux({ ...point, inside, nearest }, dissipation);
      // The target meets a wall in the same way, so it is held even where it crosses the wall's facets.
      const base = boundary.isClosed
        ? system.boundaryFlux({ ...point, inside: own, nearest: own }, dissipation)
        : { flux: system.numericalFlux(own, own, aux, normal, dissipation), outside: own };
      return { flux: minus(flux, base.flux), outside: minus(outside, base.outside), load };
    },
    balancedSource: (state, aux) => change(state, aux, (q) => system.balancedSource(q, aux)),
    source: source && ((state, aux) => source(whole(state, aux), aux)),
    explain: system.explain,
    speed: (state, aux, normal) => system.speed(whole(state, aux), aux, normal),
    admissible: (state, aux) => system.admissible(whole(state, aux), aux),
    positives: (state, aux) => system.positives(whole(state, aux), aux),
    sizes: (state, aux) => system.sizes(whole(state, aux), aux),
    fields: (state, aux) => system.fields(whole(state, aux), aux),
    stateOf: (fields, aux) => minus(system.stateOf(fields, aux), aux.target),
    densities: (conserved, state, aux) => system.densities(wholeConserved(conserved, aux), whole(state, aux), aux),
  };
}
