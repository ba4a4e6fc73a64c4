/** A picture of a finished run. */
@NullMarked
package dev.inturn.cli.timeline;

import org.jspecify.annotations.NullMarked;
