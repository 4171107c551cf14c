/** Lists and deletes what a cluster holds. */
@NullMarked
package dev.satstream.pipeline.admin;

import org.jspecify.annotations.NullMarked;
