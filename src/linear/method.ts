import { InputError } from "../base/errors.ts";
import type { NativeSystem } from "./native.ts";

/** A way to solve a native system. It reads the request from the dials and leaves the outcome there. */
export interface Method {
  solve(): void;
  /** All that the method carries from one solve to the next. */
  saveState(): Uint8Array;
  restoreState(state: Uint8Array): void;
}

export function stateMismatch(state: Uint8Array): InputError {
  return new InputError(
    `the linear solver's saved state (${state.length} bytes) is damaged, or belongs to another mesh or method`,
  );
}

/** One of Eigen's solvers, which start afresh every time. */
export function assembledMethod(native: NativeSystem, name: "solveDirect" | "solveBicgstab"): Method {
  return {
    solve: (): void => void native.call(name),
    saveState: (): Uint8Array => new Uint8Array(),
    restoreState: (state: Uint8Array): void => {
      if (state.length > 0) throw stateMismatch(state);
    },
  };
}
