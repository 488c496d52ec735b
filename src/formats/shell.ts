/** One word for a POSIX shell, whatever it holds. */
export const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** A command for a person to copy. Only the words that need it are quoted. */
export function shellCommand(words: readonly string[]): string {
  return words.map((word) => {
    if (/^[\w./-]+$/.test(word)) return word;
    // A page cannot show control characters, so they are spelt out.
    return quoted(word).replace(
      /\p{Cc}/gu,
      (character) =>
        `'$'\\x${new TextEncoder().encode(character).toHex().match(/../g)!.join("\\x")}''`,
    );
  }).join(" ");
}
