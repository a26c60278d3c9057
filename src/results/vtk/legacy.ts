// VTK's legacy format, .vtk, in versions 1 to 5.1.

import { unescape as unescapeName } from "node:querystring";
import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import { withContext } from "../../mesh/wording.ts";
import { type Dataset, type Lattice, TIME_NAMES, timeInTitle, type Unstructured } from "../dataset.ts";
import { blockGrid, blockSize, evenLines } from "../lattice.ts";
import type { CellField } from "../result.ts";
import { Cursor, wholeNumber } from "./legacy-cursor.ts";

const KINDS = ["STRUCTURED_POINTS", "RECTILINEAR_GRID", "STRUCTURED_GRID", "UNSTRUCTURED_GRID"];
/** The components of the attributes that are written as KEYWORD name type. */
const ATTRIBUTES: Readonly<Record<string, number>> = {
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
};

type CellList = Pick<Unstructured, "cellStart" | "cellPoints">;

/** Since version 5 there are offsets and corners apart; before, each cell's corners follow their number. */
function readCells(cursor: Cursor, count: number, size: number): CellList {
  const offsets = cursor.optional("OFFSETS");
  if (offsets) {
    const cellStart = new Int32Array(cursor.numbers(count, offsets[1]));
    const cellPoints = new Int32Array(cursor.numbers(size, cursor.optional("CONNECTIVITY")?.[1]));
    if (cellStart[0] !== 0 || cellStart.at(-1) !== size) throw new InputError("the offsets do not span the corners");
    return { cellStart, cellPoints };
  }
  const list = cursor.numbers(size, "int");
  const mismatch = new InputError(`${size} numbers do not make ${count} cells`);
  if (count > size) throw mismatch;
  const [cellStart, cellPoints] = [new Int32Array(count + 1), new Int32Array(size - count)];
  for (let cell = 0; cell < count; cell++) {
    const at = cellStart[cell] + cell;
    if (!(list[at] >= 0 && cellStart[cell] + list[at] <= cellPoints.length)) throw mismatch;
    cellStart[cell + 1] = cellStart[cell] + list[at];
    cellPoints.set(list.subarray(at + 1, at + 1 + list[at]), cellStart[cell]);
  }
  return { cellStart, cellPoints };
}

