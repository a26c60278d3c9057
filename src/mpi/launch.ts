// What a launcher tells the processes that it starts. This is all of MPI that a run without it loads.
import { InputError } from "../base/errors.ts";
import { ALONE, type Ranks } from "../kernel/ranks.ts";

/** The two binary interfaces that MPI libraries have. */
export type Family = "Open MPI" | "MPICH";

export interface Launch {
  readonly rank: number;
  /** Unless the launcher keeps it for the library to find out. */
  readonly size?: number;
  /** The likelier one. */
  readonly family: Family;
}

/** The variables for the rank and the size, as set by Open MPI, by Hydra and its like, and by Slurm with PMIx. */
const LAUNCHERS: readonly (readonly [Family, string, string])[] = [
  ["Open MPI", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
  ["MPICH", "PMI_RANK", "PMI_SIZE"],
  ["Open MPI", "PMIX_RANK", "SLURM_STEP_NUM_TASKS"],
];

/** Slurm numbers its batch, interactive and external steps from here on. */
const FIRST_SPECIAL_STEP = 0xfffffff0;

/** Undefined if no MPI launcher started this process, or if POISE_MPI is "off". */
export function findLaunch({ env } = process): Launch | undefined {
  const found = LAUNCHERS.find(([, rank]) => env[rank] !== undefined);
  if (!found || env.POISE_MPI === "off") return undefined;
  const [family, rank, size] = found;
  return { family, rank: Number(env[rank]), size: Number(env[size]) || undefined };
}

/** Slurm can start several tasks without MPI, and each would then run the whole case into the same folder. */
export function refuseUnlinkedTasks({ env } = process): void {
  // A batch script has SLURM_NTASKS too, but it is task 0 and no step.
  const isStep = env.SLURM_STEP_ID !== undefined && Number(env.SLURM_STEP_ID) < FIRST_SPECIAL_STEP;
  const tasks = Number(env.SLURM_STEP_NUM_TASKS ?? (isStep || Number(env.SLURM_PROCID) > 0 ? env.SLURM_NTASKS : 1));
  if (!(tasks > 1) || env.POISE_MPI === "off" || findLaunch({ env } as NodeJS.Process)) return;
  throw new InputError(
    `srun started ${tasks} tasks without MPI, so each would run the whole case. Use srun --mpi=pmix (pmi2 for MPICH) ` +
      "or mpirun; for one process, srun --ntasks=1; or set POISE_MPI=off if each task has a case and an --out of its own",
  );
}

/** Does `work` on every rank that was launched. If it fails on any, it fails on all, with one and the same error. */
export async function onAllRanks<T>(work: (ranks: Ranks) => Promise<T>): Promise<T> {
  const launch = findLaunch();
  if (!launch || launch.size === 1) return work(ALONE);
  return (await import("./session.ts")).together(launch, work);
}
