# G = 2 raises an error, 3 crashes and 4 hangs, after leaving its process id in `folder`.
# G = 7 retries for ever.
vblpcmstart <- function(g.network, G, d, lcc = TRUE, seed, folder = tempdir()) {
  stopifnot(!lcc, !network::has.loops(g.network))
  if (G == 2) stop("no clustering")
  while (G == 7) warning("another initial clustering")
  if (G == 3) tools::pskill(Sys.getpid(), 11)
  if (G == 4) {
    file.create(file.path(folder, Sys.getpid()))
    repeat Sys.sleep(0.1)
  }
  set.seed(seed)
  list(n = network::network.size(g.network), G = G, d = d, bound = stats::runif(1))
}

# The BIC is the bound, so a test can tell which start was kept. Warnings list them all.
vblpcmfit <- function(variational.start, STEPS = 0, seed) {
  with(variational.start, {
    warning(sprintf("%.15f", bound))
    list(
      V_z = matrix(stats::rnorm(n * d), n), V_lambda = matrix(1 / G, G, n),
      conv = TRUE, bound = bound, BIC = list(overall = bound + STEPS)
    )
  })
}

vblpcmKL <- function(x) x$bound
