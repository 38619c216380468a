"""The approximate likelihood: when it applies, how fine it is, and how far it errs."""
