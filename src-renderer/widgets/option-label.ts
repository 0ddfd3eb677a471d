/** Words that a key shortens or spells out. */
const WORDS: Partial<Record<string, string>> = {
  tol: "tolerance",
  max: "max.",
  min: "min.",
  gamma: "γ",
  alpha: "α",
  beta: "β",
  omega: "ω",
  rho: "ρ",
};

/**
 * What a form calls an option: "Cart mass" for `cartMass`. A symbol such as r stays, and so does
 * what follows a dot, which may be the user's name for a signal.
 */
export function optionLabel(key: string, { label }: { label?: string } = {}): string {
  if (label !== undefined) return label;
  const [head, ...rest] = key.split(".");
  const words = /^[a-z]{3}/.test(head)
    ? head
        .split(/(?<=[a-z])(?=[A-Z])/)
        .map((word) => (/^[A-Z][a-z]/.test(word) ? word.toLowerCase() : word))
        .map((word) => (Object.hasOwn(WORDS, word) ? WORDS[word] : word))
        .join(" ")
        .replace(/^[a-z]/, (letter) => letter.toUpperCase())
    : head;
  return rest.length > 0 ? `${words} ${rest.join(".")}` : words;
}
