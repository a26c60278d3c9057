import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import crossSpawn from "cross-spawn";
import { InputError } from "../../base/errors.ts";

const HOW_TO_GET =
  "Install it with `sudo apt install gmsh` or `brew install gmsh`, or from https://gmsh.info, and put it on the PATH " +
  "or its location in POISE_GMSH. A .msh file needs no Gmsh";

const IN_BUNDLE = "Contents/MacOS/gmsh";

/** On macOS, Gmsh's own download is a bundle that is not on the PATH. */
export function findGmsh(
  { env, platform }: Pick<NodeJS.Process, "env" | "platform"> = process,
  home = homedir(),
): string {
  const named = env.POISE_GMSH;
  if (named) return /\.app\/?$/.test(named) ? join(named, IN_BUNDLE) : named;
  if (platform !== "darwin" || env.PATH?.split(delimiter).some((folder) => existsSync(join(folder, "gmsh"))))
    return "gmsh";
  return ["/", home].map((root) => join(root, "Applications/Gmsh.app", IN_BUNDLE)).find(existsSync) ?? "gmsh";
}

/** Runs the Gmsh program and returns what it printed. `home` hides the user's own saved options. */
export function runGmsh(args: readonly string[], home: string): string {
  // On Windows, pip and conda install gmsh.bat, which cross-spawn finds and starts with its arguments escaped.
  const run = crossSpawn.sync(findGmsh(), [...args, "-v", "3"], {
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
