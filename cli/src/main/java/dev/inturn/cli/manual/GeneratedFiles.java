package dev.inturn.cli.manual;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionGroup;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Resources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Writes the man page, the completions and the table of options. The build runs it. */
public final class GeneratedFiles {
  private GeneratedFiles() {}

  /** Takes the build's directory. The table is kept in docs too, and a test compares the two. */
  public static void main(String[] args) throws IOException {
    Path share = Path.of(args[0], "share");
    write(share.resolve("man/man1/inturn.1"), manPage());
    write(Path.of(args[0], "options.md"), table());
    write(share.resolve("bash-completion/completions/inturn"), Completions.bash());
    write(share.resolve("zsh/site-functions/_inturn"), Completions.zsh());
    write(share.resolve("fish/vendor_completions.d/inturn.fish"), Completions.fish());
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(requireNonNull(file.getParent()));
    Files.write(file, Bytes.toArray(text));
  }

  private static String manPage() {
    StringBuilder options = new StringBuilder();
    for (OptionGroup group : OptionGroup.values()) {
      options.append(".SS ").append(group.title).append('\n');
      for (Option option : group.options()) {
        String names =
            "`" + String.join("`, `", option.definition.spellings) + "`" + Help.valueOf(option);
        options
            .append(".TP\n")
            .append(roff(names))
            .append('\n')
            .append(roff(Help.details(option)))
            .append('\n');
      }
    }
    return Resources.text(Help.class, "inturn.1").replace("@OPTIONS@\n", options);
  }

  private static String roff(String text) {
    String escaped =
        text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq").replace("~", "\\(ti");
    return "\\&" + escaped.replaceAll("`([^`]*)`", "\\\\fB$1\\\\fR");
  }

  private static String table() {
    StringBuilder options = new StringBuilder();
    for (OptionGroup group : OptionGroup.values()) {
      options.append("\n## ").append(group.title).append("\n\n| Option | Effect |\n|---|---|\n");
      for (Option option : group.options()) {
        List<String> names = new ArrayList<>(option.definition.spellings);
        names.set(0, option + Help.valueOf(option));
        options.append("| `").append(String.join("`, `", names)).append("` | ");
        options.append(Help.details(option).replace("|", "\\|")).append(" |\n");
      }
    }
    return Resources.text(Help.class, "options.md").replace("@OPTIONS@\n", options);
  }
}
