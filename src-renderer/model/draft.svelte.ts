/**
 * The edits of a plant that have not been saved. They outlive the editor, so changing tabs loses
 * nothing.
 */
import { MOST_GRID_ENTRIES } from "../../src-core/base/page.ts";
import { SvelteMap } from "svelte/reactivity";
import type {
  Failure,
  InputOf,
  MatrixData,
  Outline,
  SignalGroup,
  SignalNames,
} from "../../src-main/service/api.ts";
import { isWithin, overlay, zeros, type Area, type Place } from "../grid/cells.ts";
import { ask, failureOf } from "../state/api.ts";
import { app, type Plant } from "../state/app.svelte.ts";
import { toasts } from "../state/toasts.svelte.ts";

/** Text in a cell that is no number. */
interface BadCell extends Place {
  role: string;
  text: string;
  message: string;
}

export type ScriptEdit = InputOf<"script.evaluate">["script"];

/** Either the script is edited, or the numbers that it gave. */
interface Edits {
  script?: ScriptEdit;
  /** Null for a matrix that was removed. */
  matrices: Record<string, MatrixData | null>;
  badCells: BadCell[];
  signals: SignalNames;
  sampleTime: number;
}

const UNDO = { steps: 200, bytes: 3e8 };
/** Keystrokes or moves of a slider that follow each other so closely are undone together. */
const GESTURE_MILLISECONDS = 700;
const ORIGIN = { row: 0, col: 0 };
const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export class Draft {
  readonly plant: Plant;
  failure = $state.raw<Failure>();
  private readonly loaded = new SvelteMap<string, MatrixData>();
  private history = $state.raw<Edits[]>([]);
  private position = $state(0);
  private readonly saved: Edits;
  /** Edits that wait for the service are applied in the order in which they were made. */
  private queue = Promise.resolve();
  private gesture: { name?: string; edits: Edits; time: number } | undefined;

  constructor(plant: Plant) {
    this.plant = plant;
    const { source } = plant.model;
    this.saved = {
      script: source && {
        text: source.text,
        parameters: source.parameters,
        choices: source.choices,
      },
      matrices: {},
      badCells: [],
      signals: plant.model.signals,
      sampleTime: plant.model.sampleTime,
    };
    this.history = [this.saved];
  }

  get edits(): Edits {
    return this.history[this.position];
  }

  get isChanged(): boolean {
    return this.edits !== this.saved;
  }

  get isScriptChanged(): boolean {
    return this.edits.script !== this.saved.script;
  }

  /** Whether the plant is no longer what its script, or its system with a delay, gives. */
  get areNumbersChanged(): boolean {
    const { matrices, badCells, sampleTime } = this.edits;
    return (
      Object.keys(matrices).length + badCells.length > 0 || sampleTime !== this.saved.sampleTime
    );
  }

  get canUndo(): boolean {
    return this.position > 0;
  }

  get canRedo(): boolean {
    return this.position < this.history.length - 1;
  }

  get shapes(): Outline["matrices"] {
    const all = Object.entries({ ...this.plant.model.matrices, ...this.edits.matrices });
    return Object.fromEntries(
      all.flatMap(([role, M]) =>
        M ? [[role, { rows: M.rows, cols: M.cols, isComplex: M.isComplex }]] : [],
      ),
    );
  }

  /** Undefined until `load` has fetched it. */
  matrix(role: string): MatrixData | undefined {
    return this.edits.matrices[role] ?? this.loaded.get(role);
  }

  async load(role: string): Promise<MatrixData> {
    const { rows, cols } = this.shapes[role];
    const M =
      this.matrix(role) ??
      (await ask("matrix.window", {
        owner: "revision",
        id: this.plant.revisionId,
        name: role,
        top: 0,
        left: 0,
        rows,
        cols,
      }));
    if (!this.edits.matrices[role]) this.loaded.set(role, M);
    return M;
  }

  badCellAt(role: string, { row, col }: Place): BadCell | undefined {
    return this.edits.badCells.find(
      (cell) => cell.role === role && cell.row === row && cell.col === col,
    );
  }

  step(by: 1 | -1): void {
    if (by > 0 ? this.canRedo : this.canUndo) this.position += by;
  }

  revert(): void {
    this.push(this.saved);
  }

  type(role: string, place: Place, given: string): void {
    this.inTurn(async () => {
      const text = given.trim() || "0";
      const isPlain = PLAIN_NUMBER.test(text);
      const parsed = isPlain
        ? { matrix: { ...zeros(1, 1), data: Float64Array.of(Number(text)) } }
        : await ask("text.parse", { text, isExpression: true }).catch(() => undefined);
      const M =
        parsed && "matrix" in parsed && !/^[-+\d]+,\d+$/.test(text) ? parsed.matrix : undefined;
      if (M?.data.every(Number.isFinite)) return this.write(role, place, M);
      const message = M
        ? `"${text}" is not finite.`
        : `"${text}" is not a number. Write it like 1.5, 2e-3, 1/3, sqrt(2) or 1+2i.`;
      const others = this.edits.badCells.filter((cell) => cell !== this.badCellAt(role, place));
      this.change({ badCells: [...others, { role, ...place, text, message }] });
    });
  }

  clear(role: string, { top, left, rows, cols }: Area): void {
    this.inTurn(() => this.write(role, { row: top, col: left }, zeros(rows, cols)));
  }

  /**
   * The matrix grows to hold what is pasted. If all of it is selected, or it is still blank, it is
   * replaced.
   */
  paste(role: string, area: Area, text: string): void {
    this.inTurn(async () => {
      const parsed = await ask("text.parse", { text, isExpression: false });
      const old = await this.load(role);
      if (parsed.isSeveral) {
        app.dialog = { kind: "import", text };
        return;
      }
      const { matrix, notes } = parsed;
      if (!matrix.data.every(Number.isFinite)) {
        throw new Error("What was pasted has an entry that is NaN or infinite.");
      }
      for (const message of notes) toasts.show({ message });
      const isBlank =
        area.top + area.left === 0 &&
        matrix.data.length > 1 &&
        old.data.every((value) => value === 0);
      if (isBlank || area.rows * area.cols === old.rows * old.cols) {
        this.replace({ [role]: matrix });
      } else await this.write(role, { row: area.top, col: area.left }, matrix);
    });
  }

  /** Gives each of these matrices a new size, and keeps the entries that still fit. */
  resize(sizes: [role: string, rows: number, cols: number][]): void {
    this.inTurn(async () => {
      if (sizes.some(([, rows, cols]) => rows * cols > MOST_GRID_ENTRIES)) {
        throw new Error(
          "That is more than the grid can edit. Import a matrix of that size from a file.",
        );
      }
      const resized = await Promise.all(
        sizes.map(
          async ([role, rows, cols]) =>
            [role, overlay(rows, cols, [[await this.load(role), ORIGIN]])] as const,
        ),
      );
      this.replace(Object.fromEntries(resized));
    });
  }

  replace(matrices: Edits["matrices"]): void {
    this.change({
      matrices: { ...this.edits.matrices, ...matrices },
      badCells: this.edits.badCells.filter(({ role }) => !(role in matrices)),
    });
  }

  nameSignal(group: SignalGroup, index: number, name: string): void {
    const { signals } = this.edits;
    const names = Array.from(
      { length: Math.max(index + 1, signals[group]?.length ?? 0) },
      (_, k) => (k === index ? name : (signals[group]?.[k] ?? "")),
    );
    this.change({ signals: { ...signals, [group]: names } });
  }

  /** @param name Of the gesture that this edit may continue. */
  editScript(changes: Partial<ScriptEdit>, name?: string): void {
    const { gesture, edits } = this;
    if (!edits.script) return;
    const time = performance.now();
    if (name && gesture?.name === name && gesture.edits === edits) {
      if (time - gesture.time < GESTURE_MILLISECONDS) this.step(-1);
    }
    this.push({ ...edits, script: { ...edits.script, ...changes } });
    this.gesture = { name, edits: this.edits, time };
  }

  change(changes: Partial<Edits>): void {
    this.push({ ...this.edits, ...changes });
  }

  /** Whether the plant is now as it is shown. If not, the edits stay, and `failure` says why. */
  async save(): Promise<boolean> {
    await this.queue;
    if (!this.isChanged) return true;
    const { badCells, script, ...edits } = this.edits;
    const [bad] = badCells;
    try {
      if (bad) {
        this.failure = {
          cause: "input",
          message: `${bad.role}, row ${bad.row + 1}, column ${bad.col + 1}: ${bad.message}`,
        };
      } else {
        const { id, revisionId } = this.plant;
        await (script && this.isScriptChanged
          ? ask("script.save", { id, revisionId, script, signals: edits.signals })
          : ask("plant.save", { id, revisionId, ...edits }));
        const next = new Draft(await ask("plant.get", { id }));
        // What was typed while the script was being evaluated is not lost.
        if (this.edits.script !== script) next.change({ script: this.edits.script });
        drafts.set(id, next);
      }
      return !bad;
    } catch (error) {
      this.failure = failureOf(error);
      return false;
    }
  }

  private async write(role: string, place: Place, block: MatrixData): Promise<void> {
    const old = await this.load(role);
    const rows = Math.max(old.rows, place.row + block.rows);
    const cols = Math.max(old.cols, place.col + block.cols);
    if (rows * cols > MOST_GRID_ENTRIES) throw new Error("That is more than the grid can edit.");
    const covered = { top: place.row, left: place.col, rows: block.rows, cols: block.cols };
    this.change({
      matrices: {
        ...this.edits.matrices,
        [role]: overlay(rows, cols, [
          [old, ORIGIN],
          [block, place],
        ]),
      },
      badCells: this.edits.badCells.filter(
        (cell) => cell.role !== role || !isWithin(cell, covered),
      ),
    });
  }

  private push(edits: Edits): void {
    const largest = Math.max(
      1,
      ...Object.values(edits.matrices).map((M) => M?.data.byteLength ?? 0),
    );
    this.history = [...this.history.slice(0, this.position + 1), edits].slice(
      -Math.min(UNDO.steps, Math.ceil(UNDO.bytes / largest)),
    );
    this.position = this.history.length - 1;
    this.failure = undefined;
  }

  private inTurn(edit: () => Promise<void>): void {
    this.queue = this.queue
      .then(edit)
      .catch((error: unknown) => void (this.failure = failureOf(error)));
  }
}

/** By plant. */
export const drafts = new SvelteMap<number, Draft>();

/** Follows the stored plant, unless there are edits to keep. */
export function trackPlant(plant: Plant): void {
  const draft = drafts.get(plant.id);
  if (!draft || (!draft.isChanged && draft.plant.revisionId < plant.revisionId)) {
    drafts.set(plant.id, new Draft(plant));
  }
}
