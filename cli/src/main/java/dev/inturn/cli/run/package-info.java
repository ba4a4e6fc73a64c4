/** One run: jobs fed to the library's ordered output, supervised and accounted for. */
@NullMarked
package dev.inturn.cli.run;

import org.jspecify.annotations.NullMarked;
