/** A project in one file: a ZIP archive of project.json and, under their digests, the arrays. */
import { strFromU8, strToU8, zipSync } from "fflate";
import { z } from "zod";
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import { Budget, LIMITS, checkBytes } from "../../src-core/formats/read/limits.ts";
import { unzip } from "../../src-core/formats/read/zip.ts";
import { PROJECT, archiveProject, insertProject, type ArchivedProject } from "./archive.ts";
import { decode, digestOf, digestsIn } from "./documents.ts";
import { checkedGoals } from "./goals.ts";
import { FIGURES, MODEL, RESULT, TASK } from "./schemas.ts";
import type { Store } from "./store.ts";

export const PROJECT_EXTENSION = "gainsmith";
const FORMAT = { format: "gainsmith-project", version: 3 };
const MANIFEST = "project.json";

function digestsOf({ plants }: ArchivedProject): Set<string> {
  const documents = plants.flatMap(({ revisions }) =>
    revisions.flatMap(({ model, runs }) => [model, ...runs.map(({ result }) => result ?? "")]),
  );
  return new Set(documents.flatMap(digestsIn));
}

export function exportProject(store: Store, id: number): Uint8Array {
  return store.db.transaction(() => {
    const project = archiveProject(store, id);
    const files = { [MANIFEST]: strToU8(JSON.stringify({ ...FORMAT, project })) } as Record<
      string,
      Uint8Array
    >;
    let size = files[MANIFEST].length;
    for (const digest of digestsOf(project)) {
      files[`arrays/${digest}`] = store.arrays.fetch(digest);
      // A file that could not be imported again would be no backup.
      checkBytes("The project", (size += files[`arrays/${digest}`].length), LIMITS.unpackedBytes);
    }
    return zipSync(files, { level: 1, mtime: new Date(2000, 0) });
  })();
}

function readManifest(files: Map<string, Uint8Array>): ArchivedProject {
  const manifest = z
    .object({ format: z.literal(FORMAT.format), version: z.int(), project: z.unknown() })
    .parse(JSON.parse(strFromU8(files.get(MANIFEST) ?? new Uint8Array(0))));
  // Formats 2 and 3 only add to what a model and a plant may hold, so none needs a conversion.
  if (manifest.version <= FORMAT.version) return PROJECT.parse(manifest.project);
  throw new InputError(
    `This project file was written by a newer Gainsmith: ` +
      `its format is ${manifest.version}, and this one knows up to ${FORMAT.version}.`,
    { hint: "Upgrade Gainsmith." },
  );
}

function checkDocuments({ plants }: ArchivedProject, fetch: (digest: string) => Uint8Array): void {
  for (const { goals, revisions } of plants) {
    checkedGoals(decode(goals));
    if (new Set(revisions.map(({ number }) => number)).size < revisions.length) {
      throw new Error("two revisions share a number");
    }
    for (const { model, runs } of revisions) {
      MODEL.parse(decode(model, fetch));
      for (const { task, figures, result } of runs) {
        TASK.parse(decode(task));
        FIGURES.parse(decode(figures));
        if (result !== null) RESULT.parse(decode(result, fetch));
      }
    }
  }
}

/** Adds the file's project beside the others, whole or not at all, and gives its id. */
export function importProject(store: Store, bytes: Uint8Array): number {
  const arrays = new Map<string, Uint8Array>();
  let project: ArchivedProject;
  try {
    const files = unzip(
      bytes,
      (path) => path === MANIFEST || path.startsWith("arrays/"),
      new Budget(),
    );
    project = readManifest(files);
    for (const digest of digestsOf(project)) {
      const array = files.get(`arrays/${digest}`);
      if (!array || digestOf(array) !== digest) {
        throw new Error("a matrix is missing or does not match its checksum");
      }
      arrays.set(
        digest,
        array.byteLength === array.buffer.byteLength ? array : new Uint8Array(array),
      );
    }
    checkDocuments(project, (digest) => {
      const array = arrays.get(digest);
      if (!array) throw new Error("a matrix is missing");
      return array;
    });
  } catch (error) {
    if (error instanceof InputError && error.explanation.hint) throw error;
    const cause =
      error instanceof z.ZodError
        ? `${error.issues[0].path.join(".")}: ${error.issues[0].message}`
        : messageOf(error);
    throw new InputError(
      `This is no Gainsmith project file, or it is damaged (${cause.replace(/\.$/, "")}). ` +
        `Nothing was imported.`,
    );
  }
  return store.write(() => {
    for (const array of arrays.values()) store.arrays.keep(array);
    return insertProject(store, project);
  });
}
