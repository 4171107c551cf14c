package dev.satstream.producer.generate;

/** How many literals of a clause the planted assignment makes true. */
public enum SlackPreset {
    /** As in the benchmark: the paper's choice. */
    TARGET,
    /** Every satisfied sign pattern is equally likely, so the commoner sign of a variable hints at its value. */
    PLAIN,
    /** A pattern with t true literals has weight q^t, with q such that signs hint at nothing (Jia, Moore and Strain). */
    QUIET
}
