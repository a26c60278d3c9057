// NumPy's .npy format, versions 1 to 3: one array, with no coordinates and no name.
import { InputError } from "../base/errors.ts";
import type { Axis } from "../mesh/mesh.ts";
import type { Dataset } from "./dataset.ts";
import { blockSize, evenLines } from "./lattice.ts";
import { isNumberType, unpackNumbers } from "./numbers.ts";

/** The outer edges of an array's cells along one of its indices. */
export interface Span {
  readonly min: number;
  readonly max: number;
  /** By default x for the first index, y for the second and z for the third. */
  readonly axis?: Axis;
}

const MAGIC = "\x93NUMPY";
const KINDS: Readonly<Record<string, string>> = { f: "Float", i: "Int", u: "UInt", b: "UInt" };

function parseArray(bytes: Buffer): { shape: number[]; strides: number[]; values: Float64Array } {
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== MAGIC)
    throw new InputError("it is not a NumPy array file");
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + bytes.readUIntLE(8, start - 8);
  const header = bytes.toString("latin1", start, Math.min(end, 1 << 16));
  const [, order, kind, width] = /'descr':\s*'([<>|=])([fiub])(\d)'/.exec(header) ?? [];
  const [, fortran] = /'fortran_order':\s*(True|False)/.exec(header) ?? [];
  const shape = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number);
  const type = `${KINDS[kind]}${8 * Number(width)}`;
  if (!isNumberType(type) || !fortran || !shape) {
    const found = JSON.stringify(header.trim().slice(0, 120));
    throw new InputError(`its header is ${found}. A plain array of float32, float64 or integers can be read`);
  }
  const product = (lengths: number[]): number => lengths.reduce((a, b) => a * b, 1);
  const strides = shape.map((_, i) => product(fortran === "True" ? shape.slice(0, i) : shape.slice(i + 1)));
  return { shape, strides, values: unpackNumbers(bytes.subarray(end), type, product(shape), order === ">") };
}

/**
 * One field on equal cells. An index beyond those that `bounds` describes counts components.
 * @internal
 */
export function parseNpy(bytes: Buffer, name: string, bounds: readonly Span[] = []): Dataset {
  const { shape, strides, values } = parseArray(bytes);
  const extra = shape.length - bounds.length;
  if (bounds.length === 0 || bounds.length > 3 || extra < 0 || extra > 1 || values.length === 0) {
    const example = shape.slice(0, 3).map((_, i) => `${"xyz"[i]}=0:1`);
    throw new InputError(
      `an array of shape (${shape.join(", ")}) needs bounds for each index, such as --bounds ${example}`,
    );
  }
  const [counts, steps] = [
    [1, 1, 1],
    [0, 0, 0],
  ];
  const lines: Float64Array[] = [0, 1, 2].map(() => Float64Array.of(0));
  bounds.forEach(({ min, max, axis: given }, index) => {
    const axis = given ?? index;
    if (steps[axis] > 0) throw new InputError(`the bounds give ${"xyz"[axis]} twice`);
    if (!(min < max && Number.isFinite(max - min)))
      throw new InputError(`the bounds ${min}:${max} must be finite and rise`);
    [counts[axis], steps[axis]] = [shape[index], strides[index]];
    lines[axis] = evenLines(min, (max - min) / shape[index], shape[index] + 1);
  });
  blockSize(lines.map((line) => line.length));
  const [components, componentStep] = extra ? [shape[bounds.length], strides[bounds.length]] : [1, 0];
  const ordered = values.map((_, at) => {
    const cell = Math.floor(at / components);
    const [i, j, k] = [
      cell % counts[0],
      Math.floor(cell / counts[0]) % counts[1],
      Math.floor(cell / counts[0] / counts[1]),
    ];
    return values[i * steps[0] + j * steps[1] + k * steps[2] + (at % components) * componentStep];
  });
  return {
    geometry: () => ({ lines }),
    cellData: new Map([[name, { components, values: ordered }]]),
    pointData: new Map(),
  };
}
