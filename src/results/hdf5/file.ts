// An HDF5 file as plain data, through the package h5wasm, which is the HDF5 library in WebAssembly.
import { resolve } from "node:path";
import type { Group as LibraryGroup } from "h5wasm/node";
import { InputError } from "../../base/errors.ts";
import { withLibrary } from "../../base/subprocess.ts";

export interface NumberArray {
  readonly shape: readonly number[];
  readonly values: Float64Array;
}

export interface Group {
  readonly attributes: ReadonlyMap<string, readonly (number | string)[]>;
  readonly arrays: ReadonlyMap<string, NumberArray>;
  readonly groups: ReadonlyMap<string, Group>;
}

/** Of a whole file, which is held in memory. */
const MOST_NUMBERS = 250e6;

/** Runs in another process. */
async function readAll(
  h5: typeof import("h5wasm/node"),
  { path, most }: { path: string; most: number },
): Promise<Group> {
  const library = await h5.ready;
  // By default the library prints an error and goes on with zeros.
  library.activate_throwing_error_handler();
  let count = 0;
  const read = (group: LibraryGroup, depth: number): Group => {
    const [arrays, groups] = [new Map<string, NumberArray>(), new Map<string, Group>()];
    for (const name of group.keys()) {
      const entry = group.get(name);
      // Links can make a circle.
      if (entry instanceof h5.Group && depth < 4) groups.set(name, read(entry, depth + 1));
      if (!(entry instanceof h5.Dataset) || entry.metadata.type > 1) continue;
      count += entry.metadata.total_size;
      if (count > most)
        throw new RangeError(`it holds more than the limit of ${most} numbers. Save fewer times or fields`);
      const stored = entry.metadata.total_size > 0 ? entry.value : [];
      const list = (typeof stored === "object" ? stored : [stored]) as ArrayLike<number>;
      const values = typeof list[0] === "bigint" ? Float64Array.from(list, Number) : Float64Array.from(list);
      arrays.set(name, { shape: entry.shape ?? [], values });
    }
    const attributes = Object.entries(group.attrs).map(
      ([name, { json_value }]) => [name, [json_value].flat()] as const,
    );
    return { attributes: new Map(attributes) as Group["attributes"], arrays, groups };
  };
  try {
    return read(new h5.File(path, "r"), 0);
  } catch (error) {
    if (error instanceof RangeError) throw error;
    throw new Error(
      /filter/i.test(String(error))
        ? "it is packed by a plug-in of HDF5. Save it with gzip or none, as with: h5repack -f GZIP=4"
        : "it cannot be read as HDF5. Is it damaged, cut short, or still being written?",
    );
  }
}

export const readHdf5 = (path: string): Group =>
  withLibrary("h5wasm/node", readAll, { path: resolve(path), most: MOST_NUMBERS });

export function requireArray({ arrays }: Group, name: string): NumberArray {
  const array = arrays.get(name);
  if (!array) throw new InputError(`it has no dataset "${name}"`);
  return array;
}

export function requireAttribute({ attributes }: Group, name: string): readonly (number | string)[] {
  const values = attributes.get(name);
  if (!values) throw new InputError(`it has no attribute "${name}"`);
  return values;
}

/** `count` numbers of a dataset, from `first` on. */
export function sliceOf(group: Group, name: string, first: number, count: number): Float64Array {
  const { values } = requireArray(group, name);
  if (first >= 0 && count >= 0 && first + count <= values.length) return values.subarray(first, first + count);
  throw new InputError(`the dataset "${name}" has ${values.length} numbers, where ${first + count} are due`);
}
