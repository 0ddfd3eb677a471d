/** Generalized plants as scripts build them: augw, connect with sumblk, and sysic. */
import { InputError } from "../../base/errors.ts";
import { Matrix } from "../../linalg/matrix.ts";
import { append, lft } from "../../systems/connections.ts";
import type { LinearModel } from "../../systems/linear-model.ts";
import { fromGain, fromStateSpace, hasDelay, sizeOf } from "../../systems/linear-models/making.ts";
import type { StateSpace } from "../../systems/state-space.ts";
import { weightedPlant } from "../../systems/weighted-plant.ts";
import { spendCubic } from "../limits.ts";
import { isEmpty, itemsOf, modelOf, numbersOf, textOf } from "../values/coercion.ts";
import { indicesTo, listOf } from "../values/nd-array.ts";
import { System, known, type Value } from "../values/value.ts";
import { builtin, numberOr, type Builtin, type Invocation, type Run } from "./builtin.ts";
import { ownStates } from "./properties.ts";
import { recordWeighted } from "./recording.ts";

const MOST_SIGNALS = 500;

/** A signal as a sum of named ones, each with its factor. */
type Terms = [name: string, factor: number][];

interface Block {
  model: LinearModel;
  /** What drives each of its inputs. */
  inputs: Terms[];
  outputs: string[];
}

function statesOf(model: LinearModel, call: Invocation): StateSpace {
  if (hasDelay(model)) {
    throw new InputError(`${call.name} is not evaluated for a system with a delay; use pade first`);
  }
  return ownStates(model, call);
}

/** The blocks wired together, from those inputs to those outputs. */
function wired(blocks: Block[], inputs: string[], outputs: Terms[], call: Invocation): LinearModel {
  const signals = [...inputs, ...blocks.flatMap((block) => block.outputs)];
  const sinks = [...outputs, ...blocks.flatMap((block) => block.inputs)];
  if (signals.length + sinks.length > MOST_SIGNALS) {
    throw new InputError(`it connects over ${MOST_SIGNALS} signals`);
  }
  const stray = sinks.flat().find(([name]) => !signals.includes(name));
  if (stray) {
    throw new InputError(`nothing gives the signal ${stray[0] || "of an input without a name"}`);
  }
  const whole = append(...blocks.map(({ model }) => statesOf(model, call)));
  spendCubic(whole.A.rows + signals.length, 50);
  const wiring = Matrix.build(sinks.length, signals.length, (i, j) =>
    sinks[i].reduce((sum, [name, factor]) => (signals.indexOf(name) === j ? sum + factor : sum), 0),
  );
  return fromStateSpace(lft(wiring, whole));
}

const indexedNames = (name: string, count: number): string[] =>
  count === 1 ? [name] : listOf(count, (k) => `${name}(${k + 1})`);

const sumBlock: Run = ({ args }) => {
  const [, output, sum] = /^\s*(\w+)\s*=([-+\w\s]+)$/.exec(textOf(args[0])) ?? [];
  const count = numberOr(args[1], 1);
  if (!output || count > MOST_SIGNALS) {
    throw new InputError("sumblk is evaluated only for a formula such as 'e = r - y'");
  }
  const terms = [...sum.replaceAll(" ", "").matchAll(/([-+]?)(\w+)/g)];
  const gain = Matrix.blocks([
    terms.map(([, sign]) => Matrix.identity(count).scaled(sign === "-" ? -1 : 1)),
  ]);
  const names = {
    inputs: terms.flatMap(([, , name]) => indexedNames(name, count)),
    outputs: indexedNames(output, count),
  };
  return new System({ ...fromGain(gain, 0), names });
};

const connect: Run = (call) => {
  const models = call.args.slice(0, -2).map(modelOf);
  const blocks = models.map((model) => {
    const [outputs, inputs] = sizeOf(model);
    const { names } = model;
    return {
      model,
      inputs: listOf(inputs, (k): Terms => [[names?.inputs?.[k] ?? "", 1]]),
      outputs: listOf(outputs, (k) => names?.outputs?.[k] ?? "?"),
    };
  });
  const all = [
    ...new Set(
      blocks.flatMap((block) => [...block.outputs, ...block.inputs.map(([[name]]) => name)]),
    ),
  ];
  const expanded = (value: Value): string[] =>
    (typeof value === "string" ? [value] : itemsOf(value).map(textOf)).flatMap((name) =>
      all.includes(name)
        ? name
        : indexedNames(
            name,
            Math.max(1, all.filter((other) => other.startsWith(`${name}(`)).length),
          ),
    );
  const [inputs, outputs] = call.args.slice(-2).map(expanded);
  // An input that nothing drives is left at zero.
  const given = new Set([...inputs, ...blocks.flatMap((block) => block.outputs)]);
  const driven = blocks.map((block) => ({
    ...block,
    inputs: block.inputs.map((terms) => terms.filter(([name]) => given.has(name))),
  }));
  return new System({
    ...wired(
      driven,
      inputs,
      outputs.map((name) => [[name, 1]]),
      call,
    ),
    names: { inputs, outputs },
  });
};

