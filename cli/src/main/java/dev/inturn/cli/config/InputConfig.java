package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The kind of input that a run has. */
public sealed interface InputConfig
    permits ListConfig, StreamConfig, TeeConfig, InputConfig.FailedCommands, InputConfig.EachHost {
  /** The jobs are the failed commands of the job log. */
  record FailedCommands() implements InputConfig {}

  /** Each of these hosts runs every job of the list, or else one job without inputs. */
  record EachHost(List<String> hosts, @Nullable ListConfig list) implements InputConfig {
    @Override
    public boolean readsStandardInput() {
      return list != null && list.readsStandardInput();
    }
  }

  /** Reads the options of the kind that the command line asks for. */
  static InputConfig of(CommandLine line, @Nullable RemoteConfig remote) {
    ListConfig list = ListConfig.of(line);
    if (line.has(Option.RETRY_FAILED)) {
      return new FailedCommands();
    } else if (remote != null && remote.eachRunsAll()) {
      return new EachHost(
          remote.logins().stream().map(SshLogin::name).toList(),
          line.has(Option.ONALL) ? list : null);
    }
    OptionValue stream = line.value(Option.PIPE_PART, Option.PIPE);
    return stream == null
        ? list
        : line.has(Option.TEE) ? TeeConfig.of(line) : StreamConfig.of(line, stream, list);
  }

  /** Returns where the jobs' arguments come from, if they come from a list. */
  default @Nullable ListConfig list() {
    return null;
  }

  /** Tells whether inputs or blocks come from standard input. */
  default boolean readsStandardInput() {
    return false;
  }

  /** Tells whether each job gets data on its standard input. */
  default boolean feedsJobs() {
    return false;
  }

  /** Tells whether all jobs read one stream at the same time, so that none can be run again. */
  default boolean sharesStream() {
    return false;
  }

  /** Tells whether a job's first value names a temporary file that must get its block. */
  default boolean hasBlockFiles() {
    return false;
  }
}
