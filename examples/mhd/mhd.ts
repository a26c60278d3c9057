// Ideal magnetohydrodynamics, in units where the magnetic pressure is B²/2. See docs/guides/adding-a-model.md.
import { conservationLaw, f, vec } from "poise-fv";

export interface MhdOptions {
  readonly gamma?: number;
  /** The speed at which errors in div B are carried away, and the rate at which they decay (Dedner et al. 2002). */
  readonly cleaningSpeed?: number;
  readonly cleaningRate?: number;
}

export function idealMhd({ gamma = 5 / 3, cleaningSpeed = 1, cleaningRate = 1 }: MhdOptions = {}) {
  return conservationLaw({
    name: "ideal MHD",
    fields: { rho: "positive", u: "vector", p: "positive", B: "vector", psi: "number" },

    conserved: ({ rho, u, p, B, psi }) => ({
      mass: rho,
      momentum: vec`${rho} * ${u}`,
      energy: f`${p} * ${1 / (gamma - 1)} + (${rho} * dot(${u}, ${u}) + dot(${B}, ${B})) / 2`,
      B,
      psi,
    }),

    primitive({ mass, momentum, energy, B, psi }) {
      const u = vec`${momentum} * (1 / ${mass})`;
      const p = f`(${gamma} - 1) * (${energy} - (dot(${momentum}, ${u}) + dot(${B}, ${B})) / 2)`;
      return { rho: mass, u, p, B, psi };
    },

    flux({ rho, u, p, B, psi }, n) {
      const [un, Bn] = [f`dot(${u}, ${n})`, f`dot(${B}, ${n})`];
      const enthalpy = f`${p} * ${gamma / (gamma - 1)} + ${rho} * dot(${u}, ${u}) / 2 + dot(${B}, ${B})`;
      return {
        mass: f`${rho} * ${un}`,
        momentum: vec`${rho} * ${un} * ${u} + (${p} + dot(${B}, ${B}) / 2) * ${n} - ${Bn} * ${B}`,
        energy: f`${enthalpy} * ${un} - dot(${u}, ${B}) * ${Bn}`,
        B: vec`${un} * ${B} - ${Bn} * ${u} + ${psi} * ${n}`,
        psi: f`${cleaningSpeed}^2 * ${Bn}`,
      };
    },

    speeds({ rho, u, p, B }, n) {
      const mean = f`(${gamma} * ${p} + dot(${B}, ${B})) / 2`;
      const spread = f`sqrt(max(0, ${mean}^2 - ${gamma} * ${p} * dot(${B}, ${n})^2))`;
      const [un, fast] = [f`dot(${u}, ${n})`, f`sqrt((${mean} + ${spread}) / ${rho})`];
      return [f`min(${un} - ${fast}, -${cleaningSpeed})`, f`max(${un} + ${fast}, ${cleaningSpeed})`];
    },

    source: ({ psi }) => ({ psi: f`-${cleaningRate} * ${psi}` }),

    totals: ({ rho, u, B }) => ({ kinetic: f`${rho} * dot(${u}, ${u}) / 2`, magnetic: f`dot(${B}, ${B}) / 2` }),
  });
}
