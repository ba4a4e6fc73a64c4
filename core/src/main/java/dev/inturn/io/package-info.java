/**
 * Ordered output: {@link dev.inturn.io.OutputGroup} for jobs that print, and {@link
 * dev.inturn.io.OrderedBytes} for jobs that each fill a part of one stream.
 */
package dev.inturn.io;
