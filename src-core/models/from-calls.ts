/** The roles that a script's own design calls give. */
import { InputError } from "../base/errors.ts";
import type { MatrixData } from "../base/matrix-data.ts";
import { formatCount, formatList } from "../base/wording.ts";
import type { Contents } from "../formats/read/contents.ts";
import type { CallKind, DesignCall, Fault } from "../script/findings.ts";
import type { Derived } from "./derivation.ts";
import type { Reading } from "./left-out.ts";
import type { PlantChoices } from "./model.ts";

const MOST_LISTED = 8;
/** Calls on a plant's own states, whose weights can stand beside each other in one model. */
const ON_STATES: CallKind[] = ["regulator", "integral", "filter", "placement"];

const placeOf = ({ line, fileName }: Pick<Fault, "line" | "fileName">): string =>
  `line ${line}${fileName ? ` of ${fileName}` : ""}`;

export const describeCall = (call: DesignCall): string =>
  `${call.text.length > 80 ? `${call.text.slice(0, 78)}…)` : call.text} in ${placeOf(call)}`;

type Matrices = Partial<Record<string, MatrixData>>;

function agreeIn(role: string, first: Matrices, second: Matrices): boolean {
  const [a, b] = [first[role], second[role]];
  return (
    !a || !b || (a.data.length === b.data.length && a.data.every((entry, k) => entry === b.data[k]))
  );
}

/** Whether a second call is for the plant of the first, so that its weights can join that model. */
function arePartners(first: DesignCall, second: DesignCall): boolean {
  const kinds = [first.kind, second.kind];
  const shared = kinds.includes("filter")
    ? kinds.includes("integral")
      ? ["A", "C"]
      : ["A"]
    : ["A", "B2"];
  return (
    kinds.every((kind) => ON_STATES.includes(kind)) &&
    "A" in first.matrices &&
    "A" in second.matrices &&
    shared.every((role) => agreeIn(role, first.matrices, second.matrices))
  );
}

/** An earlier call's matrices stand, except that a filter or an integrator says what is measured. */
function joinedMatrices([leading, ...partners]: DesignCall[]): Record<string, MatrixData> {
  return partners.reduce((all, { matrices, kind }) => {
    const { C, D22, ...others } = all as Matrices;
    const { D22: ownD22, ...own } = matrices as Matrices;
    const measures = (kind === "filter" || kind === "integral") && !agreeIn("C", all, matrices);
    const direct =
      (measures ? undefined : D22) ??
      (agreeIn("B2", all, matrices) && (measures || agreeIn("C", all, matrices))
        ? ownD22
        : undefined);
    return {
      ...own,
      ...others,
      ...(C && !measures && { C }),
      ...(direct && { D22: direct }),
    } as Record<string, MatrixData>;
  }, leading.matrices);
}

function leadingCall(
  calls: DesignCall[],
  { call }: PlantChoices,
  kinds: readonly CallKind[],
): DesignCall | undefined {
  if (call === undefined) {
    const own = kinds.flatMap((kind) => calls.find((other) => other.kind === kind) ?? []).at(0);
    return own ?? calls.find(({ kind }) => kind !== "observer-placement") ?? calls.at(0);
  }
  if (Number.isInteger(call) && call >= 1 && call <= calls.length) return calls[call - 1];
  throw new InputError(
    `There is no call ${call}: the input has ${formatCount(calls.length, "design call")}.`,
    {
      hint: calls.length > 0 ? `${listed(calls, calls)}.` : undefined,
    },
  );
}

function listed(calls: DesignCall[], all: DesignCall[]): string {
  const shown = calls
    .slice(0, MOST_LISTED)
    .map((call) => `--call ${all.indexOf(call) + 1} takes ${describeCall(call)}`);
  return [
    ...shown,
    ...(calls.length > MOST_LISTED ? [`there are ${calls.length - MOST_LISTED} more`] : []),
  ].join("; ");
}

