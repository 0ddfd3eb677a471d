import { availableParallelism } from "node:os";
import { InputError } from "../../src-core/base/errors.ts";
import { joinPieces, sendInPieces, type SolverMessage } from "./channel.ts";
import type { JobInput, JobName, JobOutput } from "./jobs.ts";
import {
  JobEnded,
  type JobOptions,
  type JobRunner,
  type SolverProcess,
  type StartSolver,
} from "./runner.ts";

const CAPACITY = { solve: Math.min(4, availableParallelism()), view: 2, slider: 1 };
/** A process that has grown this large is ended, to give its memory back. */
const RETIREMENT_BYTES = 1e9;

interface Job extends JobOptions {
  name: JobName;
  input: unknown;
  lane: NonNullable<JobOptions["lane"]>;
  history: number[];
  timer?: NodeJS.Timeout;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Worker {
  process: SolverProcess;
  job?: Job;
  lastJob?: JobName;
  isForSlider?: boolean;
}

/**
 * Runs each job in a process of its own. A busy process reads no messages, so a cancel kills it.
 */
export class SolverPool implements JobRunner {
  private readonly start: StartSolver;
  private readonly workers = new Set<Worker>();
  private readonly waiting = new Set<Job>();
  private isClosed = false;

  constructor(start: StartSolver) {
    this.start = start;
  }

  /** Starts a process ahead of the first job. */
  warmUp(): void {
    if (this.workers.size === 0) this.spawn();
  }

  run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: JobOptions = {},
  ): Promise<JobOutput<Name>> {
    return new Promise((resolve, reject) => {
      const job: Job = {
        lane: "view",
        ...options,
        name,
        input,
        history: [],
        resolve: resolve as Job["resolve"],
        reject,
      };
      const cancel = (): void => this.end(job, new JobEnded("cancelled", "It was cancelled."));
      this.waiting.add(job);
      options.signal?.addEventListener("abort", cancel, { once: true });
      if (options.signal?.aborted || this.isClosed) cancel();
      else this.dispatch();
    });
  }

  close(): void {
    this.isClosed = true;
    for (const job of [
      ...this.waiting,
      ...[...this.workers].flatMap((worker) => worker.job ?? []),
    ]) {
      this.end(job, new JobEnded("cancelled", "Gainsmith was closed."));
    }
    for (const worker of this.workers) this.retire(worker);
  }

  private dispatch(): void {
    for (const job of this.waiting) {
      const busy = [...this.workers].filter((worker) => worker.job?.lane === job.lane).length;
      if (busy >= CAPACITY[job.lane] || job.signal?.aborted || this.isClosed) continue;
      const idle = [...this.workers].filter(
        (candidate) => !candidate.job && (job.lane === "slider" || !candidate.isForSlider),
      );
      // A process that has done this kind of job has its code compiled already.
      const worker = idle.find(({ lastJob }) => lastJob === job.name) ?? idle.at(0) ?? this.spawn();
      this.waiting.delete(job);
      worker.job = job;
      worker.lastJob = job.name;
      worker.isForSlider = job.lane === "slider";
      const overdue = (): void =>
        this.end(
          job,
          new JobEnded("time-limit", `It was stopped at the time limit of ${job.timeLimit} s.`),
        );
      if (job.timeLimit) job.timer = setTimeout(overdue, 1000 * job.timeLimit);
      const others = [...this.workers].filter((other) => other.job).length + this.waiting.size - 1;
      const threads = Math.max(1, Math.floor(availableParallelism() / (1 + others)));
      sendInPieces({ name: job.name, input: job.input, threads }, (piece) =>
        worker.process.post(piece),
      );
    }
  }

  private spawn(): Worker {
    const worker: Worker = {
      process: this.start({
        onPiece: joinPieces((message) => this.receive(worker, message as SolverMessage)),
        onExit: (how) => {
          if (worker.job) {
            this.end(
              worker.job,
              new JobEnded(
                "crashed",
                `The solver process stopped unexpectedly (${how}), perhaps for lack of memory.`,
              ),
            );
          }
          this.workers.delete(worker);
        },
      }),
    };
    this.workers.add(worker);
    return worker;
  }

  private receive(worker: Worker, message: SolverMessage): void {
    const { job } = worker;
    if (!job) return;
    if (message.kind === "progress") {
      job.history = job.history.slice(0, message.kept).concat(message.added);
      job.onProgress?.({ history: job.history, stages: message.stages });
      return;
    }
    clearTimeout(job.timer);
    worker.job = undefined;
    if (message.kind === "done") job.resolve(message.output);
    else if (message.isInput) {
      job.reject(new InputError(message.explanation.message, message.explanation));
    } else {
      job.reject(
        new JobEnded(
          "crashed",
          `The solver met a fault of its own: ${message.explanation.message}`,
        ),
      );
    }
    if (message.kind === "done" ? message.residentBytes > RETIREMENT_BYTES : !message.isInput) {
      this.retire(worker);
    }
    this.dispatch();
  }

  private end(job: Job, error: JobEnded): void {
    clearTimeout(job.timer);
    this.waiting.delete(job);
    const worker = [...this.workers].find((candidate) => candidate.job === job);
    if (worker) this.retire(worker);
    job.reject(error);
    this.dispatch();
  }

  private retire(worker: Worker): void {
    worker.job = undefined;
    this.workers.delete(worker);
    worker.process.kill();
  }
}
