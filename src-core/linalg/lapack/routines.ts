/**
 * The BLAS and LAPACK routines that Gainsmith calls, all present in LAPACK 3.2.1. A signature has
 * one letter for each Fortran argument, in order:
 *
 * | `c` | a character | `r` | doubles that are read |
 * | `i` | an integer | `w` | doubles that are read and written |
 * | `I` | integers that are read and written | `o` | doubles that are only written |
 *
 * A complex array is its interleaved doubles. A final `!` is LAPACK's INFO, which the call returns.
 * The unused SELECT callbacks of the Schur drivers are passed as integers.
 */
export const SIGNATURES = {
  dgemm: "cciiirririrwi",
  zgemm: "cciiirririrwi",
  dtrsm: "cccciirriwi",
  ztrsm: "cccciirriwi",
  dgetrf: "iiwiI!",
  zgetrf: "iiwiI!",
  dgetrs: "ciiriIwi!",
  zgetrs: "ciiriIwi!",
  dgecon: "cirirooI!",
  zgecon: "cirirooo!",
  dgbtrf: "iiiiwiI!",
  zgbtrf: "iiiiwiI!",
  dgbtrs: "ciiiiriIwi!",
  zgbtrs: "ciiiiriIwi!",
  dpotrf: "ciwi!",
  zpotrf: "ciwi!",
  dgeqrf: "iiwiooi!",
  zgeqrf: "iiwiooi!",
  dgesvd: "cciiwiooioioi!",
  zgesvd: "cciiwiooioioio!",
  dsyevd: "cciwiooiIi!",
  dgeev: "cciwioooioioi!",
  zgeev: "cciwiooioioio!",
  dgees: "cciiwiIoooioiI!",
  zgees: "cciiwiIooioioI!",
  dtrsen: "ccIiwiwiooIoooiIi!",
  ztrsen: "ccIiwiwioIoooi!",
  dtrsyl: "cciiiririwiw!",
  dgges: "ccciiwiwiIooooioioiI!",
  zgges: "ccciiwiwiIoooioioioI!",
  dtgsen: "iiiIiwiwiooowiwiIooooiIi!",
  ztgsen: "iiiIiwiwioowiwiIooooiIi!",
} as const;

export type Routine = keyof typeof SIGNATURES;

interface ArgumentTypes {
  c: string;
  i: number;
  I: Int32Array;
  r: Float64Array;
  w: Float64Array;
  o: Float64Array;
}

export type Argument = ArgumentTypes[keyof ArgumentTypes];

type Spell<Signature> = Signature extends `${infer Letter extends keyof ArgumentTypes}${infer Rest}`
  ? [ArgumentTypes[Letter], ...Spell<Rest>]
  : [];

export type ArgumentsOf<Name extends Routine> = Spell<(typeof SIGNATURES)[Name]>;

export interface LapackProvider {
  readonly kind: "system" | "embedded";
  /** The library in words, such as "OpenBLAS 0.3.21". It holds no path. */
  readonly description: string;
  /** Runs a routine and returns its INFO (0 for BLAS). */
  invoke(routine: Routine, args: readonly Argument[]): number;
}