/** The rows of a list such as '[W1; -G(1:2) + 0.5*d]'. */
function signalsIn(text: string, widths: ReadonlyMap<string, number>): Terms[] {
  return text
    .replace(/[[\]\s]/g, "")
    .split(";")
    .filter(Boolean)
    .flatMap((row) => {
      const found = [
        ...row.matchAll(/([-+]?)(?:([\d.]+(?:e[-+]?\d+)?)\*)?([a-z]\w*)(?:\(([\d:,]+)\))?/giy),
      ];
      const terms = found.map(([, sign, factor = "1", name, picks]) => {
        const width = widths.get(name) ?? 0;
        const picked = picks
          ? picks.split(",").flatMap((part) => {
              const [from, to = from] = part.split(":").map(Number);
              return indicesTo(Math.min(to, MOST_SIGNALS)).slice(from - 1);
            })
          : indicesTo(width);
        return picked.map((k): Terms[0] => [`${name}(${k + 1})`, Number(sign + factor)]);
      });
      if (
        found.map(([whole]) => whole).join("") !== row ||
        terms.some(({ length }) => length === 0 || length !== terms[0].length)
      ) {
        throw new InputError(`sysic cannot make signals of ${row}`);
      }
      return terms[0].map((_, k) => terms.map((term) => term[k]));
    });
}

const sysic: Run = (call) => {
  const { scope, machine, outputs } = call;
  const variable = (name: string): Value => {
    const value = scope.find(name);
    if (value === undefined) throw new InputError(`sysic needs the variable ${name}`);
    return known(value);
  };
  const build = (): System => {
    const models = new Map(
      textOf(variable("systemnames"))
        .split(/[\s,]+/)
        .filter(Boolean)
        .map((name) => [name, modelOf(variable(name))]),
    );
    const given = [
      ...textOf(variable("inputvar")).matchAll(/([a-z]\w*)\s*(?:[({]\s*(\w+)\s*[)}])?/gi),
    ].map(([, name, width = "1"]): [string, number] => [
      name,
      Math.min(MOST_SIGNALS, /^\d/.test(width) ? Number(width) : numbersOf(variable(width))[0]),
    ]);
    const widths = new Map([
      ...given,
      ...[...models].map(([name, model]): [string, number] => [name, sizeOf(model)[0]]),
    ]);
    const namesOf = (name: string): string[] =>
      listOf(widths.get(name) ?? 0, (k) => `${name}(${k + 1})`);
    const blocks = [...models].map(([name, model]) => {
      const inputs = signalsIn(textOf(variable(`input_to_${name}`)), widths);
      if (inputs.length !== sizeOf(model)[1]) {
        throw new InputError(
          `input_to_${name} has ${inputs.length} signals for ${sizeOf(model)[1]} inputs`,
        );
      }
      return { model, inputs, outputs: namesOf(name) };
    });
    return new System(
      wired(
        blocks,
        given.flatMap(([name]) => namesOf(name)),
        signalsIn(textOf(variable("outputvar")), widths),
        call,
      ),
    );
  };
  if (outputs > 0) return build();
  const name = textOf(variable("sysoutname"));
  machine.store(scope.holderOf(name), name, build());
  return [];
};

const augmented: Run = (call) => {
  recordWeighted(call, "mixed-sensitivity");
  const [G, ...weights] = call.args.map((arg) =>
    isEmpty(known(arg)) ? undefined : statesOf(modelOf(arg), call),
  );
  if (!G) throw new InputError("augw needs a plant");
  return new System(
    fromStateSpace(weightedPlant(G, { W1: weights[0], W2: weights[1], W3: weights[2] })),
    [G.D.rows, G.D.cols],
  );
};

export const INTERCONNECTION_FUNCTIONS: Builtin[] = [
  builtin("augw", "augw", augmented, { keywords: "g w1 w2 w3", takesUnknown: true }),
  builtin("sumblk", "", sumBlock),
  builtin("connect", "", connect),
  builtin("sysic", "", sysic),
];
