/** What a run shows on standard error while it lasts. */
@NullMarked
package dev.inturn.cli.progress;

import org.jspecify.annotations.NullMarked;
