/** The definition of each option, and the parser of the command line. */
@NullMarked
package dev.inturn.cli.options;

import org.jspecify.annotations.NullMarked;
