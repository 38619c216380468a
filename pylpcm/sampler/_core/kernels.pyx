"""Finds the kernels that this processor can run."""

cdef extern from "kernel.h":
    const Kernel* find_kernel(const char* name)

KERNELS = ("avx512", "avx2", "portable")


def available_kernels():
    """Return the names of the kernels that this processor can run, fastest first."""
    return tuple([name for name in KERNELS if find_kernel(name.encode()) != NULL])


cdef const Kernel* kernel_named(str name) except NULL:
    cdef const Kernel* kernel = find_kernel(name.encode())
    if kernel == NULL:
        raise LookupError(f"this processor cannot run the {name} kernel")
    return kernel
