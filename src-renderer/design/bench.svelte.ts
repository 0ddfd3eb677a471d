/** What the design tab of one plant holds: the form, and the result or study that is shown. */
import type {
  Failure,
  OptionValue,
  OptionValues,
  Plot,
  Requirement,
  Task,
  TaskId,
  TaskInfo,
} from "../../src-main/service/api.ts";
import { drafts } from "../model/draft.svelte.ts";
import { requirementList } from "../requirements/requirement-list.ts";
import { ask, failureOf, onEvent } from "../state/api.ts";
import { app } from "../state/app.svelte.ts";
import type { KeptList } from "../state/kept-list.svelte.ts";
import { attempt, toasts } from "../state/toasts.svelte.ts";
import { Previewer } from "./previewer.svelte.ts";

/** A task as its form starts. */
function suggestedTask({ id, options }: TaskInfo): Task {
  const values = Object.entries(options).flatMap(([key, { suggested }]) =>
    suggested === undefined ? [] : [[key, suggested] as const],
  );
  return { id, method: "auto", options: Object.fromEntries(values) };
}

export class Bench {
  readonly plantId: number;
  readonly requirements: KeptList<Requirement>;
  taskId = $state<TaskId>();
  method = $state("auto");
  options = $state.raw<OptionValues>({});
  /** Why the form was refused. */
  failure = $state.raw<Failure>();
  /** A run, or a trial with a negative id. */
  shownId = $state<number>();
  studyId = $state<number>();
  running = $state.raw<{ id?: number; stage: string; plot?: Plot }>();
  readonly previewer = new Previewer(this);
  /** Whether the run under way searches for its options. */
  isTuning = $state(false);
  private readonly settingsByTask: Partial<Record<TaskId, Omit<Task, "id">>> = {};
  /** Runs can end before the answer to their start has come. */
  private ended: Record<number, number> = {};

  constructor(plantId: number) {
    this.plantId = plantId;
    this.requirements = requirementList(plantId);
    onEvent((event) => {
      if (event.type === "progress" && event.runId === this.running?.id) {
        // A stage with nothing to draw, such as a look at the range, leaves the last plot in place.
        const plot = event.plot.series.length > 0 ? event.plot : this.running.plot;
        this.running = { id: event.runId, stage: event.stage, plot };
      }
      if (event.type !== "finished" || !this.running) return;
      if (event.unsaved) toasts.show({ ...event.unsaved, isError: true });
      this.ended[event.runId] = event.unsaved?.draftId ?? event.runId;
      this.settle();
    });
  }

  choose(info: TaskInfo): void {
    if (this.taskId) {
      this.settingsByTask[this.taskId] = { method: this.method, options: this.options };
    }
    this.load({ ...suggestedTask(info), ...this.settingsByTask[info.id] });
  }

  reset(info: TaskInfo): void {
    this.load(suggestedTask(info));
  }

  load({ id, method, options }: Task): void {
    this.taskId = id;
    this.method = method;
    this.options = options;
    this.failure = undefined;
  }

  /** Shows a run, with its parameters in the form. */
  async reopen(runId: number): Promise<void> {
    const run = await attempt(() => ask("run.get", { id: runId }));
    if (!run) return;
    this.previewer.stop();
    this.load(run.task);
    this.shownId = runId;
    if (run.status === "running") this.running = { id: runId, stage: "Solving" };
  }

  set(key: string, value: OptionValue | undefined): void {
    const { [key]: _, ...others } = this.options;
    this.options = value === undefined ? others : { ...others, [key]: value };
    this.failure = undefined;
  }

  /** Saves the plant first if it has been edited. A failure goes to the form. */
  async submit(request: () => Promise<void>): Promise<void> {
    this.failure = undefined;
    if ((await drafts.get(this.plantId)?.save()) === false) {
      app.tab = "model";
      return;
    }
    if (await this.requirements.settled()) {
      const message = "The requirements are not saved. Mend or revert them first.";
      this.failure = { cause: "input", message };
      return;
    }
    await request().catch((error: unknown) => (this.failure = failureOf(error)));
  }

  solve(task: Task): Promise<void> {
    return this.submit(() => this.start(task));
  }

  /** Searches for options that meet the requirements. The form then holds them. */
  tune(task: Task): Promise<void> {
    return this.submit(async () => {
      if (this.requirements.items.some(({ limit }) => Number.isNaN(limit))) {
        throw new Error("A requirement has no limit yet. Type one, or remove it.");
      }
      await this.start(task, "run.tune");
    });
  }

  /** Fills in the form and solves, on the plant as it is stored. */
  async reproduce(task: Task): Promise<void> {
    this.load(task);
    await this.start(task).catch((error: unknown) => (this.failure = failureOf(error)));
  }

  study(start: () => Promise<number>): Promise<void> {
    return this.submit(async () => {
      const id = await start();
      this.previewer.stop();
      this.closeStudy();
      this.studyId = id;
      this.shownId = undefined;
    });
  }

  closeStudy(): void {
    this.cancelStudy();
    this.studyId = undefined;
  }

  cancel(): void {
    const id = this.running?.id;
    if (id !== undefined) {
      ask("run.cancel", { id }).catch(() => ([this.running, this.shownId] = [undefined, id]));
    }
    this.previewer.stop();
    this.cancelStudy();
  }

  private async start(task: Task, request: "run.start" | "run.tune" = "run.start"): Promise<void> {
    if (this.running) return;
    this.previewer.stop();
    this.isTuning = request === "run.tune";
    this.running = { stage: "Starting" };
    this.ended = {};
    try {
      this.running = {
        id: await ask(request, { plantId: this.plantId, task }),
        stage: this.isTuning ? "Tuning" : "Solving",
      };
      this.closeStudy();
      this.settle();
    } catch (error) {
      [this.running, this.isTuning] = [undefined, false];
      throw error;
    }
  }

  private cancelStudy(): void {
    const id = this.studyId;
    if (id !== undefined) void attempt(() => ask("study.cancel", { id }));
  }

  private settle(): void {
    const shown = this.running?.id && this.ended[this.running.id];
    if (!shown) return;
    [this.running, this.shownId] = [undefined, shown];
    if (this.isTuning) void this.reopen(shown);
    this.isTuning = false;
  }
}

const benches: Partial<Record<number, Bench>> = {};

export const benchOf = (plantId: number): Bench => (benches[plantId] ??= new Bench(plantId));
