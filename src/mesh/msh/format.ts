import { type LIMITS, overLimit } from "../limits.ts";
import { counted } from "../wording.ts";
import type { ByteWindow } from "./bytes.ts";
import { BinaryValues, type TextValues, type Values } from "./values.ts";

/** An open MSH file whose header has been read. */
export interface MshInput {
  /** 2.2 stands for 2.0 and 2.1 too. */
  readonly version: 2.2 | 4 | 4.1;
  readonly file: ByteWindow;
  /** Section names, physical names and the counts of version 2 are text even in a binary file. */
  readonly text: TextValues;
  readonly values: Values;
}

export const HOW_TO_CONVERT =
  "Versions 2.2, 4.0 and 4.1 can be read. Convert it with: gmsh FILE -save -format msh41 -o NEW.msh";

/** Reads the body of $MeshFormat. */
export function readFormat(file: ByteWindow, text: TextValues): MshInput {
  text.beginRecord();
  const written = text.real("the format's version");
  const version = written >= 2 && written <= 2.2 ? 2.2 : written;
  if (version !== 2.2 && version !== 4 && version !== 4.1)
    file.fail(`this is MSH version ${written}. ${HOW_TO_CONVERT}`);
  const fileType = text.int("0 for ASCII or 1 for binary");
  if (fileType !== 0 && fileType !== 1) text.reject(String(fileType), "0 for ASCII or 1 for binary");
  const dataSize = text.int("the data size");
  text.endRecord();
  if (fileType === 0) return { version, file, text, values: text };

  if (dataSize !== 8 && !(dataSize === 4 && version === 4.1)) text.reject(String(dataSize), "a data size of 8");
  file.isBinary = true;
  return { version, file, text, values: new BinaryValues(file, dataSize) };
}

/** Node and element tags were `int` until version 4.1. */
export function readTag({ version, values }: MshInput, what: string): number {
  return version === 4.1 ? values.size(what) : values.int(what);
}

export function readDimension({ file, values }: MshInput): number {
  const dimension = values.int("an entity's dimension");
  if (dimension < 0 || dimension > 3) file.fail(`expected an entity's dimension, 0 to 3, found ${dimension}`);
  return dimension;
}

/** Refuses a count before anything is allocated for it. No node or element takes less than four bytes. */
export function checkCount({ file }: MshInput, count: number, thing: keyof typeof LIMITS): void {
  const problem = overLimit(count, thing);
  if (problem) file.fail(problem);
  if (4 * count > file.remaining) {
    file.fail(
      `${counted(count, thing)} cannot fit in the ${counted(file.remaining, "byte")} left. The file is truncated`,
    );
  }
}

/** The head of $Nodes or $Elements: how many there are, and in version 4 in how many blocks. */
export function readTotals(input: MshInput, thing: "node" | "element"): { blocks: number; total: number } {
  const { version, text } = input;
  const values = version === 2.2 ? text : input.values;
  const blocks = version === 2.2 ? 0 : values.size("the number of blocks");
  const total = values.size(`the number of ${thing}s`);
  checkCount(input, total, thing);
  if (version === 4.1) for (const end of ["lowest", "highest"]) values.size(`the ${end} ${thing} tag`);
  if (version === 2.2 && input.file.isBinary) text.nextLine();
  return { blocks, total };
}

export interface Block {
  readonly dimension: number;
  readonly entity: number;
  /** For elements their type; for nodes, whether they have parametric coordinates. */
  readonly kind: number;
  readonly count: number;
}

/** Reads the head of each block of a version 4 section, and leaves its body to `readBody`. */
export function readBlocks(input: MshInput, blocks: number, total: number, readBody: (block: Block) => void): void {
  const { version, file, values } = input;
  let left = total;
  for (let block = 0; block < blocks; block++) {
    const early = version === 4 ? values.int("an entity's tag") : undefined;
    const dimension = readDimension(input);
    const entity = early ?? values.int("an entity's tag");
    const kind = values.int("the kind of a block");
    const count = values.size("the size of a block");
    if (count > left) file.fail(`the blocks hold more than the ${total} entries that the section announces`);
    left -= count;
    readBody({ dimension, entity, kind, count });
  }
  if (left > 0) file.fail(`the blocks hold ${total - left} entries, but the section announces ${total}`);
}
