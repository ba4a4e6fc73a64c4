/** Print streams, charsets and the capture of the system streams. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.text;
