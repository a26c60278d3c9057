// Whether the fields of a mesh fit in one process, judged from its counts alone.
import { InputError } from "../base/errors.ts";
import type { CellCounts } from "../mesh/cell-counts.ts";
import type { ShapeName } from "../mesh/shapes.ts";
import { counted } from "../mesh/wording.ts";
import type { Acoustics } from "../scheme/time/step-controller.ts";
import type { ResolvedCase } from "./case.ts";

export type Scheme = Pick<ResolvedCase["scheme"], "method" | "order" | "acoustics">;
type Needs = Readonly<Record<Acoustics, number>>;

/** All that WebAssembly can address. */
const MEMORY_BYTES = 2 ** 32;
/** A rank has room for its own cells if it has for this many times as many. */
const HALO_ALLOWANCE = 1.1;

/** As measured, rounded down. A mesh that only just passes may still be refused when its fields are allocated. */
const BYTES_PER_CELL: Readonly<Record<ShapeName, Needs>> = {
  line: { explicit: 300, implicit: 700 },
  tri: { explicit: 480, implicit: 850 },
  quad: { explicit: 600, implicit: 1000 },
  tet: { explicit: 760, implicit: 1250 },
  hex: { explicit: 1000, implicit: 1600 },
  prism: { explicit: 880, implicit: 1400 },
  pyramid: { explicit: 850, implicit: 1400 },
};

/** The same for finite volumes of orders 3 and 5, whose stencils take most of it. Only order 3 may be implicit. */
const WITH_STENCILS: Readonly<Record<number, Partial<Record<ShapeName, Needs>>>> = {
  3: {
    line: { explicit: 700, implicit: 1300 },
    tri: { explicit: 1900, implicit: 2900 },
    quad: { explicit: 2200, implicit: 3400 },
    tet: { explicit: 3200, implicit: 4700 },
    hex: { explicit: 5400, implicit: 7300 },
    prism: { explicit: 4600, implicit: 6300 },
    pyramid: { explicit: 4400, implicit: 6000 },
  },
  5: {
    line: { explicit: 900, implicit: 900 },
    tri: { explicit: 6000, implicit: 6000 },
    quad: { explicit: 6400, implicit: 6400 },
  },
};

const stencilsOf = ({ method, order }: Scheme): Partial<Record<ShapeName, Needs>> | undefined =>
  method === "finite-volume" ? WITH_STENCILS[order] : undefined;

/** How many cells there are, and about how many of the same mixture would fit. */
function capacityFor(cellCounts: CellCounts, scheme: Scheme, acoustics: Acoustics): { cells: number; limit: number } {
  let [cells, bytes] = [0, 0];
  for (const [{ name }, count] of cellCounts) {
    cells += count;
    if (name !== "point") bytes += count * (stencilsOf(scheme)?.[name] ?? BYTES_PER_CELL[name])[acoustics];
  }
  return { cells, limit: bytes > 0 ? Number(((MEMORY_BYTES * cells) / bytes).toPrecision(2)) : Infinity };
}

/** Why the cells do not fit and what to do about it, or undefined if they do. With `auto`, explicit steps must fit. */
export function overCapacity(cellCounts: CellCounts, scheme: Scheme, ranks = 1): string | undefined {
  const acoustics = scheme.acoustics === "auto" ? "explicit" : scheme.acoustics;
  const { cells, limit } = capacityFor(cellCounts, scheme, acoustics);
  if (cells <= ranks * limit) return undefined;
  const explicit =
    cells <= ranks * capacityFor(cellCounts, scheme, "explicit").limit ? "set scheme.acoustics to explicit, " : "";
  const [atOrder, lower] = stencilsOf(scheme) ? [` at order ${scheme.order}`, "lower scheme.order, "] : ["", ""];
  return (
    `${counted(cells, "cell")} are too many: the 4 GiB of fields that one process can have hold about ` +
    `${counted(limit, "such cell")}${atOrder} with ${acoustics} acoustics. ` +
    `Share them among more processes with MPI (mpirun -np ${Math.ceil((HALO_ALLOWANCE * cells) / limit)} poise run ...), ` +
    `use a coarser mesh, ${lower}${explicit}or mesh only a part, between symmetry planes or periodic sides`
  );
}

export function requireCapacity(cellCounts: CellCounts, scheme: Scheme, ranks = 1): void {
  const problem = overCapacity(cellCounts, scheme, ranks);
  if (problem) throw new InputError(problem);
}
