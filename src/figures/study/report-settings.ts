/** The settings that a study's measurements used, in words. */
import { counted } from "../../counted.ts";
import { inWords, SETTINGS, type Settings } from "../../measurement/recipe/settings.ts";
import { type Made, usedIn } from "../../study/provenance.ts";
import { AUTHOR_WORDS } from "../event/report-settings.ts";
import { paragraph } from "../report/page.ts";
import { reportTable } from "../tables.ts";
import { listed, tallied, whole } from "../report/words.ts";

/** More values than these are not listed, and the commonest stands for them. */
const MOST_VALUES = 3;

export function settingsHtml(all: readonly Made[]): string {
  const made = all.filter(({ settings }) => settings);
  const rows = (Object.keys(SETTINGS) as (keyof Settings)[]).map((name) => {
    const values = tallied(made.map((each) => inWords(name, usedIn(each, name))));
    const authors = tallied(
      made.map(({ settings }) => AUTHOR_WORDS[settings![name]?.by ?? "default"]),
    );
    const counts = (tally: [string, number][]): string[] =>
      tally.map(([words, count]) =>
        tally.length > 1 ? `${words} (${whole(count)} of ${whole(made.length)})` : words
      );
    const value = values.length <= MOST_VALUES
      ? counts(values).join("; ")
      : `${whole(values.length)} different values, such as ${values[0][0]}`;
    return [SETTINGS[name].label, value, listed(counts(authors))];
  });
  const unread = all.length - made.length;
  return (made.length > 0 ? reportTable(["setting", "value", "decided by"], rows) : "") +
    (unread > 0 ? paragraph(`${counted(unread, "recipe")} could not be read.`, "caution") : "");
}
