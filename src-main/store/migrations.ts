/**
 * Step k takes a database from version k to version k + 1. A released step is never changed: a
 * change of the schema, or of the documents in it, is a new step at the end.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

  CREATE TABLE projects (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    created_at TEXT NOT NULL,
    deleted_at TEXT
  ) STRICT;

  CREATE TABLE plants (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    created_at TEXT NOT NULL,
    deleted_at TEXT
  ) STRICT;
  CREATE INDEX plants_by_project ON plants (project_id);

  CREATE TABLE revisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    plant_id INTEGER NOT NULL REFERENCES plants ON DELETE CASCADE,
    number INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    model TEXT NOT NULL,
    UNIQUE (plant_id, number)
  ) STRICT;
  CREATE TRIGGER revisions_are_immutable BEFORE UPDATE ON revisions
    BEGIN SELECT RAISE(ABORT, 'a revision is immutable'); END;

  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    revision_id INTEGER NOT NULL REFERENCES revisions ON DELETE CASCADE,
    name TEXT NOT NULL,
    notes TEXT NOT NULL,
    starred INTEGER NOT NULL,
    task TEXT NOT NULL,
    status TEXT NOT NULL,
    message TEXT NOT NULL,
    figures TEXT NOT NULL,
    app_version TEXT NOT NULL,
    process_id INTEGER,
    created_at TEXT NOT NULL,
    deleted_at TEXT
  ) STRICT;
  CREATE INDEX runs_by_revision ON runs (revision_id, deleted_at);
  CREATE INDEX runs_in_progress ON runs (process_id) WHERE status = 'running';

  CREATE TABLE results (
    run_id INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
    result TEXT NOT NULL
  ) STRICT;

  CREATE TABLE arrays (digest TEXT PRIMARY KEY, byte_length INTEGER NOT NULL) STRICT;
  CREATE TABLE chunks (
    digest TEXT NOT NULL REFERENCES arrays ON DELETE CASCADE,
    position INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (digest, position)
  ) STRICT;
  `,
  `
  -- A model may hold its script, the files that the script reads, and systems. The tables and the
  -- older documents stay as they are. The new number keeps out a release that would take those
  -- files for garbage.
  `,
  `
  ALTER TABLE plants ADD COLUMN goals TEXT NOT NULL DEFAULT '{"requirements":[],"scenarios":[]}';
  `,
];
