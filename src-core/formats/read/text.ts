import { InputError } from "../../base/errors.ts";
import { LIMITS, checkBytes } from "./limits.ts";

const SAMPLE = 4096;

function decodeUtf32(bytes: Uint8Array, isLittle: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, k) =>
    String.fromCodePoint(Math.min(view.getUint32(4 * k, isLittle), 0x10ffff)),
  ).join("");
}

/** Numbers are ASCII in every code page, so a wrong guess there can spoil only a label. */
function decode(bytes: Uint8Array): string {
  const mark = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  if (mark === "fffe0000" || mark === "0000feff") return decodeUtf32(bytes, mark === "fffe0000");
  const sample = bytes.subarray(0, SAMPLE);
  const zerosAt = (parity: number): number =>
    sample.filter((byte, k) => byte === 0 && k % 2 === parity).length;
  if (mark.startsWith("fffe") || zerosAt(1) > sample.length / 4) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if (mark.startsWith("feff") || zerosAt(0) > sample.length / 4) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** One kind of line end and one kind of minus, and no invisible marks. */
export function tidy(text: string): string {
  return text
    .replace(/\r{1,3}\n|[\r\u0085\u2028\u2029]/g, "\n")
    .replace(/[\u2212\u2010-\u2013\ufe63\uff0d]/g, "-")
    .replace(/[\ufeff\u200b\u200e\u200f\u2060]/g, "");
}

export function decodeText(bytes: Uint8Array): string {
  checkBytes("The text", bytes.length, LIMITS.textBytes);
  // DOS ends a file with Ctrl-Z.
  const text = decode(bytes).replace("\x1a", "");
  if (text.includes("\0")) {
    throw new InputError("This is neither text nor a binary format that Gainsmith reads.", {
      hint:
        "It reads MAT-files, .npy, .npz, .xlsx, Matrix Market, " +
        "Octave text, CSV, JSON, and MATLAB or NumPy code.",
    });
  }
  // Text that was copied from a document may come in a Markdown fence.
  return tidy(text).replace(/^```\w*[ \t]*$/gm, "");
}

/** Enough of a user's text to recognize it in a message. */
export const quote = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
