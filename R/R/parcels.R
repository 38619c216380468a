# Values cross to Python as bytes, since some versions of reticulate convert no NumPy or pandas
# object. pylpcm/rpackage/parcels.py describes the form.

pack <- function(x) {
  if (is.null(x)) return(NULL)
  x <- simplified(x)
  kept <- attributes(x)[intersect(names(attributes(x)), c("names", "dim", "dimnames", "levels"))]
  kept$dimnames <- unname(kept$dimnames)
  kept$class <- oldClass(x)
  if (is.data.frame(x) && is.character(attr(x, "row.names"))) kept$row.names <- rownames(x)
  values <- x
  attributes(values) <- NULL
  parcel <- list(type = typeof(x), attributes = lapply(kept, pack))
  if (is.character(x)) parcel$missing <- as.raw(is.na(values))
  parcel$data <- switch(typeof(x),
    list = lapply(values, pack),
    raw = values,
    character = writeBin(as_utf8(values), raw(), useBytes = TRUE),
    logical = , integer = , double = writeBin(values, raw()),
    refuse("pylpcm cannot use a value of type ", typeof(x), ". Give numbers, text or a network.")
  )
  parcel
}

unpack <- function(parcel) {
  if (is.null(parcel)) return(NULL)
  data <- parcel$data
  values <- switch(parcel$type,
    list = lapply(data, unpack),
    raw = data,
    character = {
      text <- readBin(data, "character", length(parcel$missing))
      if (!isTRUE(session$unmarked)) Encoding(text) <- "UTF-8"
      replace(text, as.logical(parcel$missing), NA)
    },
    readBin(data, parcel$type, length(data) / if (parcel$type == "double") 8 else 4)
  )
  attributes(values) <- lapply(parcel$attributes, unpack)
  if (inherits(values, "lpcm_parts")) network_of_parts(values) else values
}

# In the C locale R knows no encoding for text that is in fact UTF-8, and finds it unequal to
# the same text with a mark. So once such text has been sent, what comes back is unmarked too.
as_utf8 <- function(text) {
  keep <- Encoding(text) == "unknown" & validUTF8(text)
  is_c <- Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
  if (is_c && any(grepl("[^\001-\177]", text[keep], useBytes = TRUE))) {
    session$unmarked <- TRUE
  }
  text[!keep] <- enc2utf8(text[!keep])
  Encoding(text) <- "UTF-8"
  text
}

simplified <- function(x) {
  if (inherits(x, "network")) return(parts_of_network(x))
  if (inherits(x, "igraph")) return(parts_of_igraph(x))
  if (inherits(x, "sparseMatrix")) return(cells_of(x))
  if (inherits(x, "Matrix")) return(as.matrix(x))
  if (inherits(x, c("Date", "POSIXt"))) return(as.character(x))
  if (anyNA(levels(x))) return(factor(as.character(x), stats::na.omit(levels(x))))
  if (is.data.frame(x)) x[] <- lapply(x, plain_column)
  x
}

plain_column <- function(values) {
  if (is.null(dim(values)) && !is.list(values)) return(values)
  if (is.list(values) && !is.data.frame(values)) return(vapply(values, toString, ""))
  apply(as.matrix(values), 1, toString)
}
