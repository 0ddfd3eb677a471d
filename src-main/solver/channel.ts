/**
 * The messages between the pool and a solver process, cut into pieces that any transport can carry.
 */
import { deserialize, serialize } from "node:v8";
import type { Explanation } from "../../src-core/base/errors.ts";
import type { Stage } from "../../src-core/base/outcome.ts";
import type { JobName } from "./jobs.ts";

export interface JobMessage {
  name: JobName;
  input: unknown;
  /** Its share of the cores, as they are taken when it starts. */
  threads: number;
}

export type SolverMessage =
  | { kind: "progress"; stages: Stage[]; kept: number; added: number[] }
  | { kind: "done"; output: unknown; residentBytes: number }
  | { kind: "error"; explanation: Explanation; isInput: boolean };

export interface Piece {
  bytes: Uint8Array;
  isLast: boolean;
}

/** Electron's messages should stay under 32 MiB. */
const PIECE_BYTES = 16 << 20;

export function sendInPieces(
  message: JobMessage | SolverMessage,
  post: (piece: Piece) => void,
): void {
  const bytes = serialize(message);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    // A view would take its whole buffer along.
    post({
      bytes: new Uint8Array(bytes.subarray(at, at + PIECE_BYTES)),
      isLast: at + PIECE_BYTES >= bytes.length,
    });
  }
}

export function joinPieces(receive: (message: unknown) => void): (piece: Piece) => void {
  const pieces: Uint8Array[] = [];
  return ({ bytes, isLast }) => {
    pieces.push(bytes);
    if (isLast) receive(deserialize(Buffer.concat(pieces.splice(0))));
  };
}
