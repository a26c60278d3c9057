export type Fold = "sum" | "min" | "max";

export const IDENTITY: Readonly<Record<Fold, number>> = { sum: 0, min: Infinity, max: -Infinity };
