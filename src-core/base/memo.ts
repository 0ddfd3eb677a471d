/**
 * The function with its result kept for as long as its argument lives. For values that are never
 * changed, such as matrices and systems, of which several checks need the same costly thing.
 */
export function memoized<Argument extends object, Result extends object>(
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result {
  const known = new WeakMap<Argument, Result>();
  return (argument) => {
    const result = known.get(argument) ?? compute(argument);
    known.set(argument, result);
    return result;
  };
}
