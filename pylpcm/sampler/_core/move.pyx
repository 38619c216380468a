"""The base of all moves."""


cdef class Move(Owner):
    def __init__(self, Chain chain):
        self.chain, self.state, self.rng, self.rate = chain, chain.state, &chain.rng, 1

    cdef void step(self) noexcept nogil:
        pass
