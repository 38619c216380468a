/* What the approximate likelihood's kernels read and write. approximate.pyx tells the method.
 *
 * The odds of a tie from i to j are w_i v_j e^-distance, and a charge is (w, w^2, v, v^2). Costs are
 * summed over ordered pairs. A large network's arrays outgrow the cache, so few are kept.
 */

/* The grid takes log(1 + x) as x - BEND x^2, which is within 1% up to x = 0.25. */
#define BEND 0.46f
/* Nodes in a row along the first axis, which are occupied or skipped together. */
#define STRIP 16
#define TIE_GROUP 8

/* `Z` and the `gradient` in it have a run for each coordinate, `stride` apart. */
typedef struct {
    size_t n, stride;
    const float *Z, *w, *v;
    float *gradient, *as_sender, *as_receiver;
} Actors;

/* The actors have places, and TIE_GROUP places in a row are a group, whose lists of partners stand
 * side by side (sliced ELLPACK). A short list is filled up with its own place. */
typedef struct {
    const int *actors;        /* at each place */
    const int *places;        /* of each actor */
    const int *lengths;       /* of each group's lists */
    const unsigned *partners; /* their places, in rows of TIE_GROUP */
    size_t count;             /* of the ties */
    float *table, *sums;      /* two floats at each place, or four in three dimensions */
    float rounding;           /* closer ties lose the kink in their length */
} Ties;

/* The kernel of one power of the odds, by the offset between two nodes. */
typedef struct {
    const float *values; /* rows of `width`, centred, for each third and second offset from 0 */
    const int *strips;   /* for each row, the strips to either side that it reaches; -1 if none */
    int rows, width;     /* rows along each of those axes */
    float own;           /* its mean between an actor and itself */
} Stencil;

/* A torus of `side` nodes on each axis. Rows have a spare strip, so as not to clash in the cache. */
typedef struct {
    int d, side, two_way;
    float spacing;
    float *charges, *field; /* four floats for each node; the charges are left as zeros */
    char *occupied;         /* for each strip; left as zeros */
    int *listed;
    Stencil stencils[2];
} Grid;

/* Actors in an order that keeps neighbours together, with one array for each quantity. */
typedef struct {
    int d, two_way;
    float radius;
    float *Z[3], *w, *v; /* each with PADDING to spare */
    float *in_Z[3], *as_sender, *as_receiver;
} Near;

/* What a kernel adds up. COSTS leaves the gradient alone. Each actor's sums as sender and as
 * receiver are then of its pairs' costs, or of their derivatives in log w and log v. */
enum { COSTS, GRADIENT };
