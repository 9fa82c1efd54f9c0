#!/usr/bin/env python3
"""Writes spectral-references.json: random modulated models solved by eigenvectors in 60 digits (mpmath)."""
import json
import pathlib
import random

import mpmath as mp

mp.mp.dps = 60
random.seed(7)


def draw():
    states, spread = random.choice([1, 1, 2, 3]), random.choice([0.3, 1, 3])
    pace = 10 ** random.uniform(-4, 2)
    switches = [[0 if i == j else pace * random.uniform(0.1, 1) for j in range(states)] for i in range(states)]
    laws = []
    for _ in range(states):
        parts = [(random.choice([1, 1, 2, 4]), 10 ** random.uniform(-spread, spread)) for _ in range(random.randint(1, 3))]
        raw = [rate ** 0.8 * random.uniform(0.2, 1) for _, rate in parts]
        laws.append([(weight / sum(raw), shape, rate) for weight, (shape, rate) in zip(raw, parts)])
    rates = [random.uniform(0.2, 3) for _ in range(states)]
    premiums = [random.uniform(0.5, 2) for _ in range(states)]
    q = generator(switches)
    pi = mp.lu_solve((q + mp.ones(states)).T, mp.ones(states, 1))
    outgo = sum(pi[i] * rates[i] * sum(w * k / r for w, k, r in laws[i]) for i in range(states))
    loading = random.choice([1e-4, 1e-2, 0.2, 3, 1e4, -0.1])
    factor = float((1 + loading) * outgo / sum(pi[i] * premiums[i] for i in range(states)))
    discount = random.choice([0, 0, 1e-6, 0.05]) if loading > 0 else random.choice([1e-6, 0.05])
    return dict(switches=switches, laws=laws, claimRates=rates, premiums=[factor * c for c in premiums], discount=discount)


def generator(switches):
    q = mp.matrix(switches)
    for i in range(q.rows):
        q[i, i] = -sum(q[i, :])
    return q


def solve(model):
    m = len(model["laws"])
    n = sum(shape for law in model["laws"] for _, shape, _ in law)
    q, h, k = generator(model["switches"]), mp.zeros(m + n), m
    for i, law in enumerate(model["laws"]):
        c, claims, total = mp.mpf(model["premiums"][i]), mp.mpf(model["claimRates"][i]), sum(mp.mpf(w) for w, _, _ in law)
        for j in range(m):
            h[i, j] = ((claims + model["discount"]) * (i == j) - q[i, j]) / c
        for weight, shape, rate in law:
            h[i, k] = -claims * weight / total / c
            for stage in range(shape):
                h[k, k], h[k, k + 1 if stage + 1 < shape else i] = -rate, rate
                k += 1
    values, vectors = mp.eig(h)
    keep = sorted(range(m + n), key=lambda j: mp.re(values[j]))[:n]
    weights = mp.lu_solve(mp.matrix([[vectors[m + r, j] for j in keep] for r in range(n)]), mp.ones(n, 1))
    surplus = [float(x / -mp.re(values[keep[-1]])) for x in (0, 0.01, 1, 20, 570)]
    curve = [float(mp.re(sum(vectors[0, j] * w * mp.exp(values[j] * u) for j, w in zip(keep, weights)))) for u in surplus]
    return dict(model, surplus=surplus, fromFirstState=curve)


rows = ",\n".join(json.dumps(solve(draw()), separators=(",", ":")) for _ in range(120))
pathlib.Path(__file__).with_name("spectral-references.json").write_text(f"[\n{rows}\n]\n")
