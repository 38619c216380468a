# Run by Rscript, so that they work without rpy2.

# Print a line for each package: its name, then its version or why it does not load.
report_packages <- function(packages) {
  for (package in packages) {
    fields <- tryCatch(
      if (nzchar(system.file(package = package))) {
        c(getNamespaceVersion(loadNamespace(package)), "")
      } else {
        c("", "not installed")
      },
      error = function(condition) c("", gsub("\\s+", " ", conditionMessage(condition)))
    )
    cat("\n", paste(c(package, fields), collapse = "\t"), "\n", sep = "")
  }
}

# `arguments` are the repository, or "default", and then the packages.
install_from <- function(arguments) {
  repos <- if (arguments[1] == "default") getOption("repos") else arguments[1]
  repos[repos == "@CRAN@"] <- "https://cloud.r-project.org"
  library <- .libPaths()[1]
  if (file.access(library, 2) != 0) {
    library <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
    dir.create(library, recursive = TRUE, showWarnings = FALSE)
    .libPaths(c(library, .libPaths()))
  }
  options(warn = 1)
  utils::install.packages(arguments[-1], lib = library, repos = repos)
}
