# Writes data/ from the Python package's files. Run it from R/, with both packages installed.
for (name in c("monks", "karate", "dolphins")) {
  files <- file.path("..", "pylpcm", "datasets", paste0(name, c("_edges.csv", "_vertices.csv")))
  assign(name, pylpcm::lpcm_read(files[1], directed = name == "monks", vertices = files[2]))
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz", version = 2)
}
