/** From the command's words and a job's inputs to the arguments of a process. */
@NullMarked
package dev.inturn.cli.template;

import org.jspecify.annotations.NullMarked;
