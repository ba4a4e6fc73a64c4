/** The command line: its options, their values and the help. */
@NullMarked
package dev.inturn.cli.options;

import org.jspecify.annotations.NullMarked;
