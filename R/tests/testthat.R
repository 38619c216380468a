library(testthat)
library(pylpcm)

test_check("pylpcm")
