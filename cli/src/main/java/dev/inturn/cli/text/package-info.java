/** Byte strings, and how they are shown to people and shells. */
@NullMarked
package dev.inturn.cli.text;

import org.jspecify.annotations.NullMarked;
