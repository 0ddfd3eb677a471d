import type { TaskResult } from "../../src-core/tasks/table.ts";
import type { ReportedRun } from "../../src-core/views/report.ts";
import type { Host } from "./context.ts";

export const REPORT_FORMATS = ["html", "pdf", "md"] as const;

export type ReportFormat = (typeof REPORT_FORMATS)[number];

export const provenanceOf = (
  { lapackLibrary }: TaskResult,
  isoTime: string,
  version: string,
): string =>
  `Computed on ${isoTime.slice(0, 10)} at ${isoTime.slice(11, 16)} ` +
  `UTC by Gainsmith ${version} with ${lapackLibrary}.`;

export async function renderReport(
  host: Pick<Host, "runner" | "printPdf">,
  runs: ReportedRun[],
  format: ReportFormat,
): Promise<Uint8Array> {
  const text = await host.runner.run("report", { runs, format: format === "md" ? "md" : "html" });
  return format === "pdf" ? host.printPdf(text) : new TextEncoder().encode(text);
}
