// The values of compare's options, from text.
import { InvalidArgumentError } from "commander";
import type { FieldSource } from "../analysis/naming.ts";
import type { Tolerance } from "../analysis/tolerance.ts";
import type { Axis, Point } from "../mesh/mesh.ts";
import type { Span } from "../results/npy.ts";

export type FieldMap = readonly (readonly [FieldSource, FieldSource])[];

export const names = (text: string): string[] => text.split(",").map((name) => name.trim());

function numberOr(complaint: string, text: string | undefined): number {
  if (text?.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError(complaint);
}

export const time = (text: string): number => numberOr("Expected a number.", text);

export function point(text: string): Point {
  const complaint = "Expected up to three numbers, such as 0.5,0.5.";
  const [x, y = 0, z = 0, ...rest] = names(text).map((part) => numberOr(complaint, part));
  if (rest.length > 0) throw new InvalidArgumentError(complaint);
  return [x, y, z];
}

export function bounds(text: string): Span[] {
  return names(text).map((part) => {
    const [, name, ...ends] = /^(?:([xyz])=)?([^:]*):([^:]*)$/.exec(part) ?? [];
    const [min, max] = [ends[0], ends[1]].map((end) =>
      numberOr("Expected a range for each index, such as x=0:1,y=0:2.", end),
    );
    return { min, max, axis: name ? ("xyz".indexOf(name) as Axis) : undefined };
  });
}

/** Adds one pair to those of earlier uses of the option. */
export function fieldPair(text: string, earlier: FieldMap = []): FieldMap {
  const sides = text.split("=").map(names);
  if (sides.length !== 2 || sides.flat().includes(""))
    throw new InvalidArgumentError("Expected A=B, such as rho=Density or u=vx,vy.");
  const [a, b] = sides.map((side) => (side.length === 1 ? side[0] : side));
  return [...earlier, [a, b]];
}

export function tolerance(text: string): Tolerance {
  const complaint = "Expected a number that is not negative, or one for each field, such as rho=1e-3,u=0.01.";
  const limit = (part: string | undefined): number => {
    if (numberOr(complaint, part) < 0) throw new InvalidArgumentError(complaint);
    return Number(part);
  };
  if (!text.includes("=")) return limit(text);
  return Object.fromEntries(names(text).map((entry) => [entry.split("=")[0], limit(entry.split("=")[1])]));
}
