# Runs inturn's jobs on this host. Connection.java sends it, and then frames: a letter, a job's id,
# a length and that many bytes.
#
#   To the agent                                      From the agent
#   V  variables for all jobs                         o, e  a job's output and error
#   S  start: has input, count, variables, words      a     so much of its input has been written
#   I  input; C  the end of it                        c     it has closed its input
#   A  so much of the output has been taken           x     its wait status
#   K  a signal that ends it; P  STOP or CONT         f     it could not be started
#                                                     s     it has started
#                                                     h     the agent is alive
use Fcntl;
use POSIX ();

my $WINDOW = 512 << 10;
my @ENDING = qw(HUP INT QUIT TERM USR1 USR2 ALRM XCPU);
my (%jobs, $received, $stopping, $spoke);

$SIG{$_} = sub { $stopping = 1 } for @ENDING;
$SIG{PIPE} = 'IGNORE';
$SIG{CHLD} = sub { };
binmode $_ for STDIN, STDOUT;

sub write_all {
  my ($bytes) = @_;
  while (length $bytes and not $stopping) {
    my $count = syswrite STDOUT, $bytes;
    if ($count) {
      substr $bytes, 0, $count, '';
    } elsif ($!{EAGAIN}) {
      select undef, undef, undef, 0.001;
    } elsif (not $!{EINTR}) {
      $stopping = 1;
    }
  }
  $spoke = time;
}

# Ends the agent, with a reason for the user. Its jobs then run on the other hosts.
sub fail {
  syswrite STDERR, "$_[0]: $!\n";
  $stopping = 1;
}

sub send_frame { write_all(pack 'a N N/a*', @_) }

sub set_variables { /\A([^=]+)=(.*)\z/s and $ENV{$1} = $2 for @_ }

sub start {
  my ($id, $has_input, $count, @words) = @_;
  my @variables = splice @words, 0, $count;
  my ($job, @theirs) = { credit => $WINDOW, input => '' };
  ($has_input ? pipe $theirs[0], $job->{in} : open $theirs[0], '<', '/dev/null')
    and pipe $job->{o}, $theirs[1]
    and pipe $job->{e}, $theirs[2]
    and (not $has_input or fcntl $job->{in}, F_SETFL, O_NONBLOCK)
    and defined($job->{pid} = fork)
    or return send_frame('f', $id, "$!");
  if ($job->{pid} == 0) {
    setpgrp;
    $SIG{$_} = 'DEFAULT' for @ENDING, qw(PIPE CHLD);
    # A job must never get the connection as one of its streams.
    defined POSIX::dup2(fileno $theirs[$_], $_) or POSIX::_exit(126) for 0 .. 2;
    set_variables(@variables);
    exec { $words[0] } @words;
    my $missing = $!{ENOENT};
    syswrite STDERR, "inturn: $words[0]: " . ($missing ? 'command not found' : $!) . "\n";
    POSIX::_exit($missing ? 127 : 126);
  }
  setpgrp $job->{pid}, $job->{pid};
  $jobs{$id} = $job;
  send_frame('s', $id, '');
}

sub obey {
  my ($kind, $id, $bytes) = @_;
  return set_variables(split /\0/, $bytes) if $kind eq 'V';
  return start($id, split /\0/, $bytes, -1) if $kind eq 'S';
  my $job = $jobs{$id} or return;
  $job->{input} .= $bytes if $kind eq 'I' and $job->{in};
  $job->{input_ended} = 1 if $kind eq 'C';
  $job->{credit} += $bytes if $kind eq 'A';
  kill $bytes, -$job->{pid} if $kind eq 'K' or $kind eq 'P';
  if ($kind eq 'K') {
    kill 'CONT', -$job->{pid};
    $job->{ending} = 1;
    $job->{killed} = 1 if $bytes eq 'KILL';
  }
}

sub read_frames {
  my $count = sysread STDIN, $received, 256 << 10, length $received;
  $stopping = 1 unless $count or not defined $count and ($!{EINTR} or $!{EAGAIN});
  while (length $received >= 9) {
    my ($kind, $id, $length) = unpack 'a N N', $received;
    last if length $received < 9 + $length;
    obey($kind, $id, substr(substr($received, 0, 9 + $length, ''), 9));
  }
}

