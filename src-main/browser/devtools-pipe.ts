/** A Chromium that is driven over the pipes of --remote-debugging-pipe, which opens no port. */
import { spawn, type ChildProcess } from "node:child_process";
import type { Readable, Writable } from "node:stream";

/** The time that Chromium gets to close by itself. On macOS it may never do so. */
const CLOSE_MILLISECONDS = 2000;

interface Answer {
  id?: number;
  result?: unknown;
  error?: { message: string };
}

export class DevToolsPipe {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private readonly ended: Promise<void>;
  private lastId = 0;
  private whyEnded: string | undefined;

  /** @param milliseconds After this time the browser is killed, and what is pending fails. */
  constructor(program: string, flags: string[], milliseconds: number) {
    const child = spawn(program, [...flags, "--remote-debugging-pipe"], {
      stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
    });
    this.child = child;
    const deadline = setTimeout(() => this.end("it took too long"), milliseconds);
    this.ended = new Promise((resolve) => {
      const finish = (why: string): void => {
        clearTimeout(deadline);
        this.end(why);
        resolve();
      };
      child.on("error", ({ message }) => finish(message));
      child.on("exit", (code, signal) => finish(`it ended with ${signal ?? `status ${code}`}`));
    });
    // A broken pipe is followed by the exit, which says more.
    for (const pipe of child.stdio.slice(3)) pipe?.on("error", () => undefined);
    this.listen(child.stdio[4] as Readable);
  }

  send<Result>(method: string, params: object = {}, sessionId?: string): Promise<Result> {
    if (this.whyEnded) return Promise.reject(new Error(this.whyEnded));
    const id = ++this.lastId;
    const pipe = this.child.stdio[3] as Writable;
    pipe.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) =>
      this.waiting.set(id, ({ result, error }) =>
        error ? reject(new Error(error.message)) : resolve(result as Result),
      ),
    );
  }

  async close(): Promise<void> {
    const impatience = setTimeout(() => this.end("it was closed"), CLOSE_MILLISECONDS);
    this.send("Browser.close").catch(() => undefined);
    await this.ended;
    clearTimeout(impatience);
  }

  /** Each message is JSON, and ends with a zero byte. */
  private listen(pipe: Readable): void {
    let unfinished = "";
    pipe.setEncoding("utf8").on("data", (text: string) => {
      const [first, ...others] = text.split("\0");
      const messages = [unfinished + first, ...others];
      unfinished = messages.pop() ?? "";
      try {
        for (const answer of messages.map((message) => JSON.parse(message) as Answer)) {
          this.waiting.get(answer.id ?? 0)?.(answer);
        }
      } catch {
        this.end("it does not speak the DevTools protocol");
      }
    });
  }

  private end(why: string): void {
    this.whyEnded ??= why;
    for (const settle of this.waiting.values()) settle({ error: { message: this.whyEnded } });
    this.child.kill("SIGKILL");
    for (const pipe of this.child.stdio) pipe?.destroy();
  }
}
