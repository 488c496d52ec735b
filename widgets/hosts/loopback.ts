/** The way to the command that serves the page. */
export const ENDED = "The command has ended. Run it again to go on.";

export const query = `${location.search}&tab=${crypto.randomUUID()}`;

/** Posts `sent` as JSON, if it is given. */
export async function ask(path: string, sent?: object): Promise<Response> {
  const init = sent && { method: "POST", body: JSON.stringify(sent) };
  // Under the page's no-referrer policy, some browsers would send "Origin: null".
  const response = await fetch(path + query, { ...init, referrerPolicy: "same-origin" })
    .catch(() => Promise.reject(new Error(ENDED)));
  if (!response.ok) throw new Error(await response.text());
  return response;
}
