"""Finds the pairs that the grid cannot stand for, and adds their sums."""

from libc.string cimport memset

from pylpcm.sampler._core.kernels cimport GRADIENT, PADDING, kernel_named

cdef enum:
    CUTS = 3  # cells to a radius along the first axis, where those of a row lie together


cdef class Neighbours(Owner):
    """It has room for n actors. Without a mesh it has no cells, and serves hubs alone."""

    def __init__(self, mesh, int n, int d, bint two_way, str kernel):
        self.kernel, self.near.d, self.near.two_way = kernel_named(kernel), d, two_way
        if mesh is not None:
            self.near.radius, box = mesh.radius, mesh.side * mesh.spacing / 2
            size = max(mesh.radius, box / (4.0 * n / CUTS) ** (1.0 / d))
            for k in range(3):
                self.cell_sizes[k] = size if k else size / CUTS
                self.cells[k] = int(box / self.cell_sizes[k]) + 1 if k < d else 1
        for k in range(3):
            self.near.Z[k], self.near.in_Z[k] = column(self, n), column(self, n)
        self.near.w, self.near.v = column(self, n), column(self, n)
        self.near.as_sender, self.near.as_receiver = column(self, n), column(self, n)
        self.cell_of, self.order = <int*>column(self, n), <int*>column(self, n)
        self.starts = <int*>self.zeros(cell_count(self) + 1, sizeof(int))

    cdef double add(
        self, int mode, const Actors* actors, const char* is_hub, float sign, const int* stopped
    ) noexcept nogil:
        cdef int cell, hub
        cdef int everyone[2]
        sort(self, actors, is_hub)
        everyone[1] = actors.n
        for hub in range(self.starts[1]):
            if not stopped[0]:
                self.kernel.near_pairs(&self.near, mode, True, hub, hub + 1, everyone, 1)
        for cell in range(1, cell_count(self) if self.near.radius else 0):
            if self.starts[cell] < self.starts[cell + 1]:
                add_cell(self, mode, cell, stopped)
        return hand_back(self, mode, actors, sign)


cdef float* column(Neighbours self, int n) except NULL:
    return <float*>self.zeros(n + PADDING, sizeof(float))


cdef inline int cell_count(Neighbours self) noexcept nogil:
    return 1 + self.cells[0] * self.cells[1] * self.cells[2]


cdef inline int cell_at(Neighbours self, const Actors* actors, int i) noexcept nogil:
    cdef int k, cell = 0
    cdef float place
    for k in range(self.near.d - 1, -1, -1):
        place = actors.Z[k * actors.stride + i] - self.centre[k]
        place = place / self.cell_sizes[k] + <float>0.5 * self.cells[k]
        cell = cell * self.cells[k] + (<int>min(place, self.cells[k] - 1) if place > 0 else 0)
    return 1 + cell


cdef inline void find_centre(Neighbours self, const Actors* actors) noexcept nogil:
    """Find the centre of a hundred or so of the actors."""
    cdef int at, k, step = actors.n // 100 + 1, count = (actors.n - 1) // step + 1
    for k in range(self.near.d):
        self.centre[k] = 0
        for at in range(count):
            self.centre[k] += actors.Z[k * actors.stride + at * step] / count


cdef void sort(Neighbours self, const Actors* actors, const char* is_hub) noexcept nogil:
    cdef int cell, i, k, place, n = actors.n
    if is_hub != NULL:
        find_centre(self, actors)
    memset(self.starts, 0, (cell_count(self) + 1) * sizeof(int))
    for i in range(n):
        self.cell_of[i] = 0 if is_hub == NULL or is_hub[i] else cell_at(self, actors, i)
        self.starts[self.cell_of[i]] += 1
    for cell in range(cell_count(self)):
        self.starts[cell + 1] += self.starts[cell]
    for i in range(n):
        self.starts[self.cell_of[i]] -= 1
        place = self.starts[self.cell_of[i]]
        self.order[place] = i
        self.near.w[place], self.near.v[place] = actors.w[i], actors.v[i]
        for k in range(self.near.d):
            self.near.Z[k][place] = actors.Z[k * actors.stride + i]
    for k in range(3):
        memset(self.near.in_Z[k], 0, (n + PADDING) * sizeof(float))
    memset(self.near.as_sender, 0, (n + PADDING) * sizeof(float))
    memset(self.near.as_receiver, 0, (n + PADDING) * sizeof(float))


cdef inline void add_cell(Neighbours self, int mode, int cell, const int* stopped) noexcept nogil:
    """Add a cell's pairs with its own row of cells and the next rows, so each pair comes once."""
    cdef int across = self.cells[0], x = (cell - 1) % across, row = (cell - 1) // across
    cdef int y = row % self.cells[1], z = row // self.cells[1]
    cdef int dy, dz, first, count = 0
    cdef int runs[10]
    for dz in range(min(2, self.cells[2] - z)):
        for dy in range(max(-dz, -y), min(2, self.cells[1] - y)):
            first = 1 + (row + dz * self.cells[1] + dy) * across
            runs[2 * count] = self.starts[first + max(x - CUTS, 0)]
            runs[2 * count + 1] = self.starts[first + min(x + CUTS + 1, across)]
            count += 1
    for first in range(self.starts[cell], self.starts[cell + 1], 256):
        if not stopped[0]:
            self.kernel.near_pairs(
                &self.near, mode, False, first, min(first + 256, self.starts[cell + 1]), runs, count
            )


cdef double hand_back(Neighbours self, int mode, const Actors* actors, float sign) noexcept nogil:
    """If both directions are alike, the kernel summed one, which stands for the other too."""
    cdef int i, k, place
    cdef float sent, received, directions = 1 if self.near.two_way else 2
    cdef double total = 0
    for place in range(<int>actors.n):
        i = self.order[place]
        sent, received = sign * self.near.as_sender[place], sign * self.near.as_receiver[place]
        actors.as_sender[i] += sent if self.near.two_way else sent + received
        actors.as_receiver[i] += received if self.near.two_way else sent + received
        total += sent + received
        for k in range(self.near.d if mode == GRADIENT else 0):
            actors.gradient[k * actors.stride + i] += sign * directions * self.near.in_Z[k][place]
    return directions * total
