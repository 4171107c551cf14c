/** What a trainer tells the evaluator: its steps, predictions, status and warnings. */
@NullMarked
package dev.satstream.trainer.report;

import org.jspecify.annotations.NullMarked;
