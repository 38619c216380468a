"""Connects the inlined generator to NumPy's distributions.

NumPy exports them from its own module. Its static library would tie the build to one platform's
compiler.
"""

import ctypes

from numpy.random import _generator

ctypedef double (*Standard)(bitgen_t*) noexcept nogil
ctypedef double (*WithShape)(bitgen_t*, double) noexcept nogil
ctypedef double (*WithShapes)(bitgen_t*, double, double) noexcept nogil


cdef size_t exported(str name) except 0:
    return ctypes.cast(ctypes.CDLL(_generator.__file__)[name], ctypes.c_void_p).value


cdef Standard random_standard_normal = <Standard>exported("random_standard_normal")
cdef Standard random_standard_exponential = <Standard>exported("random_standard_exponential")
cdef WithShape random_standard_gamma = <WithShape>exported("random_standard_gamma")
cdef WithShapes random_beta = <WithShapes>exported("random_beta")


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
