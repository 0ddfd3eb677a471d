/** Files and pasted text: read in a solver process, previewed, and then given their roles. */
import { z } from "zod";
import { InputError } from "../../src-core/base/errors.ts";
import { MOST_GRID_ENTRIES } from "../../src-core/base/page.ts";
import { proposeRoles } from "../../src-core/equations/problem/roles.ts";
import { findShapeFaults } from "../../src-core/equations/problem/shapes.ts";
import type { Contents, ReadOptions } from "../../src-core/formats/read/contents.ts";
import type { Source } from "../../src-core/formats/read/gather.ts";
import { LIMITS, checkBytes } from "../../src-core/formats/read/limits.ts";
import { Matrix } from "../../src-core/linalg/matrix.ts";
import { rolesByShape, signalsIn } from "../../src-core/models/from-contents.ts";
import { KINDS, MODEL_KINDS, type Model, type ModelKind } from "../../src-core/models/model.ts";
import { timeBaseIn, type TimeBase } from "../../src-core/models/time-base.ts";
import { revive, toDense, type AnyMatrix } from "../../src-core/sparse/sparse-matrix.ts";
import { modelOf, revived, type Derivation, type Offers } from "../solver/derivation.ts";
import { addRevision, getPlant } from "../store/plants.ts";
import { CHOICES } from "../store/schemas.ts";
import type { Context } from "./context.ts";
import { BYTES, ID, NAME, change, query } from "./handler.ts";
import { addPlant, checked, detached, faultsOf } from "./plants.ts";
import { sourcesForRoles, withSource } from "./sources.ts";

const READ_SECONDS = 300;
const TEXT = z.string().max(LIMITS.textBytes);
const DECIMAL = z.enum(["point", "comma"]).optional();

const ASSIGNMENT = z.object({
  importId: ID,
  kind: z.enum(MODEL_KINDS),
  /** The variable for each role. */
  roles: z.record(z.string().max(8), z.string()),
  /** The plant whose matrices these are to replace, if no new one is to be made. */
  plantId: ID.optional(),
});

/** A plant that comes from a design call or from a system. */
const CHOICE = z.object({ importId: ID, choices: CHOICES });
const PLACE = z.object({ projectId: ID.optional(), name: NAME, plantId: ID.optional() });

export function takeUpload({ uploads }: Context, id: number): Source {
  const { fileName, pieces } = uploads.require(id, "file");
  uploads.delete(id);
  return { fileName, bytes: Buffer.concat(pieces) };
}

const pasted = (text: string): Source => ({ fileName: "", bytes: new TextEncoder().encode(text) });

async function read({ host }: Context, sources: Source[], options: ReadOptions): Promise<Contents> {
  return revived(await host.runner.run("read", { sources, options }, { timeLimit: READ_SECONDS }));
}

async function offersIn({ host }: Context, contents: Contents): Promise<Offers> {
  // Plain matrices may be huge, and need not travel again.
  if (!contents.script && !contents.systems?.length) {
    return { calls: [], systems: [], isDerived: false };
  }
  return host.runner.run("offers", contents, { timeLimit: READ_SECONDS });
}

function derived(
  context: Context,
  { importId, choices }: z.output<typeof CHOICE>,
): Promise<Derivation> {
  const contents = context.imports.require(importId, "import");
  return context.host.runner.run("derive", { contents, choices }, { timeLimit: READ_SECONDS });
}

/** Gives the id of the plant. */
function keep(
  context: Context,
  { projectId, name, plantId }: z.output<typeof PLACE>,
  model: Model,
): number {
  if (plantId === undefined) return addPlant(context, projectId, name, model);
  addRevision(context.store, getPlant(context.store, plantId).id, checked(model));
  return plantId;
}

