package dev.inturn.cli.template;

/** The part of a path that a placeholder asks for. */
enum PathPart {
  // Longer suffixes come first: the first that fits is meant.
  STEM("/."),
  DIRECTORY("//"),
  NAME("/"),
  WITHOUT_EXTENSION("."),
  WHOLE("");

  final String suffix;

  PathPart(String suffix) {
    this.suffix = suffix;
  }

  String of(String path) {
    int slash = path.lastIndexOf('/');
    int dot = path.lastIndexOf('.');
    int extension = dot > slash ? dot : path.length();
    return switch (this) {
      case WHOLE -> path;
      case WITHOUT_EXTENSION -> path.substring(0, extension);
      case NAME -> path.substring(slash + 1);
      case STEM -> path.substring(slash + 1, extension);
      case DIRECTORY -> directory(path);
    };
  }

  /** Does what dirname(1) does. */
  private static String directory(String path) {
    int slash = path.lastIndexOf('/', beforeSlashes(path, path.length()) - 1);
    int end = beforeSlashes(path, slash + 1);
    return end > 0 ? path.substring(0, end) : path.startsWith("/") ? "/" : ".";
  }

  private static int beforeSlashes(String path, int from) {
    int end = from;
    while (end > 0 && path.charAt(end - 1) == '/') {
      end--;
    }
    return end;
  }
}
