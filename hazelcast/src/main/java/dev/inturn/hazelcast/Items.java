package dev.inturn.hazelcast;

import java.util.List;

/**
 * The inputs or the results of a batch. Each is serialized as it would be alone, whatever the class
 * of the list: for most lists Hazelcast would use Java's serialization, for the elements too.
 */
record Items(List<?> list) {}
