/** Reading and writing DIMACS, certificates and small text files. */
@NullMarked
package dev.satstream.core.io;

import org.jspecify.annotations.NullMarked;
