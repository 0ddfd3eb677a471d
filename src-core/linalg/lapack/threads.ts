/**
 * How many threads a call of OpenBLAS gets. Its threads wait for each other by spinning, so a small
 * call loses by them, and so does any call while the other cores are taken.
 */
import type { Argument, Routine } from "./routines.ts";

/** About two milliseconds of work, against some tens of microseconds to wake a thread. */
const THREADED_PRODUCTS = 4e7;
/** Factorizations and eigenvalue routines gain only from these orders on, since much of them is serial. */
const THREADED_ORDER = { factorization: 600, iteration: 700 };
/** No call with only shorter sides than this reaches any of these. */
const LEAST_SIDE = 200;
/** Threads that together got less than this share of their cores' time were competing for them. */
const LEAST_SHARE = 0.7;
/** Their share is judged over so many milliseconds of products. */
const WINDOW = 30;
/** After that they rest for at first this long, and for twice as long each time that it happens again. */
const [FIRST_REST, LONGEST_REST] = [500, 16_000];

let allowed = Infinity;

/** For a process that shares the machine with others of its kind. */
export function limitThreads(most: number): void {
  allowed = most;
}

const isProduct = (routine: Routine): boolean => routine.endsWith("gemm");

export function isWorthThreads(routine: Routine, args: readonly Argument[]): boolean {
  if (!args.some((value) => typeof value === "number" && value >= LEAST_SIDE)) return false;
  const [first = 0, second = first, third] = args.filter((value) => typeof value === "number");
  const weight = routine.startsWith("z") ? 4 : 1;
  switch (routine.slice(1)) {
    case "gemm":
      return weight * first * second * third >= THREADED_PRODUCTS;
    case "trsm":
      return (
        (weight * first * second * (args[0] === "L" ? first : second)) / 2 >= THREADED_PRODUCTS
      );
    case "getrs":
      return weight * first * first * second >= THREADED_PRODUCTS;
    case "getrf":
    case "potrf":
    case "geqrf":
      return (
        weight * Math.max(first, second) * Math.min(first, second) ** 2 >=
        THREADED_ORDER.factorization ** 3
      );
    case "gees":
      return second >= THREADED_ORDER.iteration;
    case "geev":
    case "syevd":
    case "gesvd":
      return Math.min(first, second) >= THREADED_ORDER.iteration;
    default:
      return false;
  }
}

/**
 * Gives a function that makes a call with the right number of threads.
 *
 * @param most What the library started with, which is the user's OPENBLAS_NUM_THREADS or all cores.
 */
export function threadedCaller(
  most: number,
  setThreads: (count: number) => void,
): (routine: Routine, args: readonly Argument[], call: () => number) => number {
  let [current, restingUntil, rest] = [most, 0, FIRST_REST];
  let [elapsed, used] = [0, 0];
  return (routine, args, call) => {
    const isWanted = most > 1 && isWorthThreads(routine, args) && performance.now() >= restingUntil;
    const threads = isWanted ? Math.min(most, allowed) : 1;
    if (threads !== current) setThreads((current = threads));
    if (threads === 1 || !isProduct(routine)) return call();

    const [started, before] = [performance.now(), process.cpuUsage()];
    const info = call();
    const { user, system } = process.cpuUsage(before);
    [elapsed, used] = [elapsed + performance.now() - started, used + (user + system) / 1000];
    if (elapsed < WINDOW) return info;
    // More threads than two may well be idle in part, and still gain.
    if (used >= LEAST_SHARE * 2 * elapsed) rest = FIRST_REST;
    else [restingUntil, rest] = [performance.now() + rest, Math.min(2 * rest, LONGEST_REST)];
    [elapsed, used] = [0, 0];
    return info;
  };
}
