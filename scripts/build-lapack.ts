/**
 * Builds the embedded LAPACK from the installed `emlapack` package: compiles our SIMD kernels, and
 * rewrites the module so that it imports them in place of its own and may use more memory.
 */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packageFile } from "../src-core/base/package-file.ts";

const SOURCES = packageFile("src-core", "linalg", "lapack", "assembly");
const OUTPUT = packageFile("dist", "lapack");
const ORIGINAL = createRequire(import.meta.url).resolve("emlapack/emlapack.wasm");
const REPLACED_BLAS = ["dgemm", "zgemm", "dtrsm", "dtrmm", "dgemv", "dger"];
const ILAENV_ARGUMENTS = 7;

async function compileKernels(): Promise<void> {
  const { default: compiler } = await import("assemblyscript/asc");
  const { error, stderr } = await compiler.main([
    join(SOURCES, "index.ts"),
    ...["--outFile", join(OUTPUT, "kernels.wasm"), "-O3", "--noAssert", "--runtime", "stub"],
    ...["--enable", "simd,relaxed-simd", "--importMemory", "--noExportMemory"],
  ]);
  if (error) throw new Error(`The kernels do not compile:\n${stderr.toString()}`);
}

async function importKernels(original: Uint8Array): Promise<Uint8Array> {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(original);
  const exported = (name: string): string => binaryen.getExportInfo(module.getExport(name)).value;
  const describe = (name: string): ReturnType<typeof binaryen.getFunctionInfo> =>
    binaryen.getFunctionInfo(module.getFunction(name));

  // The module has no names but its exports, and `ilaenv` is not one: `dgetrf` calls it first.
  const ilaenv = /\(call \$(\d+)/.exec(binaryen.emitText(describe(exported("_dgetrf_")).body))?.[1];
  if (!ilaenv || binaryen.expandType(describe(ilaenv).params).length !== ILAENV_ARGUMENTS) {
    throw new Error("This version of emlapack is not laid out as expected.");
  }
  const replacements = REPLACED_BLAS.map((name) => [name, exported(`_f2c_${name}`)]);
  for (const [kernel, internalName] of [...replacements, ["ilaenv", ilaenv]]) {
    const { params, results } = describe(internalName);
    module.removeFunction(internalName);
    module.addFunctionImport(internalName, "kernels", kernel, params, results);
  }
  return module.emitBinary();
}

/** Rewrites the memory import from "256 pages at most" to "256 or more", in as many bytes. */
function liftMemoryLimit(binary: Uint8Array): Buffer {
  const bytes = Buffer.from(binary);
  const memoryImport = Buffer.from("\x06memory\x02", "latin1");
  const at = bytes.indexOf(Buffer.concat([memoryImport, Buffer.of(1, 0x80, 2, 0x80, 2)]));
  if (at < 0) throw new Error("This version of emlapack does not import memory as expected.");
  bytes.set([0, 0x80, 0x82, 0x80, 0], at + memoryImport.length);
  return bytes;
}

function fingerprint(): string {
  const sources = readdirSync(SOURCES).map((name) => join(SOURCES, name));
  const hash = createHash("sha256");
  for (const file of [ORIGINAL, import.meta.filename, ...sources]) hash.update(readFileSync(file));
  return hash.digest("hex");
}

export async function buildLapack(): Promise<void> {
  const stamp = join(OUTPUT, "sources.sha256");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint()) return;
  mkdirSync(OUTPUT, { recursive: true });
  await compileKernels();
  const library = liftMemoryLimit(await importKernels(readFileSync(ORIGINAL)));
  writeFileSync(join(OUTPUT, "lapack.wasm"), library);
  writeFileSync(stamp, fingerprint());
}
