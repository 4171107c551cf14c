/** The four metrics and the baselines that stand beside them. */
@NullMarked
package dev.satstream.core.score;

import org.jspecify.annotations.NullMarked;
