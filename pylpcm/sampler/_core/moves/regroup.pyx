"""A block of actors passes gradually from one cluster to another.

If the range of G leaves too few clusters, one of them holds separate groups. Chains keep their
choice of those, since the layout and the clusters' scales adapt to it. Along the path the
block's log prior is a blend of those in the two clusters, and the dynamics let everything follow.
"""

from libc.math cimport INFINITY, log, sqrt, tanh

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.crossing cimport Crossing
from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem, evaluate
from pylpcm.sampler._core.priors.prior cimport PositionPrior, count_occupied
from pylpcm.sampler._core.rng cimport below, exponential, uniform

cdef enum:  # an actor's part in the move
    STAYERS, BLOCK, HOSTS, OTHERS

# A tight cluster feels a distant block from a share of about e^-this.
cdef double WIDEST_LOG_ODDS = 8
# The masses were tuned for the present clusters, and suit those on the way less well.
cdef double STEP_SHARE = 0.3
# Longer paths are tried less often, so that on average a try costs at most this many stages.
cdef double USUAL_STAGES = 100
cdef int MOST_STAGES = 1000
cdef double LARGEST_RADIUS = 7


cdef class Regroup(Crossing):
    """A group is the members of a cluster within a random radius of one of them, its anchor.

    Either a group is the block, or it stays and the rest of its cluster joins another group. Each
    group must lie alone, with nobody else within `gap` times the radius. The same anchors lead
    back, so the chances of such a radius at the path's two ends enter the ratio. Each part has
    `fewest` members or more, and the path has `stages_of_an_actor` for every member.
    """

    cdef double gap, least_radius, radius, stages_of_an_actor
    cdef int fewest, group  # the first anchor's part
    cdef const double* tuned_information
    cdef int* parts
    cdef int sizes[4]
    cdef int anchors[2]  # in the clusters that the block leaves and joins
    cdef int clusters[2]

    def __init__(self, Chain chain, gap=1.2, least_radius=1.5, fewest=3, stages_of_an_actor=8):
        super().__init__(chain, 1, STEP_SHARE, INFINITY)
        self.gap, self.least_radius = gap, least_radius
        self.fewest, self.stages_of_an_actor = fewest, stages_of_an_actor
        self.tuned_information = self.system.information
        self.system.information = <double*>self.zeros(self.state.n, sizeof(double))
        self.parts = <int*>self.zeros(self.state.n, sizeof(int))

    cdef void step(self) noexcept nogil:
        # With room for another cluster, a split and a merge do the same job.
        if count_occupied(self.state.prior) < self.state.prior.G_max:
            return
        if not choose_anchors(self, self.state.prior):
            return
        cdef int g = self.clusters[0], h = self.clusters[1]
        cdef int members = self.state.prior.sizes[g] + self.state.prior.sizes[h]
        self.stages = min(1 + <int>(self.stages_of_an_actor * members), MOST_STAGES)
        if uniform(self.rng) * self.stages > USUAL_STAGES:
            return
        if not give_parts(self, self.state.prior):
            return
        cdef double nearest, furthest
        bound_radius(self, self.state.Z, &nearest, &furthest)
        if not nearest < self.radius < furthest:
            return
        cdef double allowance = self.state.prior.log_odds_of_transfer(g, h, self.sizes[BLOCK])
        if allowance == -INFINITY:
            return
        if self.group == BLOCK:  # the second anchor only names a cluster, so any member serves
            allowance += log(self.sizes[STAYERS] / <double>self.sizes[HOSTS])
        allowance += exponential(self.rng) - log(log(furthest / nearest))
        load_state(self, self.system, self.state.prior)
        self.tried += 1
        cdef double work = self.cross(INFINITY)
        bound_radius(self, self.system.Z, &nearest, &furthest)
        if nearest < furthest and work < allowance + log(log(furthest / nearest)):
            self.accepted += 1
            label_block(self, self.state.prior, h)
            self.system.store_state(self.system.log_likelihood())
            self.state.prior.draw_weights(self.rng)

    cdef double share_at(self, double time) noexcept nogil:
        return (1 + tanh(WIDEST_LOG_ODDS * (time - 0.5)) / tanh(WIDEST_LOG_ODDS / 2)) / 2

    cdef double blend(self, double share, bint with_density) noexcept nogil:
        cdef double log_density = evaluate(self.system, with_density)
        log_density += add_prior_of_block(self.system, self.clusters[0], 1 - share)
        return log_density + add_prior_of_block(self.system, self.clusters[1], share)


