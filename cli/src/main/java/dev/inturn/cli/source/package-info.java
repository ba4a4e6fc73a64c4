/** The jobs of a command line, made from whichever kind of input it has. */
@NullMarked
package dev.inturn.cli.source;

import org.jspecify.annotations.NullMarked;
