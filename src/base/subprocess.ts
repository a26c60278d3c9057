import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize } from "node:v8";
import { InputError } from "./errors.ts";
import { hasSmallReservations, SMALL_RESERVATIONS } from "./machine.ts";

const program = (work: string): string => `
import { writeFileSync } from "node:fs";
import { serialize } from "node:v8";
const [name, answer, input] = process.argv.slice(1);
const outcome = await import(name)
  .then((library) => (${work})(library, JSON.parse(input)))
  .then((value) => ({ value }), (error) => ({ problem: String(error?.message ?? error) }));
writeFileSync(answer, serialize(outcome));`;

/**
 * Runs `work` with an asynchronous library in a process of its own, and waits for it. Readers so stay synchronous,
 * load the library only when needed, and outlive its crash on a damaged file. `work` is sent as source text, and may
 * use nothing but its arguments. `input` is sent as JSON.
 */
export function withLibrary<Library, Input, Output>(
  name: string,
  work: (library: Library, input: Input) => Promise<Output>,
  input: Input,
): Output {
  const folder = mkdtempSync(join(resolve(tmpdir()), "poise-"));
  try {
    const answer = join(folder, "answer");
    const flags = hasSmallReservations() ? [SMALL_RESERVATIONS] : [];
    const { status, signal, error } = spawnSync(
      process.execPath,
      [...flags, "--input-type=module", "-e", program(String(work)), name, answer, JSON.stringify(input)],
      // The library is sought from here, among this package's dependencies.
      { cwd: dirname(fileURLToPath(import.meta.url)), stdio: "ignore" },
    );
    if (status !== 0) {
      const cause = error?.message ?? signal ?? `exit status ${status}`;
      throw new InputError(`its reader, ${name}, stopped (${cause}). The file may be damaged, or too large`);
    }
    const { value, problem } = deserialize(readFileSync(answer));
    if (problem !== undefined) throw new InputError(problem);
    return value;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
