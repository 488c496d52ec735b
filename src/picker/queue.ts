/** Runs `work` once all that it was given before has ended, well or not. */
export type Queue = <T>(work: () => T | Promise<T>) => Promise<T>;

export function makeQueue(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const done = last.then(work);
    last = done.catch(() => {});
    return done;
  };
}
