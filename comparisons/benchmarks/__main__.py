"""python -m comparisons.benchmarks [PART ...]. Run nothing beside it."""

import argparse

from comparisons.benchmarks import (
    case_control,
    efficiency,
    ergmx,
    families,
    growth,
    kernel,
    large,
    large_accuracy,
    matches,
    misfit,
    models,
    modes,
    reading,
    resources,
    sharing,
    sweeps,
)

PARTS = {
    "sweeps": sweeps.run,
    "kernel": kernel.run,
    "efficiency": efficiency.run,
    "latentnet": resources.beside_latentnet,
    "ergmx": ergmx.run,
    "command": resources.whole_command,
    "threads": resources.two_threads,
    "modes": modes.run,
    "models": models.run,
    "families": families.run,
    "misfit": misfit.run,
    "reading": reading.run,
    "jane": large.beside_jane,
    "sizes": large.sizes,
    "growth": growth.run,
    "simulation": growth.simulation,
    "matches": matches.run,
    "designs": large.designs,
    "sharing": sharing.run,
    "approximation": large_accuracy.beside_exact,
    "links": large_accuracy.held_out_links,
    "case-control": case_control.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--jobs", type=int, default=1, help="fits to run at once in the long parts")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    for part in arguments.parts or PARTS:
        print(f"== {part}", flush=True)
        PARTS[part](arguments.jobs)


if __name__ == "__main__":
    main()
