/** Time, threads, waiting and argument checks. Nothing here knows of runs. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.base;
