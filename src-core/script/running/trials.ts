/** Code whose effect is not known: it is tried out, and then whatever it may have set is spoiled. */
import { Exhausted, SCRIPT_LIMITS, meter } from "../limits.ts";
import { nodesIn, type Expression, type Statement } from "../tree.ts";
import { Dict, List, Struct, Unknown, isArray, type Value } from "../values/value.ts";
import { Raised, type Jump, type Machine, type Scope, type Writes } from "./machine.ts";

/** The share of all steps that loops may take, so that the rest of the script can still be read. */
const LOOPS_SHARE = 0.9;
const CHANGES_LIST = /^(append|extend|insert|pop|update|fill)$/;

function spoilWrites(writes: Writes, unknown: Unknown): void {
  for (const [holder, names] of writes) {
    if (!(holder instanceof Map)) holder.spoiled = unknown;
    else for (const name of names) holder.set(name, unknown);
  }
}

/** Makes unknown what is inside a value of Python, for every name that it goes by. */
export function spoilInside(machine: Machine, value: Value | undefined, unknown: Unknown): void {
  const holder = isArray(value)
    ? value.storage
    : value instanceof List || value instanceof Dict
      ? value
      : undefined;
  if (!holder) return;
  holder.spoiled ??= unknown;
  machine.noteWrite(holder);
}

/** The value of a plain name such as `self.x`, without evaluating anything. */
function peek(node: Expression, scope: Scope): Value | undefined {
  if (node.type === "name") return scope.find(node.name);
  if (node.type === "index") return peek(node.target, scope);
  const owner = node.type === "member" && peek(node.target, scope);
  return node.type === "member" && owner instanceof Struct && typeof node.name === "string"
    ? owner.find(node.name)
    : undefined;
}

export function spoilTarget(
  machine: Machine,
  target: Expression,
  unknown: Unknown,
  scope: Scope,
): void {
  if (target.type === "name") machine.store(scope.holderOf(target.name), target.name, unknown);
  else if (target.type === "tuple" || target.type === "list") {
    for (const item of target.items) spoilTarget(machine, item, unknown, scope);
  } else if (target.type === "starred") spoilTarget(machine, target.operand, unknown, scope);
  else if (target.type === "index" && machine.isPython) {
    spoilInside(machine, peek(target, scope), unknown);
  } else if (target.type === "member" && machine.isPython) {
    const owner = peek(target.target, scope);
    if (owner instanceof Struct) machine.store(owner.fields, target.name as string, unknown);
    else spoilTarget(machine, target.target, unknown, scope);
  } else if ("target" in target) spoilTarget(machine, target.target, unknown, scope);
}

/** Spoils what these statements set where they were not reached, too. */
function spoilAssigned(machine: Machine, code: unknown, unknown: Unknown, scope: Scope): void {
  for (const node of nodesIn(code)) {
    const targets =
      node.type === "assign"
        ? node.targets
        : node.type === "update" || node.type === "for"
          ? [node.target]
          : [];
    for (const target of targets) spoilTarget(machine, target, unknown, scope);
    if (node.type === "return" && scope.frame) scope.doubt ??= unknown;
    if (node.type === "member" && typeof node.name === "string" && CHANGES_LIST.test(node.name)) {
      spoilInside(machine, peek(node.target, scope), unknown);
    }
  }
}

/**
 * Runs a block of which it is not known whether it runs, for the design calls in it.
 *
 * @throws Unknown if it may leave the loop that it stands in.
 */
export function speculate(
  machine: Machine,
  block: readonly Statement[],
  condition: Unknown,
  scope: Scope,
): void {
  const writes: Writes = new Map();
  machine.trials.push({ writes, condition });
  try {
    machine.execute(block, scope);
  } catch (error) {
    if (!(error instanceof Raised)) throw error;
  } finally {
    machine.trials.pop();
    spoilWrites(writes, condition);
  }
  spoilAssigned(machine, block, condition, scope);
}

/** Whether a statement may break out of, or skip the rest of, the loop that holds it. */
export function mayJump(block: readonly Statement[]): boolean {
  return block.some((statement) => {
    if (statement.type === "if") return mayJump(statement.yes) || mayJump(statement.no);
    if (statement.type === "try") return mayJump(statement.body) || mayJump(statement.handler);
    return statement.type === "break" || statement.type === "continue";
  });
}

/**
 * Runs a loop for as many steps as it is allowed. If they run out, or its course becomes unknown,
 * what it sets is unknown.
 */
export function runLoop(
  machine: Machine,
  loop: Statement,
  scope: Scope,
  run: () => Jump | undefined,
): Jump | undefined {
  const [outer, isOutermost, isGranted] = [
    meter.ceiling,
    machine.loopDepth === 0,
    machine.setup.granted.has(loop),
  ];
  const writes: Writes = new Map();
  const { steps, trialSteps } = SCRIPT_LIMITS;
  if (isOutermost) {
    meter.ceiling = Math.min(
      outer,
      Math.max(meter.steps + trialSteps, isGranted ? LOOPS_SHARE * steps : 0),
    );
  }
  machine.trials.push({ writes });
  machine.loopDepth++;
  let unknown: Unknown;
  try {
    return run();
  } catch (error) {
    meter.ceiling = outer;
    if (error instanceof Unknown) unknown = error;
    else if (error instanceof Exhausted && isOutermost) {
      unknown = machine.unknown(
        `the loop does not end within the limit of ${steps} steps`,
        scope,
        loop.line,
        !isGranted,
      );
      if (!isGranted) machine.cutLoops.add((unknown.loop = loop));
    } else throw error;
  } finally {
    meter.ceiling = outer;
    machine.trials.pop();
    machine.loopDepth--;
  }
  spoilWrites(writes, unknown);
  spoilAssigned(machine, loop, unknown, scope);
  return undefined;
}
