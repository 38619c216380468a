# A chain's random numbers: the stream of NumPy's SFC64, inlined, under NumPy's distributions.

from libc.stdint cimport uint32_t, uint64_t


# NumPy's public interface to a generator of bits.
cdef struct bitgen_t:
    void* state
    uint64_t (*next_uint64)(void*) noexcept nogil
    uint32_t (*next_uint32)(void*) noexcept nogil
    double (*next_double)(void*) noexcept nogil
    uint64_t (*next_raw)(void*) noexcept nogil


cdef struct Rng:
    uint64_t words[4]
    bitgen_t bitgen


cdef void start_rng(Rng* rng, words) except *
cdef double normal(Rng* rng) noexcept nogil
cdef double exponential(Rng* rng) noexcept nogil
cdef double gamma_variate(Rng* rng, double shape, double rate) noexcept nogil
cdef double beta_variate(Rng* rng, double a, double b) noexcept nogil


cdef inline uint64_t next_word(Rng* rng) noexcept nogil:
    cdef uint64_t word = rng.words[0] + rng.words[1] + rng.words[3]
    rng.words[3] += 1
    rng.words[0] = rng.words[1] ^ (rng.words[1] >> 11)
    rng.words[1] = rng.words[2] + (rng.words[2] << 3)
    rng.words[2] = ((rng.words[2] << 24) | (rng.words[2] >> 40)) + word
    return word


cdef inline double uniform(Rng* rng) noexcept nogil:
    return <long long>(next_word(rng) >> 11) * (1.0 / 9007199254740992.0)


cdef inline int below(Rng* rng, int count) noexcept nogil:
    """Draw uniformly from 0 .. count - 1."""
    return <int>(uniform(rng) * count)


cdef inline int below_except(Rng* rng, int count, int taken) noexcept nogil:
    cdef int value = below(rng, count - 1)
    return value + (value >= taken)


cdef inline int categorical(Rng* rng, const double* weights, int count) noexcept nogil:
    """Draw an index, in proportion to its weight."""
    cdef double total = 0
    cdef int index
    for index in range(count):
        total += weights[index]
    total *= uniform(rng)
    for index in range(count - 1):
        total -= weights[index]
        if total < 0:
            return index
    return count - 1


cdef inline void shuffle_front(Rng* rng, int* values, int count, int front) noexcept nogil:
    """Put a random `front` of the values first, in random order."""
    cdef int a, b
    for a in range(front):
        b = a + below(rng, count - a)
        values[a], values[b] = values[b], values[a]


cdef inline bint accept(Rng* rng, double log_ratio) noexcept nogil:
    """Make the Metropolis-Hastings decision. A ratio that is not a number rejects."""
    return log_ratio > -exponential(rng)
