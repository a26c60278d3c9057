export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Calls `stop` on a signal. A second Ctrl-C or SIGTERM ends the process at once, but a closed terminal sends SIGHUP twice. */
export function onStopSignal(stop: () => void): void {
  for (const name of STOP_SIGNALS) process[name === "SIGHUP" ? "on" : "once"](name, stop);
}
