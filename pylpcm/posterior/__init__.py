"""From raw draws to estimates: alignment, relabelling and averages."""

from pylpcm.posterior.sample import Sample, SampleGivenG

__all__ = ["Sample", "SampleGivenG"]
