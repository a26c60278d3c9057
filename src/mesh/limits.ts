import { counted } from "./wording.ts";

/** The most of each thing that a mesh may have. */
export const LIMITS = { cell: 20e6, element: 40e6, node: 60e6, byte: 16e9 } as const;

/** Geometry takes lengths to the fourth power, which must stay well within the range of a double. */
export const LARGEST_LENGTH = 1e60;

/** Why so many cannot be taken, or undefined if they can. */
export function overLimit(count: number, thing: keyof typeof LIMITS): string | undefined {
  if (count <= LIMITS[thing]) return undefined;
  return `${counted(count, thing)} are more than the limit of ${counted(LIMITS[thing], thing)}. Use a coarser mesh`;
}
