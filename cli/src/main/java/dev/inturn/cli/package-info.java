/**
 * The inturn command. Arguments, inputs, paths and messages are byte strings throughout: see {@link
 * dev.inturn.cli.text.Bytes}.
 */
@NullMarked
package dev.inturn.cli;

import org.jspecify.annotations.NullMarked;
