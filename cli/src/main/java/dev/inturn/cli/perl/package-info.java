/** The Perl process that evaluates {@code {= =}}. */
@NullMarked
package dev.inturn.cli.perl;

import org.jspecify.annotations.NullMarked;
