/** The command line as typed values. Nothing after this package looks at an option again. */
@NullMarked
package dev.inturn.cli.config;

import org.jspecify.annotations.NullMarked;
