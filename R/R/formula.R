# From an R formula to the text that Python parses, with the values that its names stand for.
# An argument that R evaluates becomes a name in backticks, so coefficients keep ergm's names.

translate_formula <- function(formula, data = NULL) {
  if (!inherits(formula, "formula")) {
    refuse("formula must be a formula without quotes, such as net ~ euclidean(d = 2, G = 1:10).")
  }
  scope <- environment(formula)
  if (is.null(scope)) scope <- globalenv()
  is_variables <- is.environment(data) || (is.list(data) && !is.object(data))
  if (is_variables) scope <- list2env(as.list(data), parent = scope)
  left <- if (length(formula) == 3) formula[[2]]
  network <- formula_network(left, scope, if (!is_variables) data)
  context <- list2env(list(scope = scope, given = network, variables = list()))
  context$network <- as_subject(network)
  name <- if (is.null(left)) "network" else label(left)
  text <- paste(quoted_name(name), "~", terms_text(formula[[length(formula)]], context))
  list(
    formula = text, shown = one_line(formula), name = name,
    network = context$network, variables = context$variables
  )
}

formula_network <- function(left, scope, given) {
  if (is.null(given)) {
    if (is.null(left)) refuse("Name the network left of ~, as in net ~ euclidean(d = 2).")
    return(evaluated(left, scope))
  }
  named <- tryCatch(eval(left, scope), error = function(condition) NULL)
  if (!is.null(named) && !is.function(named) && !identical(named, given)) {
    refuse(
      "Both the formula and data give a network. Leave data out. The actors' attributes go in ",
      "lpcm_network(x, vertices = ), and the ties' values in response = ."
    )
  }
  given
}

terms_text <- function(term, context) {
  if (!is.call(term)) return(one_line(term))
  head <- as.character(term[[1]])
  head <- head[length(head)] # without any package::
  parts <- as.list(term)[-1]
  if (head %in% c("+", "-", ":", "*", "/", "^", "(")) {
    texts <- vapply(parts, terms_text, "", context)
    if (head == "(") return(paste0("(", texts, ")"))
    return(if (length(texts) == 1) paste0(head, texts) else paste(texts[1], head, texts[2]))
  }
  if (!head %in% known_terms()) return(paste0(quoted_name(head), "()")) # which Python refuses
  parts <- parts[!vapply(parts, function(part) identical(one_line(part), ""), TRUE)]
  texts <- vapply(seq_along(parts), function(k) {
    is_offset <- head == "offset" && k == 1 && !identical(names(parts)[k], "coef")
    (if (is_offset) offset_text else argument_text)(parts[[k]], context)
  }, "")
  named <- nzchar(names(parts))
  texts[named] <- paste(vapply(names(parts)[named], quoted_name, ""), "=", texts[named])
  paste0(head, "(", paste(texts, collapse = ", "), ")")
}

# An offset holds another term, or else a matrix or a network.
offset_text <- function(argument, context) {
  is_term <- if (is.call(argument)) {
    one_line(argument[[1]]) %in% known_terms()
  } else {
    one_line(argument) %in% known_terms() && !is.matrix(get0(one_line(argument), context$scope))
  }
  if (is_term) terms_text(argument, context) else argument_text(argument, context)
}

known_terms <- function() {
  if (is.null(session$terms)) session$terms <- ask_python("terms")
  session$terms
}

argument_text <- function(argument, context) {
  if (is.call(argument) && identical(argument[[1]], quote(`~`))) {
    return(attribute_text(argument, context$scope, context))
  }
  if (is_literal(argument)) {
    remember_network_attribute(argument, context)
    return(one_line(argument))
  }
  value <- evaluated(argument, context$scope)
  if (inherits(value, "formula")) return(attribute_text(value, environment(value), context))
  if (is.function(value)) {
    value <- evaluated(as.call(list(argument, quote(.))), with_dot(context$scope, context))
  }
  remember_network_attribute(value, context)
  # G = 1:k asks for G to be inferred, even if k is 1.
  if (is.call(argument) && identical(argument[[1]], quote(`:`))) class(value) <- "lpcm_several"
  bound(argument, value, context)
}

# Whether `x` is a constant that Python's parser reads as R does, so R need not evaluate it.
is_literal <- function(x) {
  if (is.character(x)) return(all(grepl("^[] -[^-~]*$", x, useBytes = TRUE))) # no escapes
  if (is.name(x)) return(as.character(x) %in% c("LARGEST", "SMALLEST"))
  if (!is.call(x)) return(mode(x) %in% c("NULL", "numeric", "logical") && all(!is.na(x)))
  is.null(names(x)) && one_line(x[[1]]) %in% c("c", ":", "-", "/", "(") &&
    all(vapply(as.list(x)[-1], is_literal, TRUE))
}

# As in ergm, each side of ~ is evaluated among the actors' attributes.
attribute_text <- function(formula, scope, context) {
  if (is.null(context$actors)) {
    actors <- suppressWarnings(ask_python("actors", list(x = context$network)))
    context$actors <- c(as.list(actors), list(vertex.names = rownames(actors)))
  }
  sides <- vapply(as.list(formula)[-1], function(side) {
    if (is.name(side) && as.character(side) %in% c(".", names(context$actors))) {
      return(quoted_name(label(side)))
    }
    value <- evaluated(side, list2env(context$actors, parent = with_dot(scope, context)))
    if (anyNA(levels(value))) value <- with_missing_level(value)
    bound(side, if (is.matrix(value) && ncol(value) == 1) as.vector(value) else value, context)
  }, "")
  paste(c(if (length(sides) == 1) "", sides), collapse = " ~ ")
}

# Name the level that addNA() makes, apart from any real level called NA.
with_missing_level <- function(x) {
  known <- levels(x)
  name <- "NA"
  while (name %in% known) name <- paste0("<", name, ">")
  structure(x, levels = replace(known, is.na(known), name))
}

with_dot <- function(scope, context) list2env(list(. = context$given), parent = scope)

# edgecov("name") means a matrix that is attached to the network.
remember_network_attribute <- function(name, context) {
  if (is.character(name) && length(name) == 1 && inherits(context$network, "network")) {
    value <- network::get.network.attribute(context$network, name)
    if (is.matrix(value) || inherits(value, "network")) context$variables[[name]] <- value
  }
}

bound <- function(expression, value, context) {
  name <- label(expression)
  context$variables[name] <- list(value)
  quoted_name(name)
}

evaluated <- function(expression, scope) {
  tryCatch(eval(expression, scope), error = function(condition) {
    refuse(
      "Cannot evaluate ", one_line(expression), " in the formula: ", conditionMessage(condition),
      class = c("lpcm_formula_error", "lpcm_input_error")
    )
  })
}

one_line <- function(expression) paste(trimws(deparse(expression, 500)), collapse = " ")

label <- function(expression) {
  text <- if (is.name(expression)) as.character(expression) else one_line(expression)
  as_utf8(gsub("`", "", text))
}

quoted_name <- function(name) {
  is_plain <- grepl("^[A-Za-z.][A-Za-z0-9._]*$", name) && !name %in% c("True", "False", "None")
  if (is_plain && make.names(name) == name) name else paste0("`", name, "`")
}
