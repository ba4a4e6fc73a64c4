module outside {
  requires dev.inturn;
}
