#' Set the posterior of G beside the BICs of other packages
#'
#' The other packages run in this R session, one fit after another, with no time limit. A fit that
#' fails, or a package that is missing, costs only its own cells, and the table says why.
#'
#' @param x A network, as [lpcm_network()] takes it, or a formula. Each package gets as much of a
#'   formula as it can fit.
#' @param G The table's columns: by default the formula's, or else 1 to 5.
#' @param methods Any of `"collapsed"` (our posterior), `"pylpcm"` (latentnet's BIC from our
#'   sampler), `"latentnet"`, `"VBLPCM"`, `"collpcm"` and `"JANE"`.
#' @param seed By default, one from R's generator.
#' @param control,prior As in [lpcm()], for our methods.
#' @param options Each package's settings by its name, as in
#'   `list(latentnet = list(burnin = 20000), VBLPCM = list(starts = 3))`.
#' @param pie Draw each actor as a pie of its membership probabilities.
#' @param ... For `lpcm_compare()`, any of `d`, `response`, `family`, `fam.par` and `verbose`; or
#'   `reseed = FALSE`, which spares refitting each package's best two G to see whether another seed
#'   would change its choice. For `plot()`, graphical parameters.
#' @return A list that prints as the table. It has the matrix `table`, the data frames `summary`,
#'   `failures` and `clusters`, the `seed`, and the table as `latex`. `plot()` draws each method's
#'   positions at its choice of G.
#' @examplesIf lpcm_available()
#' lpcm_compare(monks, G = 2:3, methods = c("collapsed", "pylpcm"), control = list(mcse = 0.02))
#' @export
lpcm_compare <- function(x, G = NULL, methods = c("collapsed", "latentnet", "VBLPCM"), seed = NULL,
                         control = list(), prior = NULL, options = NULL, ...) {
  subject <- if (inherits(x, "formula")) {
    translate_formula(x)
  } else {
    list(network = as_subject(x), name = "network", variables = list())
  }
  arguments <- list(
    G = G, methods = as.list(methods), seed = seed_or_drawn(seed),
    control = as_control(control), prior = as_prior(prior), options = options, ...
  )
  found <- ask_python("compare", c(subject, arguments), peer_responder())
  structure(found, class = "lpcm_comparison")
}

# The peers are driven by the same R code as from Python, read from the Python side.
peer_responder <- function(caller = parent.frame()) {
  bridge <- new.env(parent = globalenv())
  for (path in ask_python("sources")) sys.source(path, bridge)
  before <- list(search(), get0(".Random.seed", globalenv()), RNGkind())
  do.call(on.exit, list(as.call(c(restore_session, before)), add = TRUE), envir = caller)
  function(request) {
    tryCatch(
      {
        utils::capture.output(reply <- suppressMessages(bridge$respond(unpack(request))))
        pack(reply)
      },
      interrupt = function(condition) NULL
    )
  }
}

# Undo what fitting the peers does to the session: attaching packages and seeding R's generator.
restore_session <- function(attached, seed, kinds) {
  for (name in setdiff(search(), attached)) detach(name, character.only = TRUE, force = TRUE)
  suppressWarnings(do.call(RNGkind, as.list(kinds)))
  global <- globalenv()
  if (is.null(seed)) rm(".Random.seed", envir = global) else global$.Random.seed <- seed
}

#' @export
print.lpcm_comparison <- function(x, ...) print.lpcm(x)

#' @rdname lpcm_compare
#' @export
plot.lpcm_comparison <- function(x, pie = FALSE, ...) {
  if (!length(x$scenes)) refuse("No method has positions to plot. Print the table to see why.")
  local_panels(length(x$scenes))
  for (scene in x$scenes) draw_scene(upgraded(scene), list(pie = pie, labels = FALSE), list(...))
  invisible(x)
}

# An earlier version kept its scenes without their places on the page.
upgraded <- function(scene) {
  if (!is.null(scene$page)) return(scene)
  shapes <- 1 + rep_len(c(scene$second_mode, 0), nrow(scene$positions))
  c(scene, list(page = on_page(scene$positions), shapes = shapes, outlines = rbind(0, c(4, 1 / 8))))
}
