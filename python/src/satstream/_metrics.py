"""Generated from Java's Metric by ReferenceTest; do not edit."""

METRICS = (
    "accuracy",
    "csr",
    "violated_fraction",
    "solved",
    "core_accuracy",
    "core_auc",
)
BASELINES = (
    "random",
    "majority",
    "search",
    "every_variable",
    "occurrence",
)
