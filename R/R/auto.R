#' Choose a model for a network, and fit it
#'
#' From the network and any terms that you want controlled for, this chooses the family, activity
#' effects and reciprocity, and infers both the dimension d and the number of clusters G. It says
#' why, and prints the call of [lpcm()] that gives the same fit. Beyond 2,000 actors it fixes d.
#'
#' @param data The network, as anything that [lpcm_network()] takes.
#' @param terms A formula with no left side, such as `~ nodematch("office")`. A latent term,
#'   activity effects or `mutual` here replace that choice.
#' @param response As for [lpcm()]. By default the edge attribute `"weight"`, if its values vary.
#' @param family By default it is chosen from the response's values.
#' @param verbose `FALSE` prints nothing. Otherwise as for [lpcm()].
#' @param fam.par,prior,control,seed,checkpoint,... As for [lpcm()].
#' @return A fit, as from [lpcm()]. Its `call` is the one that was printed.
#' @examplesIf lpcm_available()
#' fit <- lpcm_auto(monks, control = list(mcse = 0.05), seed = 1)
#' fit$call
#' @export
lpcm_auto <- function(data, terms = NULL, ..., response = NULL, family = NULL, fam.par = NULL,
                      prior = NULL, control = list(), seed = NULL, verbose = NULL,
                      checkpoint = NULL) {
  check_auto_arguments(data, terms, ...)
  if (!isTRUE(file.size(as.character(checkpoint)) > 0)) seed <- seed_or_drawn(seed)
  settings <- list(response = response, family = family, fam.par = fam.par)
  # The fit repeats any warning about the network.
  choices <- suppressWarnings(ask_python("choose", c(settings, list(
    network = as_subject(data), terms = as.list(term_names(terms[[2]])), prior = as_prior(prior),
    control = as_control(control)
  ))))
  chosen <- choices$settings
  if (choices$adapts) prior <- lpcm_adaptive_prior()

  typed <- as.list(match.call())[-1]
  scope <- new.env(parent = if (is.null(terms)) parent.frame() else environment(terms))
  left <- if (is.name(typed[["data"]])) typed[["data"]]
  if (!is.null(left)) assign(as.character(left), data, scope)
  formula <- eval(as.call(c(quote(`~`), left, joined_terms(choices$terms, terms[[2]]))), scope)
  stated <- c(chosen, if (choices$adapts) list(prior = quote(lpcm_adaptive_prior())))
  stated$seed <- if (!is.null(seed)) as.numeric(seed)
  call <- repeating_call(formula, typed, stated)
  if (!isFALSE(verbose)) message(choices$explanation, "\n", one_line(call))

  settings[names(chosen)] <- chosen
  fit <- lpcm(
    formula, if (is.null(left)) data, settings$response, settings$family, settings$fam.par,
    prior = prior, control = control, seed = seed, verbose = verbose, checkpoint = checkpoint, ...
  )
  fit$call <- call
  fit
}

check_auto_arguments <- function(data, terms, ...) {
  example <- "as in lpcm_auto(net, ~ nodematch(\"office\"))."
  if (inherits(data, "formula")) {
    refuse("Give the network first and then any terms, ", example, " A whole formula needs lpcm().")
  }
  if (!is.null(terms) && (!inherits(terms, "formula") || length(terms) != 2)) {
    refuse("terms must be a formula without quotes or a left side, ", example)
  }
  if (sum(nzchar(...names())) < ...length()) refuse("Name each argument after terms.")
  unknown <- setdiff(...names(), setdiff(names(formals(lpcm)), "formula"))
  if (length(unknown)) refuse("There is no argument '", unknown[1], "'. See ?lpcm_auto.")
}

term_names <- function(term) {
  if (!is.call(term)) return(if (is.name(term)) as.character(term))
  head <- utils::tail(as.character(term[[1]]), 1) # without any package::
  if (head %in% c("+", "-", "(")) unlist(lapply(as.list(term)[-1], term_names)) else head
}

# Put the chosen terms before the user's own, with no brackets between them.
joined_terms <- function(chosen, own) {
  if (!nzchar(chosen)) return(own)
  if (is.null(own)) return(str2lang(chosen))
  if (!is.call(own) || !one_line(own[[1]]) %in% c("+", "-")) {
    return(call("+", str2lang(chosen), own))
  }
  first <- joined_terms(chosen, if (length(own) == 3) own[[2]])
  as.call(list(own[[1]], first, own[[length(own)]]))
}

# The arguments stay as the user `typed` them, but for those that are `stated` anew.
repeating_call <- function(formula, typed, stated) {
  dropped <- c("terms", "verbose", if (length(formula) == 3) "data", names(stated))
  kept <- typed[!names(typed) %in% dropped]
  # do.call() passes whole objects, which would fill the screen.
  is_bulky <- vapply(kept, function(x) !is.language(x) && length(deparse(x, nlines = 4)) > 3, TRUE)
  kept[is_bulky] <- lapply(sprintf("your.%s", names(kept)[is_bulky]), as.name)
  attributes(formula) <- NULL
  as.call(c(quote(lpcm), formula, kept, stated))
}
