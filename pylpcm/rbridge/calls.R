# Answer one request from Python.

# `request$code` is the text of a function. Its arguments arrive as objects.
respond <- function(request) {
  warnings <- character()
  keep <- function(condition) {
    warnings <<- union(warnings, trimws(conditionMessage(condition)))
    tryInvokeRestart("muffleWarning")
  }
  reply <- tryCatch(
    withCallingHandlers(list(value = flatten(answer(request))), warning = keep),
    error = function(condition) list(error = describe_error(condition))
  )
  flatten(c(reply, list(warnings = as.list(warnings))))
}

answer <- function(request) {
  action <- eval(str2expression(request$code), new.env(parent = environment(respond)))
  if (!is.function(action)) stop("The code must be an R function, such as function(x) x + 1.")
  arguments <- lapply(request$arguments, inflate)
  if (!is.null(request$seed)) {
    set.seed(request$seed, "Mersenne-Twister", "Inversion", "Rejection")
  }
  do.call(action, arguments)
}

describe_error <- function(condition) {
  text <- trimws(conditionMessage(condition))
  call <- conditionCall(condition)
  name <- if (is.call(call) && is.name(call[[1]])) as.character(call[[1]]) else ""
  # Neither syntax such as `if` nor a function of the bridge tells the user anything.
  helps <- make.names(name) == name && !name %in% ls(environment(respond))
  if (helps) paste0("R error in ", name, "(): ", text) else paste("R error:", text)
}

inflate <- function(value) {
  if (inherits(value, "pylpcm_network")) return(network_from_parts(value))
  if (is.list(value)) value[] <- lapply(value, inflate)
  value
}

# Reduce a value to the vectors and lists that can cross to Python.
flatten <- function(value) {
  if (inherits(value, "network")) value <- network_parts(value)
  if (inherits(value, c("Date", "POSIXt", "numeric_version"))) value <- as.character(value)
  if (is.list(value)) {
    flat <- lapply(unclass(value), flatten)
    if (inherits(value, "pylpcm_network")) class(flat) <- "pylpcm_network"
    return(flat)
  }
  if (!typeof(value) %in% c("NULL", "logical", "integer", "double", "character")) {
    stop("An R value of type ", typeof(value), " cannot cross to Python.", call. = FALSE)
  }
  if (is.character(value)) value[] <- iconv(enc2utf8(value), "UTF-8", "UTF-8", sub = "byte")
  if (is.factor(value)) value else unclass(value)
}

# Load a package, and give the versions that its results depend on.
attach_package <- function(package) {
  suppressPackageStartupMessages(library(package, character.only = TRUE))
  used <- intersect(c(package, "ergm", "network"), c(package, names(getNamespaceImports(package))))
  versions <- lapply(used, function(name) unname(getNamespaceVersion(name)))
  c(stats::setNames(versions, used), list(R = as.character(getRversion())))
}
