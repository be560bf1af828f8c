"""Runs in parle's own environment: its values for a pair table, and its seconds per pair."""

import json
import sys
import time
from pathlib import Path

from parle.plr import compute_S_matrix, plr_disimilarity_raw
from parle.utils import load_df_rows
from revolutionhtl.nhx_tools import read_nhx

pairs = list(load_df_rows(sys.argv[1]).itertuples())
distances = compute_S_matrix(read_nhx(Path(sys.argv[2]).read_text().strip()))
alpha, times = float(sys.argv[3]), []
for _ in range(2):
    start = time.perf_counter()
    values = [
        plr_disimilarity_raw(pair.tree_i, pair.tree_j, pair.mu_i, pair.mu_j, distances, alpha)
        for pair in pairs
    ]
    times.append((time.perf_counter() - start) / len(pairs))
print(json.dumps({"values": values, "seconds": min(times)}))
