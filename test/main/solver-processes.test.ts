import { fork } from "node:child_process";
import { once } from "node:events";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { joinPieces, sendInPieces } from "../../src-main/solver/channel.ts";
import { forkSolver } from "../../src-main/solver/fork.ts";
import { SolverPool } from "../../src-main/solver/pool.ts";
import { scratch } from "./processes.ts";
import { ENDLESS, openService } from "./services.ts";

vi.mock("node:child_process", { spy: true });

let space, app, plantId, slowPlantId;
beforeEach(async () => {
  vi.mocked(fork).mockClear();
  space = scratch();
  app = openService(space.home, new SolverPool(forkSolver));
  plantId = await app.addPlant();
  slowPlantId = await app.ask("plant.fromExample", ENDLESS.example);
});
afterEach(() => {
  app.close();
  space.remove();
});

async function startEndlessRun() {
  const id = await app.ask("run.start", { plantId: slowPlantId, task: ENDLESS.task });
  await app.event(
    ({ type, plot }) => type === "progress" && plot.series.some(({ y }) => y.length > 1),
  );
  return { id, solver: vi.mocked(fork).mock.results[0].value };
}

test("a solve reports its progress, and a cancel ends its process", async () => {
  const { id, solver } = await startEndlessRun();
  await Promise.all([once(solver, "exit"), app.ask("run.cancel", { id }), app.finished(id)]);
  expect((await app.ask("run.get", { id })).status).toBe("cancelled");
  expect((await app.run(plantId)).status).toBe("solved");
});

test("a crash fails that run alone", async () => {
  const { id, solver } = await startEndlessRun();
  const other = await app.ask("run.start", { plantId: slowPlantId, task: ENDLESS.task });
  solver.kill("SIGKILL");
  await app.finished(id);
  expect(await app.ask("run.get", { id })).toMatchObject({
    status: "failed",
    message: expect.stringMatching(/stopped unexpectedly \((SIGKILL|exit status \d+)\)/),
  });
  expect((await app.ask("run.get", { id: other })).status).toBe("running");
  await app.ask("run.cancel", { id: other });
  expect((await app.run(plantId)).status).toBe("solved");
});

test("a trial is stopped at its time limit", async () => {
  const sweep = { key: "alpha", from: 1e-9, to: 2e-9, count: 2, isLog: false, timeLimit: 0.2 };
  const id = await app.ask("study.sweep", { plantId: slowPlantId, task: ENDLESS.task, ...sweep });
  const messages = async () =>
    (await app.ask("study.get", { id, x: "", y: "" })).trials.map(({ message }) => message);
  await expect
    .poll(messages, { timeout: 60_000 })
    .toEqual(Array(2).fill("It was stopped at the time limit of 0.2 s."));
});

test("closing the app marks what was running as interrupted", async () => {
  const { id } = await startEndlessRun();
  app.close();
  app = openService(space.home);
  expect((await app.ask("run.get", { id })).status).toBe("interrupted");
});

test("a large message travels in pieces that Electron can carry", () => {
  const output = Matrix.identity(2200);
  const pieces = [];
  const received = [];
  sendInPieces({ kind: "done", output }, (piece) => pieces.push(piece));
  expect(Math.max(...pieces.map(({ bytes }) => bytes.buffer.byteLength))).toBeLessThan(32 << 20);
  pieces.forEach(joinPieces((message) => received.push(message)));
  expect(Matrix.from(received[0].output).minus(output).norm()).toBe(0);
});
