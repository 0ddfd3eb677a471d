/** The command line as a host of the service. Only the commands that reach stored work load it. */
import { InputError } from "../../src-core/base/errors.ts";
import { printWithChromium } from "../browser/chromium.ts";
import type { InputOf, OutputOf, Reply, RequestName, Service } from "../service/service.ts";
import { inlineRunner } from "../solver/runner.ts";
import { homeFolder, writeWhole } from "../store/files.ts";
import { StorageError } from "../store/storage-error.ts";

export function valueOf<Output>(reply: Reply<Output>): Output {
  if (reply.ok) return reply.value;
  const { cause, message, hint } = reply.failure;
  throw cause === "input"
    ? new InputError(message, { hint })
    : new StorageError(message, hint ?? "");
}

export type Ask = <Name extends RequestName>(
  name: Name,
  input: InputOf<Name>,
) => Promise<OutputOf<Name>>;

/** @param out Where a file that the service delivers is to go. */
export async function withService<Result>(
  out: string | undefined,
  work: (ask: Ask, service: Service) => Promise<Result>,
): Promise<Result> {
  const { Service } = await import("../service/service.ts");
  const deliver = (fileName: string, bytes: Uint8Array): Promise<{ path: string }> => {
    writeWhole(out ?? fileName, bytes);
    return Promise.resolve({ path: out ?? fileName });
  };
  const service = new Service({
    home: homeFolder(),
    runner: inlineRunner,
    deliver,
    printPdf: printWithChromium,
  });
  try {
    return await work(async (name, input) => valueOf(await service.request(name, input)), service);
  } finally {
    service.close();
  }
}