cdef bint choose_anchors(Regroup move, PositionPrior prior) noexcept nogil:
    """Draw the anchors, and return whether they are in different clusters."""
    cdef int end
    for end in range(2):
        move.anchors[end] = below(move.rng, prior.n)
        move.clusters[end] = prior.labels[move.anchors[end]]
    return move.clusters[0] != move.clusters[1]


cdef bint give_parts(Regroup move, PositionPrior prior) noexcept nogil:
    """Draw the group, give each actor its part, and return whether every part has enough."""
    cdef int i, part
    move.radius = move.least_radius * (LARGEST_RADIUS / move.least_radius) ** uniform(move.rng)
    move.group = BLOCK if uniform(move.rng) < 0.5 else STAYERS
    for part in range(4):
        move.sizes[part] = 0
    for i in range(prior.n):
        part = HOSTS if prior.labels[i] == move.clusters[1] else OTHERS
        if prior.labels[i] == move.clusters[0]:
            part = BLOCK + STAYERS - move.group
            if distance(move, prior.Z, i, move.anchors[0]) < move.radius:
                part = move.group
        move.parts[i] = part
        move.sizes[part] += 1
    return min(move.sizes[STAYERS], move.sizes[BLOCK], move.sizes[HOSTS]) >= move.fewest


cdef double distance(Regroup move, const float* Z, int i, int j) noexcept nogil:
    cdef double square = 0
    cdef int k
    for k in range(move.state.d):
        square += (Z[k * move.state.stride + i] - Z[k * move.state.stride + j]) ** 2
    return sqrt(square)


cdef void bound_radius(
    Regroup move, const float* Z, double* nearest, double* furthest
) noexcept nogil:
    """Find the range of radii at which each anchor's group would lie alone."""
    cdef double apart
    cdef int end, i
    nearest[0], furthest[0] = move.least_radius, LARGEST_RADIUS
    for end in range(1 if move.group == BLOCK else 2):
        for i in range(move.state.n):
            apart = distance(move, Z, i, move.anchors[end])
            if move.parts[i] == (HOSTS if end else move.group):
                nearest[0] = max(nearest[0], apart)
            elif move.parts[i] != OTHERS:
                furthest[0] = min(furthest[0], apart / move.gap)


cdef void label_block(Regroup move, PositionPrior prior, int g) noexcept nogil:
    cdef int i
    for i in range(prior.n):
        if move.parts[i] == BLOCK:
            prior.labels[i] = g


cdef void load_state(Regroup move, HamiltonianSystem system, PositionPrior prior) noexcept nogil:
    """Load the state with the block in no cluster, so that both ends have the same coordinates."""
    cdef double mean = 0
    cdef int i
    for i in range(prior.n):
        mean += move.tuned_information[i] / prior.n
    # Ties say little about an actor in a tight cluster, and more once the path loosens it.
    for i in range(prior.n):
        system.information[i] = max(move.tuned_information[i], mean)
    prior.draw_clusters(move.rng)
    label_block(move, prior, prior.clusters.count)
    system.load_point()
    label_block(move, prior, move.clusters[0])


cdef double add_prior_of_block(HamiltonianSystem system, int g, double share) noexcept nogil:
    """Add a share of the block's log prior in g to the gradient, and return that share of it."""
    cdef int k, place, at_mean, n = system.state.n, d = system.state.d
    cdef double apart, squares = 0, tau = system.precisions[g], size = (n - system.placed) * d
    for k in range(d):
        at_mean = system.at_means + g * d + k
        for place in range(system.placed, n):
            apart = system.scales[place] * system.point[k * n + place] - system.point[at_mean]
            system.gradient[k * n + place] -= share * tau * apart * system.scales[place]
            system.gradient[at_mean] += share * tau * apart
            squares += apart * apart
    system.gradient[system.at_precisions + g] += share * (size - tau * squares) / 2
    return share * (size * system.point[system.at_precisions + g] - tau * squares) / 2
