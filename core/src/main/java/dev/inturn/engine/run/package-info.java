/** Workers, attempts and the order of finishing: what every kind of run has in common. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.run;
