"""A block of actors passes gradually from one cluster to another.

If the range of G leaves too few clusters, one of them holds two separate groups. Each choice of
the two is a mode, since the layout and the clusters' scales adapt to it. Along the path the
block's log prior is a blend of those in the two clusters, and the dynamics let everything follow.
"""

from libc.math cimport INFINITY, tanh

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


cdef class Regroup(Crossing):
    """Three actors anchor the stayers, the block and its new hosts.

    The block is those of its cluster that are nearer to its anchor than to the stayers'. At both
    ends of the path it must be apart from both the others, by a squared distance of `separation`
    times their variance, and then the same anchors lead back. A path has `stages_of_an_actor` for
    each member of the two clusters.
    """

    cdef double separation, stages_of_an_actor
    cdef const double* tuned_information
    cdef int* parts
    cdef int anchors[3]
    cdef int sizes[3]
    cdef int clusters[2]  # that the block leaves and joins

    def __init__(self, Chain chain, double separation=16, double stages_of_an_actor=8):
        super().__init__(chain, 1, STEP_SHARE, INFINITY)
        self.separation, self.stages_of_an_actor = separation, stages_of_an_actor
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
        if not (give_parts(self, self.state.prior) and is_apart(self, self.state.Z)):
            return
        cdef double allowance = self.state.prior.log_odds_of_transfer(g, h, self.sizes[BLOCK])
        if allowance == -INFINITY:
            return
        allowance += exponential(self.rng)
        load_state(self, self.system, self.state.prior)
        self.tried += 1
        if self.cross(allowance) < allowance and is_apart(self, self.system.Z):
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
    """Draw the anchors, and return whether their labels allow a move."""
    cdef int part
    for part in range(3):
        move.anchors[part], move.sizes[part] = below(move.rng, prior.n), 0
    move.clusters[0] = prior.labels[move.anchors[STAYERS]]
    move.clusters[1] = prior.labels[move.anchors[HOSTS]]
    return prior.labels[move.anchors[BLOCK]] == move.clusters[0] != move.clusters[1]


cdef bint give_parts(Regroup move, PositionPrior prior) noexcept nogil:
    """Give each actor its part, and return whether every part has several."""
    cdef int i, part, g = move.clusters[0], h = move.clusters[1]
    for i in range(prior.n):
        part = HOSTS if prior.labels[i] == h else STAYERS if prior.labels[i] == g else OTHERS
        if part == STAYERS and is_nearer_to_block(move, prior.Z, i, STAYERS):
            part = BLOCK
        move.parts[i] = part
        if part != OTHERS:
            move.sizes[part] += 1
    return min(move.sizes[STAYERS], move.sizes[BLOCK], move.sizes[HOSTS]) > 1


cdef bint is_nearer_to_block(Regroup move, const float* Z, int i, int part) noexcept nogil:
    cdef double lead = 0
    cdef int _axis
    for _axis in range(move.state.d):
        lead += (Z[i] - Z[move.anchors[part]]) ** 2 - (Z[i] - Z[move.anchors[BLOCK]]) ** 2
        Z += move.state.stride
    return lead > 0


cdef inline bint is_apart(Regroup move, const float* Z) noexcept nogil:
    return is_apart_from(move, Z, STAYERS) and is_apart_from(move, Z, HOSTS)


cdef bint is_apart_from(Regroup move, const float* Z, int part) noexcept nogil:
    """Test whether the anchors tell the block from that part, and a gap lies between the two."""
    cdef double sums[4]
    cdef double squares[4]
    cdef double between = 0, within = 0
    cdef int i, k, side
    for i in range(move.state.n):
        side = move.parts[i]
        if side in (BLOCK, part) and is_nearer_to_block(move, Z, i, part) != (side == BLOCK):
            return False
    for k in range(move.state.d):
        sums[BLOCK] = sums[part] = squares[BLOCK] = squares[part] = 0
        for i in range(move.state.n):
            if move.parts[i] in (BLOCK, part):
                sums[move.parts[i]] += Z[k * move.state.stride + i]
                squares[move.parts[i]] += <double>Z[k * move.state.stride + i] ** 2
        between += (sums[BLOCK] / move.sizes[BLOCK] - sums[part] / move.sizes[part]) ** 2
        within += squares[BLOCK] - sums[BLOCK] ** 2 / move.sizes[BLOCK]
        within += squares[part] - sums[part] ** 2 / move.sizes[part]
    # Among few actors chance leaves gaps, so their variance is taken as larger.
    cdef int freedom = (move.sizes[BLOCK] + move.sizes[part] - 3) * move.state.d
    return between * freedom > move.separation * within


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
