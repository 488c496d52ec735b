/**
 * Messages whose remedy names an option. The option is kept as data, and each front end puts it
 * into its own words: a flag, an option of a function, or a field. A message that names none is a
 * plain string. Either kind is JSON, so it can be stored or posted to a worker.
 *
 * An error. Its `message` has the library's words, and its `parts` have the data:
 *
 *     throw new AimbatError(message`${problem}\nChoose one ${withOption("event", "NAME")}.`);
 *     // command: Choose one with --event NAME.
 *     // library: Choose one with the option `event`.
 *     // page:    Choose one in the field Event.
 *
 * A warning, where `warn` is a `Warn`:
 *
 *     warn(message`the window is too short.\nGive a longer ${option("fineWindow")}.`);
 *
 * To add to a message, use the same tag, as in message`${name}: ${error.parts}`. Call `inWords`
 * only where it is shown or written. Files, such as a study's tables, always take the command's
 * words, so that their bytes do not depend on what wrote them.
 *
 * @module
 */

/** The picker counts as "page" in every host. */
export type FrontEnd = "command" | "library" | "page";

export type Message = string | readonly MessagePart[];

type MessagePart = string | { option: string; value?: string } | Record<FrontEnd, Message>;

/** The labels of the page's fields, by the option that each sets. */
export const FIELD_LABELS: Readonly<Record<string, string>> = {
  event: "Event",
  component: "Component",
  pick: "Starting pick",
  phase: "Phase",
  origin: "Origin time",
  maxShift: "Largest shift (s)",
};

/** A template tag that joins text, numbers and other messages. */
export function message(texts: TemplateStringsArray, ...values: (Message | number)[]): Message {
  return joinMessages(texts.flatMap((text, i) => {
    const value = values[i] ?? "";
    return [text, typeof value === "number" ? String(value) : value];
  }));
}

export function joinMessages(messages: readonly Message[], separator = ""): Message {
  const parts = messages.flatMap((one, i) => i > 0 ? [separator, one] : [one]).flat();
  return parts.every((part) => typeof part === "string") ? parts.join("") : parts;
}

/** `--pick model`, `{ pick: "model" }` or the field Starting pick. `name` is the library's. */
export function option(name: string, value?: string): Message {
  return [value === undefined ? { option: name } : { option: name, value }];
}

/** "with --event NAME", "with the option `event`" or "in the field Event". */
export function withOption(name: string, placeholder?: string): Message {
  return byFrontEnd({
    command: message`with ${option(name, placeholder)}`,
    library: message`with the option ${option(name)}`,
    page: message`in ${option(name)}`,
  });
}

/**
 * For a remedy that differs in more than the option's name. Without words of its own the library
 * takes the command's, and the page the library's:
 *
 *     byFrontEnd({
 *       command: message`give ${option("pick", "model")}`,
 *       page: message`choose Predicted in ${option("pick")}`,
 *     })
 */
export function byFrontEnd(
  { command, library = command, page = library }: {
    command: Message;
    library?: Message;
    page?: Message;
  },
): Message {
  return [{ command, library, page }];
}

export function inWords(message: Message, frontEnd: FrontEnd): string {
  if (typeof message === "string") return message;
  return message.map((part) => {
    if (typeof part === "string") return part;
    if ("option" in part) return OPTION_WORDS[frontEnd](part.option, part.value);
    return inWords(part[frontEnd], frontEnd);
  }).join("");
}

const OPTION_WORDS: Record<FrontEnd, (name: string, value?: string) => string> = {
  command(name, value) {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    return value === undefined ? flag : `${flag} ${value}`;
  },
  library(name, value) {
    if (value === undefined) return `\`${name}\``;
    return `{ ${name}: ${Number.isFinite(Number(value)) ? value : JSON.stringify(value)} }`;
  },
  page(name, value) {
    if (!Object.hasOwn(FIELD_LABELS, name)) return OPTION_WORDS.library(name, value);
    const field = `the field ${FIELD_LABELS[name]}`;
    return value === undefined ? field : `"${value}" in ${field}`;
  },
};
