/** Output that goes to files, under {@code --results} and {@code --files}. */
@NullMarked
package dev.inturn.cli.results;

import org.jspecify.annotations.NullMarked;
