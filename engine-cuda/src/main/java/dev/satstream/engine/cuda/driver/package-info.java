/** NVIDIA's driver and its runtime compiler, NVRTC: finding a GPU, compiling for it, its memory, and launches. */
@NullMarked
package dev.satstream.engine.cuda.driver;

import org.jspecify.annotations.NullMarked;
