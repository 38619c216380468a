#' Set up the Python side
#'
#' `lpcm_install()` makes a Python environment for pylpcm alone, and installs pylpcm in it. From a
#' wheel that needs no compiler. From a clone or a git URL it takes a few minutes, and except on
#' Windows a C compiler. Nothing else in this package installs anything unasked.
#' `lpcm_available()` says whether the Python side loads.
#'
#' All that it makes is in `tools::R_user_dir("pylpcm")`; delete that to undo the installation. A
#' Python that already runs in this session, or that `RETICULATE_PYTHON` or
#' [reticulate::use_python()] names, is used in its place.
#'
#' @param source A wheel; a folder of wheels, from which this platform's is taken; the folder of a
#'   clone of pylpcm; or its git URL, which may end in `@` and a commit. It must be the version that
#'   this R package came from.
#' @param python A Python of version 3.11 or later, with its shared library; or `"managed"`, for one
#'   that reticulate 1.41 or later fetches. By default, the first such on the path, or else
#'   `"managed"`.
#' @return `lpcm_install()` gives the new Python's path, invisibly. `lpcm_available()` gives `TRUE`
#'   or `FALSE`.
#' @examples
#' lpcm_available()
#' \dontrun{
#' lpcm_install("~/Downloads") # which holds the wheels
#' }
#' @export
lpcm_install <- function(source = ".", python = NULL) {
  requirement <- pip_requirement(source)
  own <- python_in(own_environment())
  is_made <- is.null(python) && is_suitable(own) && succeeds(own, "-m", "pip", "--version")
  if (!is_made) python <- find_python(python)
  slow <- if (!endsWith(requirement, ".whl")) " and compiling its sampler, in a few minutes"
  message("Installing pylpcm", slow, ".")
  if (identical(python, "managed")) return(invisible(install_managed(requirement)))
  if (!is_made) run_step("make the environment", python, "-m", "venv", "--clear", own_environment())
  pip <- c("-m", "pip", "--quiet", "--disable-pip-version-check")
  # pip would skip another build that has the same version number, as if it were installed.
  if (succeeds(own, pip, "show", "pylpcm") && !dir.exists(requirement)) {
    run_step("install pylpcm", own, pip, "install", "--force-reinstall", "--no-deps", requirement)
  }
  run_step("install pylpcm", own, pip, "install", requirement, "plotly")
  unlink(requirement_file())
  start_installed()
  invisible(own)
}

start_installed <- function() {
  if (!Sys.getenv("RETICULATE_PYTHON") %in% c("", "managed") || reticulate::py_available()) {
    return(message("Done. To use it, restart R, with RETICULATE_PYTHON unset."))
  }
  python_side()
  message("Done.")
}

# reticulate makes the environment anew from this record whenever its cache has lost it.
install_managed <- function(requirement) {
  managed_python()
  folder <- dirname(requirement_file())
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  if (endsWith(requirement, ".whl")) { # the user may delete the download
    kept <- file.path(folder, unname(tools::md5sum(requirement)), basename(requirement))
    dir.create(dirname(kept), showWarnings = FALSE)
    file.copy(requirement, kept)
    requirement <- kept
  }
  if (!startsWith(requirement, "git+")) {
    path <- sub("^/", "", normalizePath(requirement, "/"))
    requirement <- paste0("file:///", utils::URLencode(as_utf8(path), repeated = TRUE))
  }
  writeLines(c(paste("pylpcm @", requirement), "plotly"), requirement_file())
  start_installed()
  if (reticulate::py_available()) reticulate::py_exe()
}

#' @rdname lpcm_install
#' @export
lpcm_available <- function() {
  tryCatch(!is.null(python_side()), lpcm_setup_error = function(condition) FALSE)
}

