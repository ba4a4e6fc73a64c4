/** inturn's jobs on the members of a cluster. Start at {@link dev.inturn.hazelcast.Cluster}. */
@org.jspecify.annotations.NullMarked
@SuppressWarnings("requires-transitive-automatic") // Hazelcast's manifest fixes its module name.
module dev.inturn.hazelcast {
  requires transitive com.hazelcast.core;
  requires transitive dev.inturn;
  requires static org.jspecify;

  exports dev.inturn.hazelcast;

  opens dev.inturn.hazelcast to
      com.hazelcast.core;
}