/** @throws InputError if the task reads an argument that is not known. */
function requireKnown(call: DesignCall, isWanted: (role: string) => boolean): void {
  const { fault, unknownRoles } = call;
  if (!fault || !unknownRoles.some(isWanted)) return;
  const place = placeOf(fault);
  throw new InputError(
    `${place[0].toUpperCase()}${place.slice(1)} cannot be evaluated: ${fault.reason}.`,
    {
      line: fault.fileName ? undefined : fault.line,
      hint: `${describeCall(call)} needs it. Correct that line, or write its value into the script.`,
    },
  );
}

export function rolesOfCalls(
  { script }: Contents,
  choices: PlantChoices,
  reading?: Reading,
): Derived | undefined {
  const { use = {}, ignore = [] } = choices;
  const [calls, kinds] = [script?.calls ?? [], reading?.calls ?? []];
  const leading = leadingCall(calls, choices, kinds);
  if (!leading) return undefined;
  const partners = ON_STATES.filter((kind) => kind !== leading.kind);
  const used = [
    leading,
    ...partners.flatMap(
      (kind) => calls.find((call) => call.kind === kind && arePartners(leading, call)) ?? [],
    ),
  ];
  const reads = (role: string): boolean =>
    reading?.roles.some(({ name, aliases }) => name === role || aliases?.includes(role)) ?? true;
  const matters = (call: DesignCall): boolean =>
    call === leading || kinds.includes(call.kind) || !reading;
  for (const call of reading ? used.filter(matters) : [leading]) {
    requireKnown(
      call,
      (role) => (reads(role) || (kinds.includes(call.kind) && /^W\d/.test(role))) && !(role in use),
    );
  }
  const isKept =
    (call: DesignCall) =>
    ([role]: [string, unknown]) =>
      !ignore.includes(role) && !ignore.includes(call.written[role]);
  const whole = used.filter((call) => call === leading || !call.fault);
  const matrices = joinedMatrices(
    whole.map((call) => ({
      ...call,
      matrices: Object.fromEntries(Object.entries(call.matrices).filter(isKept(call))),
    })),
  );
  const shown = used.filter(matters);
  const others = calls.filter((call) => !shown.includes(call));
  const isOwn = kinds.length === 0 || kinds.includes(leading.kind);
  const left = ignore.filter((name) => Object.entries(leading.written).flat().includes(name));
  const changes = [
    ...Object.keys(use).filter((role) => role in leading.matrices || role === "B"),
    ...left,
  ];
  const generalized = leading.kind === "hinf" || leading.kind === "h2";
  const missed = kinds
    .slice(1)
    .flatMap(
      (kind) =>
        (ON_STATES.includes(kind) &&
          !used.some((call) => call.kind === kind) &&
          calls.find((call) => call.kind === kind)) ||
        [],
    );
  return {
    matrices,
    systems: Object.fromEntries(Object.entries(leading.systems).filter(isKept(leading))),
    sampleTime: leading.sampleTime,
    names: leading.names,
    open: generalized
      ? []
      : [...("G" in leading.systems ? [] : ["B1", "B2", "C", "D22"]), "Q", "R", "W", "V"],
    understood: [
      `The plant ${isOwn && kinds.length > 0 ? "and the weights are those" : "is that"} of the script's ${formatList(shown.map(describeCall))}.`,
      ...shown.flatMap(({ notes }) => notes),
      ...(others.length > 0 ? [`Of its other design calls, ${listed(others, calls)}.`] : []),
    ],
    warnings: [
      ...(isOwn
        ? []
        : [`The script's call is for another kind of design, so this is not the script's design.`]),
      ...(changes.length > 0
        ? [`With your choice for ${formatList(changes)}, this is not the script's design.`]
        : []),
      ...missed.map((call) => `${describeCall(call)} was not used, since it is for another plant.`),
      ...shown.flatMap(({ warnings }) => warnings),
    ],
  };
}
