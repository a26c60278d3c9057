import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Pass } from "../../kernel/kernel.ts";
import type { Field } from "../../kernel/storage.ts";
import type { Conserved } from "../../physics/model.ts";
import type { Cell } from "../grid/cell.ts";
import type { Fault } from "../grid/fault.ts";
import type { Contribution } from "../system/contribution.ts";
import type { Rejection } from "../time/integrator.ts";
import type { Acoustics } from "../time/step-controller.ts";
import type { Flow } from "./flow.ts";

/** What a step has done so far, for a process that follows it. */
export interface TransportedStep {
  readonly acoustics: Acoustics;
  /** Whether the pressure that it ends with will be read. */
  readonly exactPressure: boolean;
  /** Through each whole face, along its normal. */
  readonly fluxes: Field<Conserved>;
}

/** Per volume and time. The energy is total, so it includes the work of the force. */
export interface Supply {
  readonly momentum: Vector;
  readonly energy: Scalar;
}

/**
 * Physics that goes with the flow and has a state of its own, such as diffusion, tracers or radiation. A step may be
 * taken back and tried again, so nothing that `follow` does to that state may last until `accept`.
 */
export interface Process extends Contribution {
  /** A bound on the coming step. */
  longestStep?(acoustics: Acoustics): number;
  /** What it is expected to give a cell during the step. Both acoustic steps allow for it, and transport adds it. */
  supply?(cell: Cell): Supply;
  /** The same at the present state, for the residual: `measure` must run before `at` is read. */
  instantaneousSupply?(): { readonly measure: Pass; at(cell: Cell): Supply };
  /** Transport fills this in with each face's speed along its normal. */
  readonly faceSpeeds?: Field<Scalar>;
  /** Runs once the flow has been transported; `flow.time` is still the step's start. A rejection makes it shorter. */
  follow?(passage: TransportedStep): Fault | Rejection | undefined;
  /** Whether `follow` changes `flow.conserved`, so that the state must be renewed and checked after it. */
  readonly changesFlow?: boolean;
  /** Whether it holds the fluid in place, so that steps are the processes' alone. */
  readonly freezesFlow?: boolean;
  accept?(): void;

  /** Plain numbers and typed arrays. */
  save(): unknown;
  restore(memory: unknown): void;
}

/** Is called once the flow has its initial state. */
export type ProcessType = (flow: Flow) => Process;
