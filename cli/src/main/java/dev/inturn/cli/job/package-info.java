/** One job's facts, and who hears of them. */
@NullMarked
package dev.inturn.cli.job;

import org.jspecify.annotations.NullMarked;
