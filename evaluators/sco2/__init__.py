"""A solar sCO2 recompression cycle at a gas city gate, after Shokouhi Tabrizi et al. (2020)."""
