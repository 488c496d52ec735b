import { isSameFile, statOf } from "../../io/disk.ts";
import { type KeyName, KEYS } from "../../legacy/config/keys.ts";
import { type Config, configPlaces, readEventList, readMcccrc } from "../../options/config.ts";
import { commandConfig } from "../configuration.ts";
import type { Command } from "../flags/flags.ts";
import { print } from "../messages.ts";

export const command: Command = {
  description: "Shows the configuration in force, and where each value came from.\n" +
    "The output is itself a ttdefaults.conf.",
  example: "aimbat config",
  flags: {},
  run() {
    const config = commandConfig();
    print([...fileLines(config), ...keyLines(config)].join("\n"));
  },
};

function fileLines({ path, rcfile, evlist }: Config): string[] {
  const lines = configPlaces().map((place) => {
    const state = !statOf(place)
      ? "not there"
      : isSameFile(place, path!)
      ? "in force"
      : "not read: an earlier file counts";
    return `${place}: ${state}`;
  });
  if (statOf(rcfile)) {
    const { picks, window, taper } = readMcccrc(rcfile);
    const edges = window.map((edge) => +edge.toFixed(6)).join(" to ");
    lines.push(`${rcfile}, for mccc: ${picks.join(" to ")}, window ${edges} s, taper ${taper} s`);
  }
  if (statOf(evlist)) {
    const { name, latitude, longitude, depthKm, mb, magnitude } = readEventList(evlist);
    lines.push(
      `${evlist}, for mccc: ${name} at ${latitude} ${longitude}, ${depthKm} km, mb ${mb}, Mw ${magnitude}`,
    );
  }
  return lines.map((line) => `# ${line}`);
}

function keyLines({ path, values }: Config): string[] {
  const names = (Object.keys(KEYS) as KeyName[]).filter((name) =>
    !KEYS[name].ignored || values.written.has(name)
  );
  return [...Map.groupBy(names, (name) => name.split(".")[0])].flatMap(([section, keys]) => [
    "",
    `[${section}]`,
    ...keys.map((name) => {
      const [key, written] = [name.split(".")[1], values.written.get(name)];
      const text = written?.text ?? KEYS[name].usual;
      const source = written ? `${path}, line ${written.line}` : "built in";
      const setting = text === undefined ? `# ${key}` : `${key} = ${text}`;
      return `${setting.padEnd(32)} # ${source}${KEYS[name].ignored ? "; ignored" : ""}`;
    }),
  ]);
}
