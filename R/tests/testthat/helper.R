needs_python <- function() {
  if (Sys.getenv("PYLPCM_REQUIRE_R") != "1") skip_if_not(lpcm_available(), "no Python side")
}

short <- list(sample.size = 200, burnin = 200, interval = 2, chains = 2)

quick <- function(formula, ..., seed = 1, control = short) {
  needs_python()
  suppressWarnings(
    lpcm(formula, ..., seed = seed, control = control, verbose = FALSE),
    "lpcm_convergence_warning"
  )
}

inferred <- local({
  fit <- NULL
  function() {
    if (is.null(fit)) {
      longer <- utils::modifyList(short, list(sample.size = 1000))
      fit <<- quick(monks ~ euclidean(d = 2, G = 1:10) + rreceiver, control = longer)
    }
    fit
  }
})

# What a script prints in a new R process.
in_new_r <- function(code, env = character()) {
  script <- tempfile(fileext = ".R")
  writeLines(c("library(pylpcm)", deparse(code)), script)
  libraries <- paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = .Platform$path.sep)))
  rscript <- file.path(R.home("bin"), "Rscript")
  suppressWarnings(system2(rscript, script, TRUE, TRUE, env = c(libraries, "R_TESTS=", env)))
}
