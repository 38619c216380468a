"""Connects the inlined generator to NumPy's distributions."""

cdef extern from "numpy/random/distributions.h" nogil:
    double random_standard_normal(bitgen_t*)
    double random_standard_exponential(bitgen_t*)
    double random_standard_gamma(bitgen_t*, double)
    double random_beta(bitgen_t*, double, double)


cdef uint64_t next_uint64(void* rng) noexcept nogil:
    return next_word(<Rng*>rng)


cdef uint32_t next_uint32(void* rng) noexcept nogil:
    return next_word(<Rng*>rng) >> 32


cdef double next_double(void* rng) noexcept nogil:
    return uniform(<Rng*>rng)


cdef void start_rng(Rng* rng, words) except *:
    for index in range(4):
        rng.words[index] = words[index]
    rng.bitgen = bitgen_t(rng, next_uint64, next_uint32, next_double, next_uint64)


cdef double normal(Rng* rng) noexcept nogil:
    return random_standard_normal(&rng.bitgen)


cdef double exponential(Rng* rng) noexcept nogil:
    return random_standard_exponential(&rng.bitgen)


cdef double gamma_variate(Rng* rng, double shape, double rate) noexcept nogil:
    # A tiny shape underflows to 0, which callers divide by.
    return max(random_standard_gamma(&rng.bitgen, shape) / rate, 1e-100)


cdef double beta_variate(Rng* rng, double a, double b) noexcept nogil:
    return random_beta(&rng.bitgen, a, b)
