/** Runs Python with NumPy, and with empty classes under the names of AIMBAT's. */
import { python as plainPython } from "./obspy.ts";

const PRELUDE = `
import bz2, gzip, json, numpy, pickle, sys, types
for name in ["pysmo", "pysmo.aimbat", "pysmo.aimbat.sacpickle"]:
    module = sys.modules[name] = types.ModuleType(name)
SacGroup = module.SacGroup = type("SacGroup", (), {"__module__": name})
SacDataHdrs = module.SacDataHdrs = type("SacDataHdrs", (), {"__module__": name})
def opened(path, mode):
    return {"gz": gzip.open, "bz2": bz2.open}.get(path.split(".")[-1], open)(path, mode)
def load(path, **options):
    with opened(path, "rb") as file: return pickle.load(file, **options)
def dump(value, path, protocol):
    with opened(path, "wb") as file: pickle.dump(value, file, protocol)
args = sys.argv[1:]
`;

/** Gives what the code prints. A failed `assert` in it fails the test. */
export const python = (code, ...args) => plainPython(PRELUDE + code, ...args);