/** Collects the sections of a file. */
class Sections {
  readonly cellData = new Map<string, CellField>();
  readonly pointData = new Map<string, CellField>();
  readonly fieldData = new Map<string, CellField>();
  /** The arrays that make up the geometry, by keyword. */
  readonly #shape = new Map<string, Float64Array>();
  readonly #cursor: Cursor;
  #cells?: CellList;
  /** Where arrays go, and how many tuples each has. */
  #target = { arrays: this.fieldData, count: 0 };

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
  }

  read(keyword: string, args: readonly string[]): void {
    const cursor = this.#cursor;
    const { count } = this.#target;
    if (/^(DIMENSIONS|ORIGIN|SPACING|ASPECT_RATIO)$/.test(keyword)) {
      const triple = Float64Array.from(args, Number);
      if (triple.length !== 3 || !triple.every(Number.isFinite)) throw new InputError("it needs three numbers");
      this.#shape.set(keyword === "ASPECT_RATIO" ? "SPACING" : keyword, triple);
    } else if (/^([XYZ]_COORDINATES|POINTS|CELL_TYPES)$/.test(keyword)) {
      this.#shape.set(keyword, cursor.numbers(wholeNumber(args[0]), args[1] ?? "int", keyword === "POINTS" ? 3 : 1));
    } else if (keyword === "CELLS") {
      this.#cells = readCells(cursor, wholeNumber(args[0]), wholeNumber(args[1]));
    } else if (keyword === "CELL_DATA" || keyword === "POINT_DATA") {
      this.#target = { arrays: keyword === "CELL_DATA" ? this.cellData : this.pointData, count: wholeNumber(args[0]) };
    } else if (keyword === "FIELD") {
      for (let left = wholeNumber(args[1]); left > 0; left--) {
        const [name, components, tuples, type] = cursor.words();
        if (name !== "NULL_ARRAY") this.#readArray(name, wholeNumber(components), wholeNumber(tuples), type);
      }
    } else if (keyword === "SCALARS") {
      cursor.optional("LOOKUP_TABLE");
      this.#readArray(args[0], wholeNumber(args[2] ?? "1"), count, args[1]);
    } else if (Object.hasOwn(ATTRIBUTES, keyword)) {
      this.#readArray(args[0], ATTRIBUTES[keyword], count, args[1]);
    } else if (keyword === "TEXTURE_COORDINATES") {
      this.#readArray(args[0], wholeNumber(args[1]), count, args[2]);
    } else if (keyword === "LOOKUP_TABLE" || keyword === "COLOR_SCALARS") {
      cursor.numbers(wholeNumber(args[1]) * (keyword === "LOOKUP_TABLE" ? 4 : count), "unsigned_char");
    } else {
      throw new InputError("no such section is known. Is the file damaged, or a count before it wrong?");
    }
  }

  #readArray(name: string, components: number, count: number, type: string): void {
    if (type === "string") {
      this.#cursor.skipStrings(components * count);
      return;
    }
    if (components === 0 || count === 0) return;
    const values = this.#cursor.numbers(count, type, components);
    this.#target.arrays.set(unescapeName(name), { components, values });
  }

  #require(keyword: string, length?: number): Float64Array {
    const values = this.#shape.get(keyword);
    if (!values) throw new InputError(`it has no ${keyword} section`);
    if (values.length === (length ?? values.length)) return values;
    throw new InputError(`${keyword} has ${values.length} numbers where ${length} are due`);
  }

  geometry(kind: string): Unstructured | Lattice {
    if (kind === "UNSTRUCTURED_GRID") {
      if (!this.#cells) throw new InputError("it has no CELLS section");
      const cellType = new Uint8Array(this.#require("CELL_TYPES", this.#cells.cellStart.length - 1));
      return { points: this.#require("POINTS"), cellType, ...this.#cells };
    }
    const counts = [...this.#require("DIMENSIONS")];
    const { points } = blockSize(counts);
    if (kind === "STRUCTURED_GRID") return blockGrid(counts, this.#require("POINTS", 3 * points));
    if (kind === "RECTILINEAR_GRID")
      return { lines: counts.map((count, i) => this.#require(`${"XYZ"[i]}_COORDINATES`, count)) };
    const [origin, spacing] = [this.#require("ORIGIN"), this.#require("SPACING")];
    return { lines: counts.map((count, i) => evenLines(origin[i], spacing[i], count)) };
  }
}

export function parseLegacyDataset(bytes: Buffer): Dataset {
  const cursor = new Cursor(bytes);
  if (!/^# *vtk/i.test(cursor.line())) throw new InputError('it does not start with "# vtk DataFile"');
  const title = cursor.line();
  const encoding = cursor.words()[0]?.toUpperCase() ?? "";
  if (!/^(ASCII|BINARY)$/.test(encoding)) throw new InputError("its third line is neither ASCII nor BINARY");
  cursor.isBinary = encoding === "BINARY";
  const kind = cursor.optional("DATASET")?.[1]?.toUpperCase() ?? "";
  if (!KINDS.includes(kind)) throw new InputError(unknownName("DATASET", kind, KINDS));

  const sections = new Sections(cursor);
  for (let words = cursor.words(); words.length > 0; words = cursor.words()) {
    const [keyword, ...args] = words;
    withContext(JSON.stringify(words.join(" ").slice(0, 40)), () => sections.read(keyword.toUpperCase(), args));
  }
  const { cellData, pointData, fieldData } = sections;
  const time = TIME_NAMES.map((name) => fieldData.get(name)?.values[0]).find(Number.isFinite) ?? timeInTitle(title);
  return { geometry: () => sections.geometry(kind), cellData, pointData, time };
}
