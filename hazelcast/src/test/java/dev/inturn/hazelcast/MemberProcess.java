package dev.inturn.hazelcast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.hazelcast.config.Config;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.inturn.Job;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A member in a JVM of its own, which ends when its parent does. */
final class MemberProcess implements AutoCloseable {
  static final int ROOM = 4;

  private final Process process;
  private final String address;

  /** Starts a member that has only those of this module's class files whose names match. */
  MemberProcess(String clusterName, List<String> peers, Path directory, Predicate<String> has)
      throws IOException, URISyntaxException {
    Path classes = Files.createTempDirectory(directory, "classes");
    copy(origin(Cluster.class), classes, has);
    copy(origin(MemberProcess.class), classes, has);
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of("-Dhazelcast.logging.type=none", "-cp"));
    command.add(
        String.join(
            File.pathSeparator,
            classes.toString(),
            origin(Job.class).toString(),
            origin(Hazelcast.class).toString()));
    command.addAll(List.of(MemberProcess.class.getName(), clusterName));
    command.addAll(peers);
    Path errors = classes.resolve("stderr");
    process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
    address = requireNonNull(process.inputReader(UTF_8).readLine(), Files.readString(errors));
  }

  private static Path origin(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private static void copy(Path from, Path to, Predicate<String> has) throws IOException {
    String folder = "dev/inturn/hazelcast";
    Files.createDirectories(to.resolve(folder));
    try (Stream<Path> files = Files.list(from.resolve(folder))) {
      for (Path file : files.filter(f -> has.test(f.getFileName().toString())).toList()) {
        Files.copy(file, to.resolve(folder).resolve(file.getFileName()));
      }
    }
  }

  String address() {
    return address;
  }

  long pid() {
    return process.pid();
  }

  /** Sends SIGKILL, as {@code kill -9} does, and returns the exit status. */
  int kill() {
    return process.destroyForcibly().onExit().join().exitValue();
  }

  @Override
  public void close() {
    kill();
  }

  public static void main(String[] args) throws IOException {
    Config config = Loopback.config(args[0], List.of(args).subList(1, args.length));
    config.getExecutorConfig("inturn").setPoolSize(ROOM);
    HazelcastInstance member = Hazelcast.newHazelcastInstance(config);
    System.out.println(Loopback.address(member));
    System.in.readAllBytes();
    Runtime.getRuntime().halt(0);
  }
}
