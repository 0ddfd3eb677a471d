import type { RunVerdict } from "../../src-main/service/api.ts";

/** A verdict has a sign as well as a colour. */
export const VERDICT_LOOKS: Record<RunVerdict["text"]["state"], { sign: string; tone: string }> = {
  met: { sign: "✓", tone: "good" },
  "not met": { sign: "✗", tone: "bad" },
  "not judged": { sign: "?", tone: "warn" },
};
