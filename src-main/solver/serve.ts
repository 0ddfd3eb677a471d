/** The solver process's side: one job at a time. */
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import { limitThreads } from "../../src-core/linalg/lapack/threads.ts";
import {
  joinPieces,
  sendInPieces,
  type JobMessage,
  type Piece,
  type SolverMessage,
} from "./channel.ts";
import { runJob, type ProgressListener } from "./jobs.ts";

const PROGRESS_MILLISECONDS = 60;

/** Sends what is new, now and then, and always when a stage begins. */
function progressSender(send: (message: SolverMessage) => void): ProgressListener {
  const parent = process.ppid;
  let sentAt = 0;
  let sentStages = 0;
  let sent = 0;
  let source: number[] = [];
  return ({ history, stages }) => {
    if (performance.now() - sentAt < PROGRESS_MILLISECONDS && stages.length === sentStages) return;
    // A busy process reads no messages, so this is where it learns that the app is gone.
    if (process.ppid !== parent) process.exit(1);
    const kept = history === source ? sent : 0;
    send({ kind: "progress", stages, kept, added: history.slice(kept) });
    sentAt = performance.now();
    sentStages = stages.length;
    sent = history.length;
    source = history;
  };
}

/** Gives the function that takes the parent's messages. */
export function serveJobs(post: (piece: Piece) => void): (piece: Piece) => void {
  const send = (message: SolverMessage): void => sendInPieces(message, post);
  return joinPieces((message) => {
    const { name, input, threads } = message as JobMessage;
    limitThreads(threads);
    runJob(name, input as never, progressSender(send))
      .then((output) => send({ kind: "done", output, residentBytes: process.memoryUsage.rss() }))
      .catch((error: unknown) => {
        const isInput = error instanceof InputError;
        if (!isInput) console.error(error);
        send({
          kind: "error",
          isInput,
          explanation: isInput ? error.explanation : { message: messageOf(error) },
        });
      });
  });
}
