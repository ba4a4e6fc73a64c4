/** Starting, reading and stopping processes. */
@NullMarked
package dev.inturn.cli.process;

import org.jspecify.annotations.NullMarked;
