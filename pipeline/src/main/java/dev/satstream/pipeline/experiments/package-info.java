/** The paper's experiments, each as a table beside the paper's figures. */
@NullMarked
package dev.satstream.pipeline.experiments;

import org.jspecify.annotations.NullMarked;
