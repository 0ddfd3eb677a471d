/** The core's advice names flags of the command line, where the page has fields. */

const FLAG = /(?<![\w-])--[a-z]/;

/** The text up to the first sentence that needs a flag, which may be none of it. */
export function withoutFlags(text: string): string {
  const sentences = text
    .replace(/, as with --\S+( \S+?)?(?=\.(\s|$))/g, "")
    .split(/(?<=\.) (?=\S)/);
  const end = sentences.findIndex((sentence) => FLAG.test(sentence));
  return sentences.slice(0, end < 0 ? undefined : end).join(" ");
}
