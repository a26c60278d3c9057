import type { Index } from "../../kernel/place.ts";
import type { Values } from "./system.ts";
/** What a method, or a process that goes with it, adds to the results. Loads are means over the last step. */
export interface Contribution {
  /** The fields that it holds, by name. */
  fields?(cell: Index): Values;
  /** Its integrals over the mesh, by name. One named `energy` is added to the fluid's. */
  totals?(): Record<string, number>;
  /** The last step's relative rate of change, in 1/time. */
  unsteadiness?(): number;
  /** Out through a boundary face. */
  massFlow?(face: number): number;
  heat?(face: number): number;
  /** On a boundary face, as a departure from the background's. */
  pressure?(face: number): number;
  /** Any other force on it, along the mesh's axes. */
  force?(face: number): ArrayLike<number>;
}
