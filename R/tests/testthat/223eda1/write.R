# Writes fit.rds, reported.txt and interface.txt. It must be run in this folder, with release
# 223eda1 installed on both the R side and the Python side. The files stand for what users have
# kept, so never write them again to make a test pass.
library(pylpcm)

control <- list(sample.size = 40, burnin = 200, interval = 2, chains = 2, kernel = "portable")
fit <- suppressWarnings(
  lpcm(monks ~ euclidean(d = 2, G = 1:6) + rreceiver, control = control, seed = 1),
  "lpcm_convergence_warning"
)
saveRDS(fit, "fit.rds")

reported <- list(
  probability = posterior_G(fit)$probability, coefficients = coef(fit),
  draws = lpcm_draws(fit)[c("lpY", "G", "receiver.var")], predictions = predict(fit)[1, ]
)
dput(reported, "reported.txt", control = c("niceNames", "showAttributes", "digits17"))

# A function is listed with its arguments, and `= .` marks one that has a default.
usage <- function(name) {
  arguments <- formals(get(name, asNamespace("pylpcm")))
  defaults <- ifelse(as.character(arguments) == "", "", " = .")
  paste0(name, "(", paste0(names(arguments), defaults, collapse = ", "), ")")
}
methods <- getNamespaceInfo("pylpcm", "S3methods")
writeLines(c(
  paste("export", vapply(sort(getNamespaceExports("pylpcm")), usage, "")),
  paste("method", vapply(paste(methods[, 1], methods[, 2], sep = "."), usage, "")),
  paste("data", utils::data(package = "pylpcm")$results[, "Item"]),
  paste("fit", setdiff(names(fit), c("stored", "text")))
), "interface.txt")
