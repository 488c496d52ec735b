import { delimiter, join } from "node:path";

const here = import.meta.dirname!;

/** Variables that save seconds at each start of Jupyter or ObsPy. */
export const PYTHON_ENV: Record<string, string> = {
  PYTHONPATH: [join(here, "python"), Deno.env.get("PYTHONPATH")].filter(Boolean).join(delimiter),
  // An installation may come without bytecode, and be unable to write any beside its sources.
  PYTHONPYCACHEPREFIX: join(here, "../.tools/cache/python"),
  PYTHONDONTWRITEBYTECODE: "",
};
