/** Answers formulas, over HTTP and from a topic, with the model of a run that may still be training. */
