/**
 * An array in a saved state, and what it is indexed by. Checkpoints hold such arrays in the order of the whole mesh,
 * which is what lets a run go on with another number of ranks.
 */
export interface Indexed<Values extends Float64Array | Uint8Array = Float64Array> {
  readonly per: "cell" | "face" | "rank";
  /** Numbers for each cell or face. */
  readonly width: number;
  readonly values: Values;
}

/** Only the cells' own values are sure to come back: ghosts that follow them may be left out. */
export const perCell = (values: Float64Array, width = 1): Indexed => ({ per: "cell", width, values });

export const perFace = (values: Float64Array, width = 1): Indexed => ({ per: "face", width, values });

/** What only speeds a rank up, such as a preconditioner. On another number of ranks it comes back empty. */
export const perRank = (values: Uint8Array): Indexed<Uint8Array> => ({ per: "rank", width: 1, values });

export const isIndexed = (value: unknown): value is Indexed =>
  typeof value === "object" && value !== null && "per" in value && "values" in value;

/** A record under the keys that checkpoints use. */
export type Stored = Readonly<Record<string, unknown>>;

interface StoredForm<State> {
  write(state: State): Stored;
  read(stored: Stored): State;
}

/**
 * Pairs each part of a state with its key in checkpoints. The keys belong to the file format and must stay as they are,
 * whatever the code comes to call the parts.
 */
export function storedAs<State>(keys: Readonly<Record<keyof State, string>>): StoredForm<State> {
  const pairs = Object.entries(keys) as [keyof State, string][];
  return {
    write: (state) => Object.fromEntries(pairs.map(([part, key]) => [key, state[part]])),
    read: (stored) => Object.fromEntries(pairs.map(([part, key]) => [part, stored[key]])) as State,
  };
}
