/** Models and checkpoints as safetensors files. */
@NullMarked
package dev.satstream.model.file;

import org.jspecify.annotations.NullMarked;
