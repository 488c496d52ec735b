import { inWords, type Message } from "../remedies.ts";

export const warn = (text: Message): void => console.warn(`warning: ${inWords(text, "library")}`);
export const note = (text: Message): void => console.warn(`note: ${inWords(text, "library")}`);
