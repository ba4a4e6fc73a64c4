/** Runs jobs on the members of a Hazelcast cluster. See {@link dev.inturn.hazelcast.Cluster}. */
@NullMarked
package dev.inturn.hazelcast;

import org.jspecify.annotations.NullMarked;
