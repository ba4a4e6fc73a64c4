/** The job log, and resuming from it. */
@NullMarked
package dev.inturn.cli.joblog;

import org.jspecify.annotations.NullMarked;
