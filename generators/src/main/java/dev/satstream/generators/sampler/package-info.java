/** Families that are given and not read: a program or a Python function of the user's, or a built-in recipe. */
@NullMarked
package dev.satstream.generators.sampler;

import org.jspecify.annotations.NullMarked;
