/** The way to the command that serves the page. */
export const ENDED = "The command has ended. Run it again to go on.";

export const query = `${location.search}&tab=${crypto.randomUUID()}`;

export async function ask(path: string, init?: RequestInit): Promise<Response> {
  // Under the page's no-referrer policy, some browsers would send "Origin: null".
  const response = await fetch(path + query, { ...init, referrerPolicy: "same-origin" })
    .catch(() => Promise.reject(new Error(ENDED)));
  if (!response.ok) throw new Error(await response.text());
  return response;
}
