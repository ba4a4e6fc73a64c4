/** Inputs: read lazily from arguments, files and standard input, and grouped into jobs. */
@NullMarked
package dev.inturn.cli.input;

import org.jspecify.annotations.NullMarked;
