import { f } from "../dist/formula/notation.js";
import { ZERO } from "../dist/formula/scalar.js";
import { kernel } from "../dist/kernel/kernel.js";
import { own } from "../dist/kernel/place.js";
import { Table } from "../dist/kernel/storage.js";
import { Team } from "../dist/kernel/team.js";

/** What the five passes of an explicit step read and write for a tetrahedron, each array counted once a pass. */
export const BYTES_PER_TETRAHEDRON = { gradients: 224, halfStep: 464, compression: 240, fluxes: 320, update: 336 };

/** Bytes a second that one thread moves in a = b + 3 c, on arrays far larger than any cache. */
export function memoryBandwidth() {
  const [team, range] = [new Team(), { start: 0, count: 20e6 }];
  const [a, b, c] = [0, 1, 2].map(() => new Table(team.heap, [range], ZERO));
  for (const table of [a, b, c]) table.fill(1);
  const triad = kernel(team, "triad", [own(range)], (i, store) => store(a.at(i), f`${b.at(i)} + 3 * ${c.at(i)}`));
  const times = Array.from({ length: 8 }, () => {
    const start = performance.now();
    triad();
    return (performance.now() - start) / 1000;
  });
  return (24 * range.count) / Math.min(...times);
}
