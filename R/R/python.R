# Finding the Python side, and calling it.

# Must equal PROTOCOL in pylpcm/rpackage/service.py.
protocol <- 2L
session <- new.env()

refuse <- function(..., class = "lpcm_input_error") {
  stop(errorCondition(paste0(...), class = unique(c(class, "lpcm_error"))))
}

refuse_setup <- function(...) refuse(..., class = "lpcm_setup_error")

own_environment <- function() file.path(tools::R_user_dir("pylpcm", "data"), "venv")

python_in <- function(folder) {
  file.path(folder, if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python")
}

python_side <- function() {
  if (is.null(session$module)) {
    choose_python()
    session$module <- import_checked()
  }
  session$module
}

# The source that lpcm_install() gave for a Python that reticulate supplies.
requirement_file <- function() file.path(dirname(own_environment()), "requirement")

# Left to itself, reticulate would offer to install a Python, or fetch one unasked.
choose_python <- function() {
  if (reticulate::py_available(initialize = FALSE)) return(invisible())
  chosen <- Sys.getenv("RETICULATE_PYTHON")
  if (chosen == "managed") return(use_managed())
  if (nzchar(chosen) && !file.exists(chosen) && !nzchar(Sys.which(chosen))) {
    refuse_setup("RETICULATE_PYTHON names ", chosen, ", which is not there. Correct or unset it.")
  }
  if (!user_chose_python()) use_installed()
}

use_installed <- function() {
  if (file.exists(requirement_file())) return(use_managed())
  if (!file.exists(python_in(own_environment()))) {
    refuse_setup(
      "The Python side of pylpcm is not installed. Run lpcm_install(source) once, where source ",
      "is a wheel, a folder of wheels, a clone of pylpcm or its git URL. Or name a Python that ",
      "has it, in RETICULATE_PYTHON or reticulate::use_python()."
    )
  }
  reticulate::use_python(python_in(own_environment()), required = TRUE)
}

# reticulate has no function that says whether use_python() or its like has been called.
user_chose_python <- function() {
  state <- get0(".globals", asNamespace("reticulate"))
  length(c(state$required_python_version, state$use_python_versions)) > 0 ||
    any(nzchar(Sys.getenv(c("RETICULATE_PYTHON", "RETICULATE_PYTHON_ENV"))))
}

use_managed <- function() {
  py_require <- managed_python()
  if (file.exists(requirement_file())) {
    py_require(readLines(requirement_file(), encoding = "UTF-8"), python_version = ">=3.11")
  } else if (!any(grepl("pylpcm", py_require()$packages))) {
    refuse_setup(
      "reticulate does not know where to get pylpcm. Run lpcm_install(source, \"managed\") once."
    )
  }
  Sys.setenv(RETICULATE_PYTHON = "managed")
}

managed_python <- function() {
  if (utils::packageVersion("reticulate") < "1.41") {
    refuse_setup("To supply a Python, reticulate must be of version 1.41 or later. Update it.")
  }
  getExportedValue("reticulate", "py_require")
}

import_checked <- function() {
  # In a clone, Python would find the uncompiled sources first.
  folder <- setwd(tempdir())
  on.exit(setwd(folder))
  load <- function(name) {
    tryCatch(reticulate::import(name), error = function(condition) {
      python <- if (reticulate::py_available()) reticulate::py_config()$python else "Python"
      refuse_setup(
        python, " cannot load ", name, ": ", strsplit(conditionMessage(condition), "\n")[[1]][1],
        "\nRun lpcm_install(source), unset RETICULATE_PYTHON if it is set, and restart R. ",
        "Call pylpcm before any other package starts Python."
      )
    })
  }
  theirs <- load("pylpcm")$`__version__`
  module <- load("pylpcm.rpackage")
  check_versions(theirs, module$PROTOCOL)
  module
}

check_versions <- function(version, spoken) {
  ours <- as.character(utils::packageVersion("pylpcm"))
  if (version != ours || spoken != protocol) {
    refuse_setup(
      "The R package is pylpcm ", ours, " (interface ", protocol, "), but its Python side is ",
      version, " (interface ", spoken, "). Install both from the same source: ",
      "lpcm_install(source) does the Python side. Then restart R."
    )
  }
}

# Run a command in Python. With `respond`, Python can call back to fit the peers in this R.
ask_python <- function(command, arguments = list(), respond = NULL) {
  if (length(arguments) && !all(nzchar(names(arguments)))) {
    refuse("An argument has no name. Name each one that this function passes on.")
  }
  side <- python_side()
  send <- function(arguments) unpack(side$answer(command, pack(arguments), respond))
  brief <- arguments
  if (!is.null(brief[["fit"]])) brief$fit <- brief$fit["key"]
  reply <- send(brief)
  if (isTRUE(reply$resend)) reply <- send(arguments)
  # By default R cuts a message at 1,000 characters, and the advice comes last.
  before <- options(warning.length = 8170)
  on.exit(options(before), add = TRUE)
  for (warned in reply$warnings) warning(warningCondition(warned$message, class = warned$class))
  if (!is.null(reply$error)) refuse(reply$error$message, class = reply$error$class)
  if (!is.null(reply$interrupted)) interrupt(reply$interrupted)
  reply$value
}

ask_about <- function(fit, command, ...) ask_python(command, list(fit = stored(fit), ...))

stored <- function(fit) {
  if (!inherits(fit, "lpcm")) refuse("This needs a fit from lpcm(), not a ", class(fit)[1], ".")
  fit$stored
}

# Signal an interrupt and return to the top level, as R itself does on Ctrl-C.
interrupt <- function(note) {
  if (nzchar(note)) message(note)
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
}

# Without a seed one is drawn from R's generator, so that set.seed() decides the result.
seed_or_drawn <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, 1) else whole_as_integer(seed)
}
