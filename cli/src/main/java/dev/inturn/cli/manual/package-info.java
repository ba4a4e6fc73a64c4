/** The help, the man page, the completions and the table of options, from the definitions. */
@NullMarked
package dev.inturn.cli.manual;

import org.jspecify.annotations.NullMarked;
