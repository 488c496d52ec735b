/**
 * 100,000 picks on 100,000 nodes: one solve beside SciPy's lsqr on the same matrix, and the time and
 * memory of the whole command. It needs python3 with SciPy, and Linux for the memory.
 */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Equations } from "../src/image/equations.ts";
import { residualsOf, weightsOf } from "../src/image/fit.ts";
import { chooseGrid } from "../src/image/layout.ts";
import { lsqr } from "../src/image/lsqr.ts";
import { dataOf } from "../src/image/picks.ts";
import { madeUpRows, writeRows } from "./image-delays.ts";

const GRID = { spacingKm: 15.7, depthKm: 350 };
const RESTRAINT = { smoothing: 1, damping: 0.3, staticsS: 0.1 };

/** SciPy gets the rows and columns scaled as ours are, and as many iterations. */
const SCIPY = `import sys, time, numpy as np
from scipy.sparse import csr_matrix, diags
from scipy.sparse.linalg import lsqr
folder, iterations = sys.argv[1], int(sys.argv[2])
read = lambda name, kind: np.fromfile(f"{folder}/{name}", kind)
starts, weights, data, ours = read("starts", "i4"), read("weights", "f8"), read("data", "f8"), read("x", "f8")
A = csr_matrix((read("values", "f4")[:starts[-1]], read("columns", "i4")[:starts[-1]], starts))
A = diags(weights) @ A
scales = 1 / np.sqrt(np.asarray(A.power(2).sum(axis=0)).ravel())
A = (A @ diags(scales)).tocsr()
b = weights * np.pad(data, (0, len(weights) - len(data)))
start = time.perf_counter()
x = scales * lsqr(A, b, atol=0, btol=0, conlim=0, iter_lim=iterations)[0]
print(time.perf_counter() - start, np.linalg.norm(x - ours) / np.linalg.norm(x))`;

const WHOLE = `import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)`;

function python(...args: string[]): number[] {
  const { stdout } = new Deno.Command("python3", { args: ["-c", ...args], stderr: "inherit" })
    .outputSync();
  return new TextDecoder().decode(stdout).split(" ").map(Number);
}

const folder = Deno.makeTempDirSync();
const rows = madeUpRows({ side: 20, spacingKm: 20, events: 250 });
const data = dataOf(rows, {});
const equations = new Equations(data, chooseGrid(data, GRID).grid);
const { matrix } = equations;
const problem = {
  matrix,
  weights: equations.rowWeights(weightsOf(data.picks), RESTRAINT),
  data: residualsOf(data.picks),
};
const start = performance.now();
const { x, iterations } = lsqr(problem);
const seconds = (performance.now() - start) / 1000;
const { starts, columns, values } = matrix;
for (
  const [name, array] of Object.entries({
    starts,
    columns,
    values,
    x,
    weights: problem.weights,
    data: problem.data,
  })
) {
  Deno.writeFileSync(join(folder, name), new Uint8Array(array.buffer));
}
const [theirs, difference] = python(SCIPY, folder, `${iterations}`);
console.log(
  `${rows.length} picks, ${equations.nodes} nodes, ${
    starts.at(-1)
  } entries, ${iterations} iterations`,
);
console.log(
  `one solve: ${seconds.toFixed(1)} s, SciPy ${theirs.toFixed(1)} s, ${
    (theirs / seconds).toFixed(2)
  } times as fast; ` +
    `the answers differ by ${difference.toExponential(0)}`,
);
if (!Deno.args.includes("--solve")) {
  const main = fileURLToPath(new URL("../src/cli/main.ts", import.meta.url));
  const flags = [
    "--spacing-km",
    `${GRID.spacingKm}`,
    "--depth-km",
    `${GRID.depthKm}`,
    "--out",
    join(folder, "image"),
  ];
  const [whole, mib] = python(
    WHOLE,
    Deno.execPath(),
    "run",
    "-A",
    main,
    "invert",
    writeRows(join(folder, "t.csv"), rows),
    ...flags,
  );
  console.log(
    `aimbat invert: ${whole.toFixed(0)} s, which is ${
      (whole / theirs).toFixed(0)
    } of SciPy's solves, in ${mib.toFixed(0)} MiB`,
  );
}
Deno.removeSync(folder, { recursive: true });
