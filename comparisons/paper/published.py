"""The values printed in Ryan, Wyse and Friel's paper."""

G = range(1, 6)

# Tables 1 to 3: P(G) for the collapsed sampler, and BIC for the others.
TABLES = {
    "monks": {
        "collapsed": (0.01, 0.01, 0.77, 0.18, 0.03),
        "latentnet": (380.87, 373.36, 336.49, 342.12, 347.66),
        "VBLPCM": (540.98, 504.67, 477.62, 490.78, 514.67),
    },
    "karate": {
        "collapsed": (0.15, 0.33, 0.40, 0.10, 0.02),
        "latentnet": (537.46, 510.10, 510.96, 519.50, 522.75),
        "VBLPCM": (1243.70, 1130.09, 1119.62, 1108.39, 1104.89),
    },
    "dolphins": {
        "collapsed": (0.04, 0.91, 0.05, 0.00, 0.00),
        "latentnet": (1176.53, 1149.60, 1158.36, 1168.80, 1181.05),
        "VBLPCM": (2911.28, 2488.08, 2464.02, 2362.88, 2537.20),
    },
}

# The variances of the proposals for a position and for the intercept. None are given for the monks.
PROPOSAL_VARIANCES = {"karate": (1.7, 0.5), "dolphins": (3.0, 0.2)}

EJECT_ABSORB_RATES = {"monks": 0.04, "dolphins": 0.003}

# On the karate club, on one core of a 2.1 GHz Intel Core i7.
SECONDS = {"collapsed": 249.0, "latentnet": 150.0, "VBLPCM": 1.5}

# The probability that actor 9 shares a cluster with actor 34, given two clusters.
ACTOR_9_WITH_34 = 0.8
