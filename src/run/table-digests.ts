// Tells a table that has only grown at its end from one that has changed.

import { mapValues } from "../case/rules.ts";
import type { TableContents } from "../case/tables/tables.ts";
import type { Scalar } from "../formula/scalar.ts";
import { digest } from "./fingerprint.ts";

type Contents = Readonly<Record<string, TableContents>>;

/** For each table, its number of rows and a digest of each column that was used. */
export type TableDigests = Readonly<
  Record<string, { readonly rows: number; readonly columns: Readonly<Record<string, string>> }>
>;

const rowsOf = ({ columns }: TableContents): number => [...columns.values()][0].length;

/** As text, since a NaN has many bit patterns. */
const digestRows = (values: Float64Array, rows: number): string => digest(values.subarray(0, rows).join());

export function digestTables(tables: Contents): TableDigests {
  return mapValues(tables, (table) => ({
    rows: rowsOf(table),
    columns: mapValues(Object.fromEntries(table.columns), (values) => digestRows(values, values.length)),
  }));
}

/** Of a table that an earlier run used too. */
export interface TableChange {
  /** Whether its functions are as they were, over the rows that it had. */
  readonly isCompatible: boolean;
  /** Unless it is the same. */
  readonly description?: string;
}

const grown = (table: TableContents, rows: number): string =>
  `${table.file} has grown from ${rows} to ${rowsOf(table)} rows`;

export function compareTables(saved: TableDigests, tables: Contents): Map<string, TableChange> {
  const changeOf = (name: string, table: TableContents): TableChange => {
    const [{ rows, columns }, { file }, present] = [saved[name], table, rowsOf(table)];
    const refuse = (problem: string): TableChange => ({ isCompatible: false, description: `${file} ${problem}` });
    if (present < rows) return refuse(`has ${present} rows, and had ${rows}`);
    for (const [column, values] of table.columns) {
      if (Object.hasOwn(columns, column) && columns[column] !== digestRows(values, rows)) {
        return refuse(`has other values of "${column}" in its first ${rows} rows`);
      }
    }
    if (present === rows) return { isCompatible: true };
    if (!table.mayGrow) return refuse("has grown at the end from which its balance is integrated");
    return { isCompatible: true, description: grown(table, rows) };
  };
  const known = Object.entries(tables).filter(([name]) => Object.hasOwn(saved, name));
  return new Map(known.map(([name, table]) => [name, changeOf(name, table)]));
}

/** Bounds the search below to a few seconds. */
const [MOST_TRIES, MOST_ROWS_TRIED] = [2000, 1e7];

/** A checkpoint of release 0.1 has no digests of tables, so the length is sought that gives the digest of a whole key. */
export function findGrowth(
  table: TableContents,
  matches: (uses: Map<Scalar, Scalar>) => boolean,
): TableChange | undefined {
  const present = rowsOf(table);
  const least = Math.max(2, present - Math.min(MOST_TRIES, MOST_ROWS_TRIED / present));
  for (let rows = present - 1; table.mayGrow && rows >= least; rows--) {
    if (matches(table.shortenedTo(rows))) return { isCompatible: true, description: grown(table, rows) };
  }
  return undefined;
}
