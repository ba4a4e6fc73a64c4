package dev.inturn.cli.process;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Any Unix, through ProcessBuilder. docs/command.md lists what it cannot promise. */
final class PortablePlatform implements Platform {
  /**
   * ProcessBuilder encodes arguments by the locale. Those that are not ASCII go to sh as escapes,
   * and this decodes them; the dot keeps trailing newlines.
   */
  private static final String DECODE =
      "for _inturn do _inturn=$(printf %b. \"$_inturn\"); set -- \"$@\" \"${_inturn%.}\"; shift;"
          + " done; exec \"$@\"";

  private final Environment environment;

  PortablePlatform(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Child start(List<String> arguments, byte @Nullable [] input) throws IOException {
    String program = arguments.isEmpty() ? "" : arguments.getFirst();
    environment.locate(program);
    ProcessBuilder builder = new ProcessBuilder(asAscii(arguments));
    Map<String, String> variables = builder.environment();
    for (String name : List.copyOf(variables.keySet())) {
      if (name.startsWith(Environment.KEPT)) {
        variables.put(name.substring(Environment.KEPT.length()), variables.remove(name));
      }
    }
    if (input == null) {
      builder.redirectInput(new File("/dev/null"));
    }
    try {
      return new PortableChild(builder.start(), input);
    } catch (IOException e) {
      // The errors that the command causes: ENOENT, E2BIG and EACCES.
      Matcher error =
          Pattern.compile("error(?:=|: )(2|7|13)\\b,? \\(?([^)]*)").matcher(CommandError.reason(e));
      if (error.find()) {
        boolean missing = error.group(1).equals("2");
        throw new CannotRun(
            program, error.group(2), missing ? CannotRun.NOT_FOUND : CannotRun.NOT_EXECUTABLE);
      }
      throw e;
    }
  }

  private List<String> asAscii(List<String> arguments) {
    if (arguments.stream().allMatch(Bytes::isAscii)) {
      return arguments;
    }
    List<String> wrapped = new ArrayList<>(List.of(environment.shell(), "-c", DECODE, "sh"));
    for (String argument : arguments) {
      StringBuilder escaped = new StringBuilder();
      for (int i = 0; i < argument.length(); i++) {
        char c = argument.charAt(i);
        escaped.append(c > 127 ? "\\0" + Integer.toOctalString(c) : c == '\\' ? "\\\\" : c);
      }
      wrapped.add(escaped.toString());
    }
    return wrapped;
  }

  @Override
  public OutputStream output(int descriptor) {
    return new FileOutputStream(descriptor == 1 ? FileDescriptor.out : FileDescriptor.err) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
          super.write(bytes, offset, length);
        } catch (IOException e) {
          throw CommandError.reason(e).equals("Broken pipe") ? new BrokenPipe() : e;
        }
      }
    };
  }

  @Override
  public boolean awaitBrokenPipe() {
    return false;
  }

  @Override
  public long spareDescriptors(long wanted) {
    // Half, because ProcessBuilder has pipes of its own while it starts a process.
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        ? (unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount()) / 2
        : wanted;
  }

  @Override
  public int terminalRows() {
    return USUAL_ROWS;
  }

  @Override
  public void exit(int status) {
    Runtime.getRuntime().halt(status);
  }

  @Override
  public void onSuspend(Consumer<Runnable> handler) {
    // The jobs are in this process's group, so the terminal stops and resumes them by itself.
  }
}
