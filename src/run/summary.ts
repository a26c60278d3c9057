import { resolve } from "node:path";
import type { ResolvedCase } from "../case/case.ts";
import type { PreparedCase } from "../case/prepare.ts";
import { wholeCells, wholePatches } from "../mesh/parts/part.ts";
import { measurePatch } from "../mesh/patches.ts";
import { isEos } from "../physics/eos/public.ts";
import type { StepCounts } from "../scheme/time/integrator.ts";
import type { Load, Totals } from "../simulation/measures.ts";
import type { Simulation } from "../simulation/simulation.ts";

/** Why a run stopped. */
export type Status = "finished" | "steady" | "interrupted" | "failed";

/** The load is that of the last step. */
export interface BoundarySummary extends Partial<Load> {
  readonly name: string;
  readonly type: string;
  readonly faces: number;
  readonly measure: number;
  /** Of a periodic side: the other, and the largest distance between their matched corners. */
  readonly with?: string;
  readonly mismatch?: number;
}

/** What summary.json holds. Timings are those of the last command, and all else counts from t = 0. */
export interface Summary {
  readonly format: "poise-summary";
  readonly version: 1;
  readonly status: Status;
  /** Of a run that failed. */
  readonly message?: string;
  readonly cells: number;
  readonly steps: number;
  readonly time: number;
  /** Of each process. */
  readonly threads: number;
  /** Under MPI. */
  readonly ranks?: number;
  /** The memory of the fields and matrices, in the process that has most. */
  readonly fieldBytes: number;
  readonly seconds: { readonly setup: number; readonly stepping: number; readonly output: number };
  /** The time spent stepping, over cells and steps. */
  readonly nsPerCellStep: number;
  /** Seconds by activity, if asked for. */
  readonly profile?: Readonly<Record<string, number>>;
  readonly totals: { readonly initial: Totals; readonly final: Totals };
  /** Against `exact`, for the fields that it has. */
  readonly errors: ReturnType<Simulation["errors"]>;
  /** At the last check, if the run was to stop at a steady state. */
  readonly unsteadiness?: number;
  readonly tally: StepCounts;
  readonly boundaries: readonly BoundarySummary[];
  /** Relative to the result folder. */
  readonly files: Readonly<Record<"first" | "last" | "series" | "history" | "checkpoint", string>> &
    Readonly<Partial<Record<"probes" | "lines" | "forces" | "detail", string>>>;
  readonly notes: readonly string[];
  readonly name: string;
  /** Paths in the case are relative to this. */
  readonly caseFolder: string;
  /** A mesh, equation of state or array that a program gave is here the word "object". */
  readonly case: ResolvedCase;
}

/** What summary.json holds until the run stops. */
export interface RunningSummary
  extends Pick<Summary, "format" | "version" | "cells" | "threads" | "name" | "caseFolder" | "case"> {
  readonly status: "running";
}

export const SUMMARY_FORMAT = { format: "poise-summary", version: 1 } as const;

export function runningSummary(prepared: PreparedCase): RunningSummary {
  const { mesh, threads } = prepared.setup;
  return { ...SUMMARY_FORMAT, status: "running", cells: wholeCells(mesh), threads, ...describeCase(prepared) };
}

export function describeBoundaries(
  { setup: { mesh }, conditions }: PreparedCase,
  loads: readonly (Load | null)[],
): BoundarySummary[] {
  return wholePatches(mesh).map((patch, i) => ({
    name: patch.name,
    type: conditions.get(patch.name)?.condition.type ?? "periodic",
    faces: patch.count,
    measure: mesh.part?.whole.measures[i] ?? measurePatch(mesh, patch).measure,
    ...(patch.periodic && { with: patch.periodic.partner, mismatch: patch.periodic.mismatch }),
    ...loads[i],
  }));
}

export function describeCase({
  name,
  folder,
  case: resolved,
}: PreparedCase): Pick<Summary, "name" | "caseFolder" | "case"> {
  const { mesh, physics } = resolved;
  const objects: unknown[] = [mesh, physics.eos ?? {}].filter((part) => "faces" in part || isEos(part));
  const spell = (_: string, value: unknown): unknown =>
    value instanceof Float64Array || objects.includes(value) ? "object" : value;
  const plain = JSON.parse(JSON.stringify(resolved, spell));
  return { name, caseFolder: resolve(folder), case: plain };
}
