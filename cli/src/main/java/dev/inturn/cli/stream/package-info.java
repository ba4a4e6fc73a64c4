/** A stream or a file, cut into blocks that are the jobs' standard input. */
@NullMarked
package dev.inturn.cli.stream;

import org.jspecify.annotations.NullMarked;
