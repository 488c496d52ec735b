/** What `fetch` and `prepare` call an event's files and folders. */

/**
 * The origin time (UTC ms) with the day of the year, such as 2023.336.16.03.37. A second event in
 * that second ends in `_2`. The name is added to `taken`.
 */
export function claimName(time: number, taken: Set<string>): string {
  const date = new Date(Math.floor(time));
  const year = date.getUTCFullYear();
  const day = 1 + Math.floor((time - Date.UTC(year, 0, 1)) / 86_400_000);
  const clock = date.toISOString().slice(11, 19).replaceAll(":", ".");
  const plain = `${year}.${String(day).padStart(3, "0")}.${clock}`;
  let name = plain;
  for (let count = 2; taken.has(name); count++) name = `${plain}_${count}`;
  taken.add(name);
  return name;
}