sub move_data {
  my ($id, $job, $readable, $writable) = @_;
  if ($job->{in} and vec $writable, fileno $job->{in}, 1) {
    my $count = syswrite $job->{in}, $job->{input};
    if ($count) {
      substr $job->{input}, 0, $count, '';
      send_frame('a', $id, $count);
    } elsif (not $!{EAGAIN} and not $!{EINTR}) {
      delete $job->{in};
      send_frame('c', $id, '');
    }
  }
  delete $job->{in} if $job->{input_ended} and $job->{input} eq '';
  for my $stream (grep { $job->{$_} } qw(o e)) {
    my $ready = vec $readable, fileno $job->{$stream}, 1;
    my $bytes;
    my $count = $ready ? sysread $job->{$stream}, $bytes, 64 << 10 : undef;
    fail("cannot read a job's output") if $ready and not defined $count and not $!{EINTR};
    if ($count) {
      $job->{credit} -= $count;
      $job->{after_kill} += $count if $job->{killed};
      send_frame($stream, $id, $bytes);
    }
    # After KILL, only a process that has left the group can keep a pipe open.
    my $abandoned = $job->{reaped_after_kill} && (!$ready || $job->{after_kill} > 4 << 20);
    delete $job->{$stream} if $abandoned or defined $count and $count == 0;
  }
}

# A shutdown may reach a job before it reaches the agent. So the end of a job that someone else has
# signalled is told two seconds late; if the agent goes too, the job runs on another host.
sub is_over {
  my ($job) = @_;
  return if ($job->{o} or $job->{e}) and not $job->{killed};
  unless (defined $job->{status}) {
    my $ended = waitpid $job->{pid}, 1;
    fail("cannot get a job's status") if $ended < 0;
    return if $ended <= 0;
    $job->{status} = $?;
    my $signal = $? & 127 || ($? >> 8) - 128;
    $job->{held_until} = time + 2 if grep { $_ == $signal } 1, 2, 3, 9, 15;
  }
  $job->{reaped_after_kill} = $job->{killed};
  return if $job->{o} or $job->{e};
  return $job->{ending} ? $job->{killed} || !kill(0, -$job->{pid}) : time > $job->{held_until};
}

# Backticks would wait for ever for a process.
my $trial = fork // die "cannot start a process: $!\n";
$trial ? waitpid $trial, 0 : POSIX::_exit(0);
my $cores = do {
  # These two are meant for the jobs, but nproc obeys them too.
  delete local @ENV{qw(OMP_NUM_THREADS OMP_THREAD_LIMIT)};
  `nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null`;
};
my $descriptors = POSIX::sysconf(POSIX::_SC_OPEN_MAX());
$descriptors = 1 << 20 unless $descriptors > 0 and $descriptors < 1 << 20;
syswrite STDERR, "inturn-agent started\n";
write_all(sprintf "\ninturn-agent 2 cores %d descriptors %d\n", $cores, $descriptors);

until ($stopping) {
  my ($readable, $writable, $timeout) = ('', '', 1);
  vec($readable, 0, 1) = 1;
  for my $job (values %jobs) {
    vec($readable, fileno $_, 1) = 1 for grep { $_ and ($job->{credit} > 0 or $job->{killed}) } @$job{qw(o e)};
    vec($writable, fileno $job->{in}, 1) = 1 if $job->{in} and length $job->{input};
    # SIGCHLD may come just before the wait, so a job that is about to end is looked at again soon.
    $timeout = 0.005 if $job->{killed} or not $job->{o} || $job->{e};
  }
  my $interrupted = select($readable, $writable, undef, $timeout) < 0;
  fail('cannot wait for the jobs') if $interrupted and not $!{EINTR};
  ($readable, $writable) = ('', '') if $interrupted;
  for my $id (keys %jobs) {
    move_data($id, $jobs{$id}, $readable, $writable) unless $interrupted;
    send_frame('x', $id, delete($jobs{$id})->{status}) if is_over($jobs{$id});
  }
  read_frames() if vec $readable, 0, 1;
  send_frame('h', 0, '') if time - $spoke >= 2;
}

my @groups = map { -$_->{pid} } values %jobs;
kill $_, @groups for qw(TERM CONT);
for (1 .. 100) {
  1 while waitpid(-1, 1) > 0;
  last unless kill 0, @groups;
  select undef, undef, undef, 0.01;
}
kill 'KILL', @groups;
exit;
