import { fork } from "node:child_process";
import { packageFile } from "../../src-core/base/package-file.ts";
import type { Piece } from "./channel.ts";
import type { StartSolver } from "./runner.ts";

export const SOLVER_ENTRY = packageFile("dist", "main", "solver.js");

/** A solver as a child of Node. */
export const forkSolver: StartSolver = ({ onPiece, onExit }) => {
  const child = fork(SOLVER_ENTRY, {
    serialization: "advanced",
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  child.on("message", (piece) => onPiece(piece as Piece));
  child.on("exit", (code, signal) => onExit(signal ?? `exit status ${code}`));
  child.on("error", (error) => onExit(error.message));
  return { post: (piece) => child.send(piece), kill: () => child.kill("SIGKILL") };
};
