export type ReduceOp = "sum" | "min" | "max";

export const IDENTITY: Readonly<Record<ReduceOp, number>> = { sum: 0, min: Infinity, max: -Infinity };
