/** What a job needs before it may start: a slot, permits and room in the weight budget. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.limit;
