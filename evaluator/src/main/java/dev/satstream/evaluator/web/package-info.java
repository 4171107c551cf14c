/** The live page. */
@NullMarked
package dev.satstream.evaluator.web;

import org.jspecify.annotations.NullMarked;
