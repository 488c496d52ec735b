"""Prints first arrivals from ObsPy's TauP at seeded random places: python taup-times.py SOURCES.

Half of the sources lie on or beside a discontinuity. Each gets a distance anywhere, one among the
upper mantle's triplications, and one on each side of each end of the phase's range.
"""
import random
import sys

from obspy.taup import TauPyModel
from obspy.taup.seismic_phase import SeismicPhase

PHASES = "P S pP sP PP SS PcP ScS SKS SKKS PKIKP PKiKP Pdiff Sdiff".split()
PHASES += "PKP SKP SKKKS sS pSKS sSKS".split()
SPECIAL_KM = [0, 35, 410, 660, 20, 210, 700, 0.5, 34.9, 410.1, 659.9]
EDGE_DEG = 0.15

random.seed(1991)
print("model,phase,depth_km,distance_deg,time_s,slowness_s_per_deg")
for source in range(int(sys.argv[1])):
    model = ["iasp91", "ak135"][source // 2 % 2]
    special = SPECIAL_KM[source // 2 % len(SPECIAL_KM)]
    depth = special if source % 2 else round(700 * random.random() ** 2, 1)
    split = TauPyModel(model).model.depth_correct(depth)
    for name in PHASES:
        phase = SeismicPhase(name, split)
        distances = [random.uniform(0, 180), random.uniform(0, 45 if name in PHASES[:6] else 180)]
        if len(phase.dist):
            for end in (min(phase.dist), max(phase.dist)):
                distances += [end * 57.29578 - EDGE_DEG, end * 57.29578 + EDGE_DEG]
        for distance in (round(d, 3) for d in distances if 0 <= d <= 180):
            short_way = [a for a in phase.calc_time(distance) if a.purist_distance <= 180]
            first = min(short_way, key=lambda arrival: arrival.time, default=None)
            found = f"{first.time:.4f},{first.ray_param_sec_degree:.4f}" if first else ","
            print(f"{model},{name},{depth},{distance},{found}")
