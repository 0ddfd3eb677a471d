/** Keeps a design call with the values of its arguments, by their roles. */
import { Matrix } from "../../linalg/matrix.ts";
import { UNSTATED_PERIOD, type LinearModel } from "../../systems/linear-model.ts";
import type { CallKind, DesignCall } from "../findings.ts";
import { SCRIPT_LIMITS } from "../limits.ts";
import { isEmpty, modelOf } from "../values/coercion.ts";
import { Struct, known, type Unknown, type Value } from "../values/value.ts";
import type { Invocation } from "./builtin.ts";

const PERIOD_NAMES = [
  "Ts",
  "dt",
  "DT",
  "ts",
  "T_s",
  "TS",
  "dT",
  "delta_t",
  "Tsample",
  "sample_time",
  "sampling_time",
];

export class Recording {
  readonly call: DesignCall;
  /** The first argument that is not known. */
  unknown?: Unknown;
  private readonly site: Invocation;

  constructor(site: Invocation, kind: CallKind) {
    const { name, args, scope, machine, line } = site;
    this.site = site;
    const text = `${name}(${args
      .map((_, k) => this.textOf(k))
      .filter(Boolean)
      .join(", ")})`.replace(/\s+/g, " ");
    const here = machine.stack.at(-1)?.line || line;
    const empty = {
      matrices: {},
      systems: {},
      written: {},
      notes: [],
      warnings: [],
      unknownRoles: [],
    };
    this.call = { kind, text, fileName: scope.file.path, line: here, sampleTime: 0, ...empty };
  }

  textOf(place: number): string {
    return this.site.written?.get(place) ?? "";
  }

  /** Computes what fills some roles. If that fails, they are unknown. */
  fill(
    roles: string[],
    place: number,
    compute: () => Record<string, Matrix | LinearModel | undefined>,
  ): void {
    const { machine, scope } = this.site;
    try {
      for (const [role, value] of Object.entries(compute())) {
        if (value instanceof Matrix) this.call.matrices[role] = value;
        else if (value) this.call.systems[role] = value;
        if (value) this.call.written[role] = this.textOf(place).replace(/\s+/g, " ");
      }
    } catch (error) {
      const unknown = machine.fromError(error, scope, this.call.line);
      this.unknown ??= unknown;
      this.call.fault ??= unknown.fault;
      this.call.unknownRoles.push(...roles);
    }
  }

  /** @throws Unknown if the role is. */
  matrix(role: string): Matrix | undefined {
    if (this.unknown && this.call.unknownRoles.includes(role)) throw this.unknown;
    return Object.hasOwn(this.call.matrices, role)
      ? Matrix.from(this.call.matrices[role])
      : undefined;
  }

  /** Matrices have no sample time of their own. It is the latest that the script has named. */
  takeAsDiscrete(): void {
    const { machine, scope } = this.site;
    const object = scope.find("self");
    const valueOf = (name: string): Value | undefined =>
      scope.find(name) ?? (object instanceof Struct ? object.find(name) : machine.top?.find(name));
    const named = PERIOD_NAMES.find(
      (name) => typeof valueOf(name) === "number" && (valueOf(name) as number) > 0,
    );
    const period = machine.sampleTime ?? (named && (valueOf(named) as number));
    this.call.sampleTime = period || UNSTATED_PERIOD;
    if (!period) return;
    const origin = machine.sampleTime
      ? "the last that the script gave a system"
      : `the script's ${named}`;
    this.call.notes.push(
      `The call is for a discrete plant. Its sample time is taken to be ${period} s, ${origin}.`,
    );
  }

  /** Enters the call, unless the same lines have led to one before. */
  keep(): void {
    const { machine } = this.site;
    const { call } = this;
    machine.callCount++;
    const key = [call.fileName, call.text, ...machine.stack.map(({ line }) => line)].join();
    if (machine.calls.has(key) || machine.calls.size >= SCRIPT_LIMITS.calls) return;
    const condition = machine.trials.find((trial) => trial.condition)?.condition?.fault;
    if (condition) {
      call.warnings.push(
        `Whether the script comes to this call is not known, because of line ${condition.line}: ${condition.reason}.`,
      );
    }
    if (machine.realizedAt && !/hinf|h2|sensitivity|shaping/.test(call.kind)) {
      call.warnings.push(
        `Line ${machine.realizedAt} lets the program choose the states of a system, and Gainsmith's choice may not ` +
          `be your program's. Weights on those states, and the gain, then mean something else.`,
      );
    }
    machine.calls.set(key, { call, unknown: this.unknown });
  }
}

/** A call with a plant and the weights W1, W2 and W3. */
export function recordWeighted(site: Invocation, kind: CallKind): void {
  const recording = new Recording(site, kind);
  ["G", "W1", "W2", "W3"].slice(0, kind === "loop-shaping" ? 3 : 4).forEach((role, place) => {
    const value = site.args.at(place);
    recording.fill(role === "G" ? ["A", role] : [role], place, () => ({
      [role]: value === undefined || isEmpty(known(value)) ? undefined : modelOf(value),
    }));
  });
  recording.call.sampleTime =
    (recording.call.systems.G as LinearModel | undefined)?.sampleTime ?? 0;
  recording.keep();
}
