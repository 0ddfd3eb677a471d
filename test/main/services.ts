/** The service in this process, on a real database, with what it delivers kept for the test. */
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { Service } from "../../src-main/service/service.ts";
import { inlineRunner } from "../../src-main/solver/runner.ts";

export const LQR = { id: "lqr", method: "auto", options: {} };

/** x″ = u, whose LQR gain for the cost x² + u² is (1, √2). */
export const INTEGRATORS = {
  A: Matrix.fromRows([
    [0, 1],
    [0, 0],
  ]),
  B1: Matrix.fromRows([[0], [1]]),
  B2: Matrix.fromRows([[0], [1]]),
  C: Matrix.fromRows([[1, 0]]),
};

export function openService(home, runner = inlineRunner) {
  const delivered = [];
  const events = [];
  const service = new Service({
    home,
    runner,
    deliver: async (fileName, bytes) => (delivered.push({ fileName, bytes }), { path: fileName }),
    printPdf: () => Promise.reject(new Error("This host does not print.")),
  });
  service.subscribe((event) => events.push(event));
  const handle = {
    events,
    request: (name, input = {}) => service.handle(name, input),
    async ask(name, input) {
      const reply = await handle.request(name, input);
      if (!reply.ok) throw new Error(reply.failure.message);
      return reply.value;
    },
    /** The first event, past or future, that passes the test. */
    event: (passes) =>
      new Promise((resolve) => {
        if (events.some(passes)) resolve(events.find(passes));
        else service.subscribe((event) => passes(event) && resolve(event));
      }),
    finished: (id) => handle.event(({ type, runId }) => type === "finished" && runId === id),
    addPlant: (matrices = INTEGRATORS, name = "Integrators") =>
      handle.ask("plant.create", { name, kind: "plant", matrices }),
    file: (names, model, run) => service.file(names, model, run),
    async run(plantId, task = LQR, request = "run.start") {
      const id = await handle.ask(request, { plantId, task });
      await handle.finished(id);
      return handle.ask("run.get", { id });
    },
    matrix: (owner, id, name) =>
      handle.ask("matrix.window", { owner, id, name, top: 0, left: 0, rows: 1000, cols: 1000 }),
    async fileOf(name, input) {
      await handle.ask(name, input);
      return delivered.at(-1);
    },
    async importProject(bytes) {
      const upload = { fileName: "project.gainsmith", size: bytes.length, bytes };
      return handle.ask("project.import", { uploadId: await handle.ask("upload.add", upload) });
    },
    close: () => service.close(),
  };
  return handle;
}

/** A solve that makes slow but steady progress for hours, to be cancelled or killed. */
export const ENDLESS = {
  example: { id: "zhang-2-5-1", options: { n: 200 } },
  task: { id: "lyap", method: "gadi", options: { alpha: 1e-4, maxIterations: 1e6, tol: 1e-14 } },
};
