/**
 * Serves the page and the service on loopback. Every address begins with a secret that is new at
 * each launch, so other users of the machine cannot get in. The Host and Origin checks keep web
 * sites out.
 */
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../../src-core/base/errors.ts";
import type { Delivery } from "../service/context.ts";
import { SECURITY_HEADERS, pageFile } from "../service/page-files.ts";
import { Recent } from "../service/recent.ts";
import { Service } from "../service/service.ts";
import { forkSolver } from "../solver/fork.ts";
import { SolverPool } from "../solver/pool.ts";
import { printWithChromium } from "./chromium.ts";
import { fromWire, toWire } from "./wire.ts";

const LOOPBACK = "127.0.0.1";
const MOST_REQUEST_BYTES = 256e6;

export interface BrowserHost {
  url: string;
  close(): void;
}

function refuse(response: ServerResponse, status: number, text: string): void {
  response
    .writeHead(status, { ...SECURITY_HEADERS, "Content-Type": "text/plain; charset=utf-8" })
    .end(text);
}

async function answer(
  service: Service,
  name: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (request.headers["content-type"] !== "application/json") {
    return refuse(response, 415, "A request is JSON.");
  }
  if (!(Number(request.headers["content-length"]) <= MOST_REQUEST_BYTES)) {
    return refuse(response, 413, "The request is too large.");
  }
  let input: unknown;
  try {
    input = fromWire(Buffer.concat((await request.toArray()) as Buffer[]).toString());
  } catch {
    return refuse(response, 400, "The request is not valid JSON.");
  }
  const reply = toWire(await service.handle(name, input));
  response.writeHead(200, { ...SECURITY_HEADERS, "Content-Type": "application/json" }).end(reply);
}

interface Download {
  fileName: string;
  bytes: Uint8Array;
}

function attachment({ fileName, bytes }: Download): {
  bytes: Uint8Array;
  headers: Record<string, string>;
} {
  // RFC 8187 wants these escaped too.
  const name = encodeURIComponent(fileName).replace(
    /['()*]/g,
    (letter) => `%${letter.charCodeAt(0).toString(16)}`,
  );
  const headers = {
    ...SECURITY_HEADERS,
    "Content-Type": "application/octet-stream",
    "Content-Disposition": `attachment; filename*=UTF-8''${name}`,
  };
  return { bytes, headers };
}

function streamEvents(service: Service, response: ServerResponse): void {
  response
    .writeHead(200, { ...SECURITY_HEADERS, "Content-Type": "text/event-stream" })
    .flushHeaders();
  response.on(
    "close",
    service.subscribe((event) => response.write(`data: ${toWire(event)}\n\n`)),
  );
}

/** @param port 0 takes any free one. */
export async function startBrowserHost(home: string, port = 0): Promise<BrowserHost> {
  const prefix = Buffer.from(`/${randomBytes(24).toString("hex")}`);
  const runner = new SolverPool(forkSolver);
  const downloads = new Recent<Download>(4);
  let downloadCount = 0;
  const deliver = (fileName: string, bytes: Uint8Array): Promise<Delivery> => {
    downloads.set(++downloadCount, { fileName, bytes });
    return Promise.resolve({ url: `download/${downloadCount}` });
  };
  const service = new Service({ home, runner, deliver, printPdf: printWithChromium });

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url = "", headers } = request;
    const start = Buffer.from(url.slice(0, prefix.length));
    if (
      headers.host !== authority() ||
      (headers.origin ?? (method === "GET" ? origin() : "")) !== origin()
    ) {
      return refuse(response, 403, "Forbidden.");
    }
    if (start.length !== prefix.length || !timingSafeEqual(start, prefix)) {
      return refuse(response, 403, "Open the address that Gainsmith printed when it started.");
    }
    const [path] = url.slice(prefix.length).split("?");
    if (method === "POST" && path.startsWith("/api/")) {
      return answer(service, path.slice("/api/".length), request, response);
    }
    if (method !== "GET") return refuse(response, 405, "Not allowed.");
    if (path === "/events") return streamEvents(service, response);
    const download = path.startsWith("/download/")
      ? downloads.get(Number(path.slice("/download/".length)))
      : undefined;
    const file = download ? attachment(download) : await pageFile(path);
    if (!file) return refuse(response, 404, "Not found.");
    response.writeHead(200, file.headers).end(file.bytes);
  }

  const server = createServer(
    (request, response) => void route(request, response).catch(() => response.destroy()),
  );
  const authority = (): string => `${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  const origin = (): string => `http://${authority()}`;
  await once(server.listen(port, LOOPBACK), "listening").catch((error: unknown) => {
    throw new InputError(`Port ${port} cannot be used: ${messageOf(error)}.`);
  });
  runner.warmUp();
  return {
    url: `${origin()}${prefix.toString()}/`,
    close() {
      server.close();
      server.closeAllConnections();
      service.close();
    },
  };
}
