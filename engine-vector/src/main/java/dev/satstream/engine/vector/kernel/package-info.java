/**
 * Matrix kernels on the JDK's Vector API. Call {@link dev.satstream.engine.vector.kernel.VectorSupport#problem} before anything else.
 *
 * <p>Two rules shape this code. A vector never crosses a method call, since it is boxed if the call is not inlined; so
 * each kernel is written out in full. And every sum has an order of its own, so that the interpreter and the
 * optimizing compiler give the same bits: nothing uses {@code reduceLanes} or the lanewise {@code EXP}.
 *
 * <p>The loops are bound by their count of instructions. Indices go through {@code Matrix.INDEX_MASK}, and no vector is
 * assigned under a condition, which Java 17 would box.
 */
@NullMarked
package dev.satstream.engine.vector.kernel;

import org.jspecify.annotations.NullMarked;
