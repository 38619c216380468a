"""Runs one chain's sweeps without the GIL."""

from cpython.object cimport PyObject
from libc.math cimport pow
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.memory cimport Owner, address
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.priors.prior cimport count_occupied
from pylpcm.sampler._core.rng cimport uniform
from pylpcm.sampler._core.state cimport State

import numpy as np


cdef struct Record:
    # The next free place in each array of draws.
    float* Z
    short* labels
    double* effects
    double* lpY
    int* G
    int* occupied
    float* occupancy
    double* hyper


cdef class Sweeper(Owner):
    """It makes the `moves`, in order, and stores draws."""

    cdef readonly Chain chain
    cdef readonly State state
    cdef readonly dict moves
    cdef readonly long long tuned  # sweeps of adaptation so far
    cdef readonly long long sweeps  # read from another thread, to show progress
    cdef PyObject** order  # the moves, in a form that needs no GIL
    cdef int n_moves
    cdef long long* visits  # sweeps since the last draw, by the number of occupied components

    def __init__(self, Chain chain, dict moves, long long tuned):
        self.chain, self.state, self.tuned = chain, chain.state, tuned
        self.moves, self.n_moves = moves, len(moves)
        self.order = <PyObject**>self.zeros(len(moves), sizeof(PyObject*))
        for index, move in enumerate(moves.values()):
            self.order[index] = <PyObject*><Move?>move
        self.visits = <long long*>self.zeros(self.state.prior.G_max + 1, sizeof(long long))

    def stop(self):
        """Make `run` return at once, from another thread. The chain is of no use afterwards."""
        self.state.likelihood.stop()

    def run(self, long long draws, long long interval, bint tune):
        """Return the arrays of so many draws, `interval` sweeps apart."""
        cdef long long _draw, _sweep
        arrays = {
            "Z": np.empty((draws, self.state.n, self.state.d), np.float32),
            "labels": np.empty((draws, self.state.n), np.int16),
            "effects": np.empty((draws, self.state.n_effects)),
            "lpY": np.empty(draws),
            "G": np.empty(draws, np.intc),
            "occupied": np.empty(draws, np.intc),
            "occupancy": np.empty((draws, self.state.prior.G_max + 1), np.float32),
            "hyper": np.empty((draws, self.state.prior.n_hyper)),
        }
        cdef Record record = Record(
            <float*>address(arrays["Z"]),
            <short*>address(arrays["labels"]),
            <double*>address(arrays["effects"]),
            <double*>address(arrays["lpY"]),
            <int*>address(arrays["G"]),
            <int*>address(arrays["occupied"]),
            <float*>address(arrays["occupancy"]),
            <double*>address(arrays["hyper"]),
        )
        with nogil:
            self.state.refresh()
            for _draw in range(draws):
                for _sweep in range(interval):
                    if self.state.likelihood.stopped:
                        break
                    self.sweep(tune)
                if self.state.likelihood.stopped:
                    break
                self.state.refresh()
                self.store(&record, interval)
        return arrays

    cdef void sweep(self, bint tune) noexcept nogil:
        cdef double gain = 0
        cdef int index
        if tune:
            self.tuned += 1
            gain = min(1.0, 4 * pow(self.tuned, -0.8))
        for index in range(self.n_moves):
            make(<Move>self.order[index], gain, self.tuned)
        self.visits[count_occupied(self.state.prior)] += 1
        self.sweeps += 1

    cdef void store(self, Record* record, long long interval) noexcept nogil:
        cdef int i, k, n = self.state.n, d = self.state.d, counts = self.state.prior.G_max + 1
        for i in range(n):
            record.labels[i] = self.state.prior.labels[i]
            for k in range(d):
                record.Z[i * d + k] = self.state.Z[k * self.state.stride + i]
        for k in range(counts):
            record.occupancy[k] = <double>self.visits[k] / interval
            self.visits[k] = 0
        memcpy(record.effects, self.state.effects, self.state.n_effects * sizeof(double))
        record.lpY[0] = self.state.log_likelihood
        record.G[0] = self.state.prior.G
        record.occupied[0] = count_occupied(self.state.prior)
        memcpy(record.hyper, self.state.prior.hyper, self.state.prior.n_hyper * sizeof(double))

        record.Z += n * d
        record.labels += n
        record.effects += self.state.n_effects
        record.lpY += 1
        record.G += 1
        record.occupied += 1
        record.occupancy += counts
        record.hyper += self.state.prior.n_hyper


cdef inline void make(Move move, double gain, long long tuned) noexcept nogil:
    cdef double remaining = move.rate
    move.gain, move.tuned = 0 if move.fixed else gain, tuned
    while remaining >= 1 or (remaining > 0 and uniform(move.rng) < remaining):
        move.step()
        remaining -= 1
