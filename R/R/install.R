#' Set up the Python side
#'
#' `lpcm_install()` makes a Python environment for pylpcm alone, and compiles pylpcm into it. That
#' takes a few minutes, a C compiler, and for a URL git. Nothing else in this package installs
#' anything. `lpcm_available()` says whether the Python side loads.
#'
#' The environment is the folder `venv` in `tools::R_user_dir("pylpcm")`; delete it to undo the
#' installation. If `RETICULATE_PYTHON` is set, or Python already runs in this session, that Python
#' is used in its place.
#'
#' @param source The folder of a clone of pylpcm, or its git URL, which may end in `@` and a
#'   commit. It must be the version that this R package came from.
#' @param python A Python of version 3.11 or later, with its shared library. By default, the first
#'   such on the path.
#' @return `lpcm_install()` gives the new Python's path, invisibly. `lpcm_available()` gives `TRUE`
#'   or `FALSE`.
#' @examples
#' lpcm_available()
#' \dontrun{
#' lpcm_install("~/pylpcm")
#' }
#' @export
lpcm_install <- function(source = ".", python = NULL) {
  requirement <- pip_requirement(source)
  folder <- own_environment()
  own <- python_in(folder)
  if (!is.null(python) || !is_suitable(own) || !succeeds(own, "-m", "pip", "--version")) {
    python <- find_python(python)
    message("Making a Python environment in ", folder)
    run_step("make the environment", python, "-m", "venv", "--clear", folder)
  }
  message("Installing pylpcm and compiling its sampler; this takes a few minutes.")
  pip <- c("-m", "pip", "--quiet", "--disable-pip-version-check")
  # pip would skip another commit that has the same version number, as if it were installed.
  again <- succeeds(own, pip, "show", "pylpcm") && startsWith(requirement, "git+")
  if (again) {
    run_step("compile pylpcm", own, pip, "install", "--force-reinstall", "--no-deps", requirement)
  }
  run_step("install pylpcm", own, pip, "install", requirement)
  if (nzchar(Sys.getenv("RETICULATE_PYTHON")) || reticulate::py_available()) {
    message("Done. To use it, restart R, with RETICULATE_PYTHON unset.")
  } else {
    python_side()
    message("Done.")
  }
  invisible(own)
}

#' @rdname lpcm_install
#' @export
lpcm_available <- function() {
  tryCatch(!is.null(python_side()), lpcm_setup_error = function(condition) FALSE)
}

pip_requirement <- function(source) {
  if (!is.character(source) || length(source) != 1 || is.na(source)) {
    refuse_setup("source must be one folder or one git URL.")
  }
  source <- sub("^(\\w+@[^:/]+):", "ssh://\\1/", source)
  if (grepl("^[a-z+]+://", source)) return(sub("^(git\\+)?", "git+", source))
  if (!all(file.exists(file.path(source, c("pyproject.toml", "pylpcm"))))) {
    refuse_setup(source, " is not a clone of pylpcm. Give the clone's top folder, or a git URL.")
  }
  normalizePath(source)
}

find_python <- function(given) {
  names <- if (is.null(given)) c("python3", paste0("python3.", 15:11), "python") else given
  for (python in c(Sys.which(path.expand(names)), if (is.null(given)) "/usr/bin/python3")) {
    if (is_suitable(python)) return(python)
  }
  refuse_setup(
    "No Python of version 3.11 or later with a shared library was found. Install one (on Debian, ",
    "python3-dev and python3-venv), and give its path as the argument python."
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
  folders <- strsplit(Sys.getenv("LD_LIBRARY_PATH"), ":", fixed = TRUE)[[1]]
  own <- grep("^(/usr)?/lib(64|/[^/]+-linux-gnu)?/?$", folders, value = TRUE, invert = TRUE)
  env <- if (length(folders)) paste0("LD_LIBRARY_PATH=", shQuote(paste(own, collapse = ":")))
  suppressWarnings(system2(program, shQuote(arguments), output, output, env = as.character(env)))
}

run_step <- function(aim, program, ...) {
  said <- run_python(program, c(...), output = TRUE)
  if (!is.null(attr(said, "status"))) {
    last <- paste(utils::tail(said, 15), collapse = "\n")
    refuse_setup("Could not ", aim, ". Python said:\n", last)
  }
}