pip_requirement <- function(source) {
  if (!is.character(source) || length(source) != 1 || is.na(source)) {
    refuse_setup("source must be one wheel, one folder or one git URL.")
  }
  source <- sub("^(\\w+@[^:/]+):", "ssh://\\1/", source)
  if (grepl("^[a-z+]+://", source)) return(sub("^(git\\+)?", "git+", source))
  is_clone <- all(file.exists(file.path(source, c("pyproject.toml", "pylpcm"))))
  is_file <- grepl("\\.(whl|tar\\.gz)$", source) && file.exists(source)
  normalizePath(if (is_clone || is_file) source else wheel_in(source))
}

wheel_in <- function(folder, system = Sys.info()[["sysname"]], machine = R.version$arch) {
  wheels <- dir(folder, "^pylpcm-.*\\.whl$", full.names = TRUE)
  if (!length(wheels)) {
    refuse_setup(
      folder, " is not a clone of pylpcm, a wheel or a folder of wheels. Give one of those, or a ",
      "git URL."
    )
  }
  platform <- c(Windows = "win", Darwin = "macosx", Linux = "linux")[system]
  processor <- if (machine == "x86_64") "(x86_64|amd64)" else "(aarch64|arm64)"
  version <- paste0("pylpcm-", utils::packageVersion("pylpcm"), "-")
  suits <- startsWith(basename(wheels), version) &
    grepl(paste0(platform, "[^-]*_", processor, "\\.whl$"), wheels)
  if (!any(suits)) {
    refuse_setup(
      folder, " has no wheel of ", sub("-$", "", version), " for ", system, " on ", machine,
      ". It has ", toString(basename(wheels)), "."
    )
  }
  wheels[suits][1]
}

find_python <- function(given) {
  if (identical(given, "managed")) return(given)
  names <- if (is.null(given)) c("python3", paste0("python3.", 15:11), "python") else given
  for (python in c(Sys.which(path.expand(names)), if (is.null(given)) "/usr/bin/python3")) {
    if (is_suitable(python)) return(python)
  }
  if (is.null(given) && utils::packageVersion("reticulate") >= "1.41") return("managed")
  refuse_setup(
    "No Python of version 3.11 or later with a shared library was found. Install one (on Debian, ",
    "python3-dev and python3-venv), and give its path as the argument python. Or update ",
    "reticulate, which can then supply one."
  )
}

is_suitable <- function(python) {
  test <- paste(
    "import os, sys, sysconfig; v = sysconfig.get_config_var;",
    "shared = v('Py_ENABLE_SHARED') or v('PYTHONFRAMEWORK') or os.name == 'nt'",
    "or os.path.isdir(os.path.join(sys.base_prefix, 'conda-meta'));",
    "sys.exit(sys.version_info < (3, 11) or not shared)"
  )
  file.exists(python) && succeeds(python, "-c", test)
}

succeeds <- function(program, ...) {
  run_python(program, c(...), output = FALSE) == 0
}

# Run Python without the system folders on R's library path, which may hold the wrong libpython.
run_python <- function(program, arguments, output) {
  is_unix <- .Platform$OS.type == "unix" # elsewhere system2() would pass `env` as an argument
  folders <- if (is_unix) strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1]]
  own <- grep("^(/usr)?/lib(64|/[^/]+-linux-gnu)?/?$", folders, value = TRUE, invert = TRUE)
  env <- if (length(folders)) paste0("LD_LIBRARY_PATH=", shQuote(paste(own, collapse = ":")))
  suppressWarnings(system2(program, shQuote(arguments), output, output, env = as.character(env)))
}

run_step <- function(aim, program, ...) {
  said <- run_python(program, c(...), output = TRUE)
  if (!is.null(attr(said, "status"))) {
    explained <- grep("pylpcm cannot be built", said, value = TRUE)
    if (length(explained)) refuse_setup(trimws(explained[1]))
    last <- paste(utils::tail(said, 15), collapse = "\n")
    refuse_setup("Could not ", aim, ". Python said:\n", last)
  }
}
