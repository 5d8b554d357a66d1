"""The search for exact drives, compiled."""

from tandem_solver.driving import quickest, runs
from tandem_solver.kernels.compiled import also_in_kernels, kernel

also_in_kernels(runs.run_time, runs.bend)
also_in_kernels(quickest.search, quickest.follow, quickest.enter, quickest.beats)
also_in_kernels(quickest.comes_first, quickest.push, quickest.pop)

drive_all = kernel(quickest.drive_all)
