/** Concurrent jobs whose results arrive in input order. Start at {@link dev.inturn.Jobs}. */
@org.jspecify.annotations.NullMarked
module dev.inturn {
  requires static com.google.errorprone.annotations;
  requires static jdk.jfr;
  requires static org.jspecify;

  exports dev.inturn;
  exports dev.inturn.io;
}