/** The page has no flags. It says what was not taken, and the sample time can be set later. */
function timeBaseOf(contents: Contents): TimeBase {
  const later = "The plant is taken as continuous; a sample time can be set under Model, Signals.";
  try {
    const found = timeBaseIn(contents);
    const warnings = found.warnings.map((text) => text.replace(/, and the plant.*/, `. ${later}`));
    return { ...found, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { sampleTime: 0, notes: [], warnings: [`${error.message} ${later}`] };
  }
}

/**
 * The roles that names suggest, without those whose variable does not fit and can be done without.
 */
function proposalFor(
  kind: ModelKind,
  contents: Contents,
): { roles: Record<string, string>; notes: string[] } {
  const { variables, skipped } = contents;
  const table = KINDS[kind];
  const byShape = kind === "plant" ? rolesByShape(table, variables) : {};
  const others = variables
    .map(({ name }) => name)
    .filter((name) => !Object.values(byShape).includes(name));
  const named = { ...proposeRoles(table, others), ...byShape };
  const time = kind === "plant" ? timeBaseOf(contents) : undefined;
  const matrices = Object.fromEntries(
    Object.entries(named).map(([role, variable]) => [
      role,
      variables.find(({ name }) => name === variable)?.matrix,
    ]),
  );
  const needed = new Set([...table.required.map(([role]) => role), "B1", "C"]);
  const misfits = findShapeFaults(table.roles, matrices).filter(({ name }) => !needed.has(name));
  const unreadable = Object.values(
    proposeRoles(
      table,
      skipped.map(({ name }) => name),
    ),
  );
  return {
    roles: Object.fromEntries(
      Object.entries(named).filter(([role]) => !misfits.some(({ name }) => name === role)),
    ),
    notes: [
      ...(contents.script?.warnings ?? []),
      ...(time ? [...time.notes, ...time.warnings] : []),
      ...misfits.map(
        ({ message }) => `${message} It probably means something else here, and has been left out.`,
      ),
      ...skipped.filter(({ name }) => unreadable.includes(name)).map(({ reason }) => reason),
    ],
  };
}

function likelyKind(contents: Contents): ModelKind {
  const fits = (kind: ModelKind): boolean => {
    const shapes = Object.entries(proposalFor(kind, contents).roles).flatMap(([role, name]) =>
      contents.variables
        .filter((variable) => variable.name === name)
        .map(({ matrix }) => [role, matrix] as const),
    );
    return faultsOf(kind, Object.fromEntries(shapes)).length === 0;
  };
  return MODEL_KINDS.find(fits) ?? "plant";
}

function assigned(
  context: Context,
  { importId, kind, roles, plantId }: z.output<typeof ASSIGNMENT>,
): Model {
  const contents = context.imports.require(importId, "import");
  const find = (name: string): AnyMatrix => {
    const variable = contents.variables.find((candidate) => candidate.name === name);
    if (!variable) throw new InputError(`The import has no matrix "${name}".`);
    return variable.matrix;
  };
  const old =
    plantId === undefined ? undefined : context.model(getPlant(context.store, plantId).revisionId);
  const matrices = {
    ...old?.matrices,
    ...Object.fromEntries(Object.entries(roles).map(([role, name]) => [role, find(name)])),
  };
  const model = {
    systems: old && detached(old).systems,
    kind: old?.kind ?? kind,
    matrices,
    sampleTime: kind === "plant" ? timeBaseOf(contents).sampleTime || (old?.sampleTime ?? 0) : 0,
    signals: {},
  };
  return model.kind === "plant"
    ? { ...model, signals: { ...old?.signals, ...signalsIn(contents, model) } }
    : model;
}

export const importHandlers = {
  /** A file arrives in pieces, so that no message is large. Without an id, a new one begins. */
  "upload.add": query(
    z.object({ id: ID.optional(), fileName: z.string().max(1000), size: z.number(), bytes: BYTES }),
    (context, { id, fileName, size, bytes }) => {
      const [key, upload] =
        id === undefined
          ? [context.nextId(), { fileName, pieces: [] as Uint8Array[] }]
          : [id, context.uploads.require(id, "file")];
      checkBytes(
        fileName,
        Math.max(
          size,
          upload.pieces.reduce((sum, piece) => sum + piece.length, bytes.length),
        ),
        LIMITS.fileBytes,
      );
      context.uploads.set(key, upload).pieces.push(bytes);
      return key;
    },
  ),

  "import.read": query(
    z.object({ uploadIds: z.array(ID).max(100), text: TEXT.optional(), decimal: DECIMAL }),
    async (context, { uploadIds, text, decimal }) => {
      const sources = [
        ...uploadIds.map((id) => takeUpload(context, id)),
        ...(text ? [pasted(text)] : []),
      ];
      const contents = await read(context, sources, { decimal });
      const importId = context.nextId();
      const offers = await offersIn(context, contents);
      context.imports.set(importId, contents);
      return {
        importId,
        offers,
        variables: contents.variables.map(({ name, matrix }) => ({
          name,
          rows: matrix.rows,
          cols: matrix.cols,
          isComplex: matrix.isComplex,
          isSparse: !(matrix instanceof Matrix),
        })),
        skipped: contents.skipped,
        notes: contents.notes,
        kind: offers.isDerived ? "plant" : likelyKind(contents),
        proposals: Object.fromEntries(
          MODEL_KINDS.map((kind) => [kind, proposalFor(kind, contents)]),
        ),
      };
    },
  ),

  "import.check": query(ASSIGNMENT, (context, assignment) => {
    const { kind, matrices } = assigned(context, assignment);
    const faults = faultsOf(kind, matrices);
    return faults.length > 0
      ? faults
      : findShapeFaults(
          KINDS[kind].roles,
          Object.fromEntries(Object.entries(matrices).map(([role, M]) => [role, revive(M)])),
        );
  }),

  "import.accept": change(ASSIGNMENT.extend(PLACE.shape), async (context, request) => {
    const contents = context.imports.require(request.importId, "import");
    const model = checked(assigned(context, request));
    const candidates = model.kind === "plant" ? sourcesForRoles(contents, request.roles) : [];
    return keep(context, request, await withSource(context, model, candidates));
  }),

  "import.derive": query(CHOICE, async (context, choice) => {
    const { overview, refusal } = await derived(context, choice);
    return { overview, refusal };
  }),

  "import.acceptDerived": change(CHOICE.extend(PLACE.shape), async (context, request) => {
    const { script } = context.imports.require(request.importId, "import");
    const { source: _, ...model } = modelOf(await derived(context, request));
    const candidates = script ? [{ ...script.source, choices: request.choices }] : [];
    return keep(context, request, await withSource(context, model, candidates));
  }),

  /**
   * What is typed or pasted into a grid. Text that defines several matrices is for the import
   * preview.
   */
  "text.parse": query(
    z.object({ text: TEXT, isExpression: z.boolean() }),
    async (context, { text, isExpression }) => {
      const {
        variables,
        systems = [],
        skipped,
        notes,
      } = await read(
        context,
        [isExpression ? { ...pasted(`x = ${text}`), fileName: "cell.m" } : pasted(text)],
        {},
      );
      if (variables.length !== 1 || skipped.length + systems.length > 0) {
        return { isSeveral: true as const };
      }
      const [{ matrix, rowLabels, columnLabels }] = variables;
      if (matrix.rows * matrix.cols > MOST_GRID_ENTRIES) {
        throw new InputError("This matrix is too large for the grid.", {
          hint: "Import it as a file.",
        });
      }
      return { isSeveral: false as const, matrix: toDense(matrix), rowLabels, columnLabels, notes };
    },
  ),
};
