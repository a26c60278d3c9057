import { Input } from "../formula/scalar.ts";

/** A run of items (cells, faces, points) that a kernel loops over, two at a time. */
export interface Range {
  readonly start: number;
  readonly count: number;
}

/**
 * Where a table keeps one column. Rows are interleaved in pairs, so that one load fetches both lanes:
 * `a0 a1 b0 b1 | a2 a3 b2 b3 | ...`. An odd last row is stored twice.
 */
export interface Column {
  readonly range: Range;
  readonly address: number;
  readonly rowBytes: number;
}

/** A symbolic item number: the item being visited, or one that a table holds for it. */
export type Index = { readonly kind: "own"; readonly range: Range } | ({ readonly kind: "stored" } & Column);

export function own(range: Range): Index {
  return { kind: "own", range };
}

export type Location =
  | { readonly kind: "uniform"; readonly address: number }
  | { readonly kind: "record"; readonly address: number; readonly rowBytes: number; readonly index: Index }
  | ({ readonly kind: "column" } & Column)
  /** Single precision, to be multiplied by `unit`. */
  | ({ readonly kind: "compact"; readonly unit: number } & Column);

/** A number in the heap. In a formula it is read; as the target of `store` it is written. */
export class Place extends Input {
  constructor(readonly location: Location) {
    super(`@${location.address}${location.kind === "record" ? `[${indexName(location.index)}]` : ""}`);
  }
}

export function indexName(index: Index): string {
  return index.kind === "own" ? "own" : `@${index.address}`;
}
