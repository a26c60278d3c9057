import { spawnSync } from "node:child_process";
import { InputError } from "../../base/errors.ts";

const HOW_TO_GET =
  "Install it with `sudo apt install gmsh` or `brew install gmsh`, or from https://gmsh.info, and put it on the PATH " +
  "or its location in POISE_GMSH. A .msh file needs no Gmsh";

/** Runs the Gmsh program, with no shell, and returns what it printed. `home` hides the user's own saved options. */
export function runGmsh(args: readonly string[], home: string): string {
  const program = process.env.POISE_GMSH || "gmsh";
  const run = spawnSync(program, [...args, "-v", "3"], {
    encoding: "utf8",
    env: { ...process.env, GMSH_HOME: home },
    stdio: ["ignore", "pipe", "pipe"],
    maxBuffer: 1 << 28,
  });
  if (run.error)
    throw new InputError(`meshing it needs Gmsh, which could not be run (${run.error.message}). ${HOW_TO_GET}`);
  const output = `${run.stdout}\n${run.stderr}`;
  const [complaints] = output.split(/^Error\s*: -{5,}/m);
  const errors = Array.from(complaints.matchAll(/^Error\s*: (.*\S)/gm), ([, message]) => message);
  if (errors.length === 0 && run.status === 0) return output;
  const ending = run.signal
    ? `it was ended by ${run.signal}. The file may be damaged, or the mesh too large`
    : `exit status ${run.status}`;
  throw new InputError(`Gmsh failed: ${[...new Set(errors)].slice(0, 3).join("; ") || ending}`);
}
