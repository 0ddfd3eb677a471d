/** The built page, as both hosts serve it. */
import { readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { packageFile } from "../../src-core/base/package-file.ts";

const ROOT = packageFile("dist", "page");

const CONTENT_TYPES: Partial<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};

export const SECURITY_HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-store",
};

/** The file for the path of a URL, if that is one of the page's. */
export async function pageFile(
  urlPath: string,
): Promise<{ bytes: Uint8Array<ArrayBuffer>; headers: Record<string, string> } | undefined> {
  try {
    const path = join(ROOT, urlPath === "/" ? "index.html" : decodeURIComponent(urlPath));
    const type = CONTENT_TYPES[extname(path)];
    if (!type || !path.startsWith(ROOT + sep)) return undefined;
    return { bytes: await readFile(path), headers: { ...SECURITY_HEADERS, "Content-Type": type } };
  } catch {
    return undefined;
  }
}
