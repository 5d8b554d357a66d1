"""Comparing figures."""

import math


def close(a, b):
    return math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-11)


def spread(workloads):
    mean = sum(workloads) / len(workloads)
    return {
        "peak": max(workloads),
        "mse": sum((w - mean) ** 2 for w in workloads) / len(workloads),
        "mad": sum(abs(w - mean) for w in workloads) / len(workloads),
    }


def mismatches(where, reported, expected):
    for key, value in expected.items():
        if reported.get(key) is None or not close(reported[key], value):
            yield f"{where}{key} is {reported.get(key)}, the model gives {value}"
