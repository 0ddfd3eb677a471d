import type { Piece } from "./channel.ts";
import {
  runJob,
  type JobInput,
  type JobName,
  type JobOutput,
  type ProgressListener,
} from "./jobs.ts";

export interface JobOptions {
  /**
   * A solve may take long, and waits for a free core. What the user is waiting to see has cores of
   * its own, and a slider has a process of its own, whose code stays compiled.
   */
  lane?: "solve" | "view" | "slider";
  signal?: AbortSignal;
  /** In seconds, from the job's start. */
  timeLimit?: number;
  onProgress?: ProgressListener;
}

/** A job that ended without an answer, through no fault of its input. */
export class JobEnded extends Error {
  override readonly name = "JobEnded";
  readonly reason: "cancelled" | "time-limit" | "crashed";

  constructor(reason: JobEnded["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

export interface JobRunner {
  /** @throws InputError or JobEnded. */
  run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options?: JobOptions,
  ): Promise<JobOutput<Name>>;
  close(): void;
}

/** What a host has to supply of a solver process. */
export interface SolverProcess {
  post(piece: Piece): void;
  kill(): void;
}

export type StartSolver = (listeners: {
  onPiece(piece: Piece): void;
  onExit(how: string): void;
}) => SolverProcess;

/** For the command line, which has nothing else to do meanwhile. */
export const inlineRunner: JobRunner = {
  run: (name, input, options) => runJob(name, input, options?.onProgress),
  close: () => undefined,
};
