# Evaluates the expressions of {= =}. Perl.java is the other side.

# This comes first, so that an expression sees none of the variables below.
sub inturn::compile { eval "package main; sub { $_[0]\n}" }

# What an expression reads or prints must not mix with the messages.
open my $requests, '<&', \*STDIN or die;
open my $replies, '>&', \*STDOUT or die;
binmode $_ for $requests, $replies;
open STDIN, '<', '/dev/null';
open STDOUT, '>&', \*STDERR;
$| = 1;

my ($sequence, $slot, $total, $skips, @expressions);
our @arg;
our $job = bless {};
$Global::JobQueue = $job;
$Global::max_jobs_running = shift;

sub seq { $sequence }
sub slot { $slot }
sub total_jobs { $total }
sub skip { $skips = 1 }
sub uq { }
sub pQ { quotemeta $_[0] }
sub Q {
  my $text = $_[0];
  return $text if $text =~ m{\A[-+./_a-zA-Z0-9]+\z};
  return "''" if $text eq '';
  return join '', map { /'/ ? qq("$_") : "'$_'" } $text =~ /'+|[^']+/g;
}
sub inturn::now { require POSIX; POSIX::strftime($_[0], localtime) }
sub yyyy_mm_dd_hh_mm_ss { inturn::now('%Y-%m-%dT%H:%M:%S') }
sub yyyy_mm_dd_hh_mm { inturn::now('%Y-%m-%dT%H:%M') }
sub yyyy_mm_dd { inturn::now('%Y-%m-%d') }
sub hh_mm_ss { inturn::now('%H:%M:%S') }
sub hh_mm { inturn::now('%H:%M') }
sub yyyymmddhhmmss { inturn::now('%Y%m%d%H%M%S') }
sub yyyymmddhhmm { inturn::now('%Y%m%d%H%M') }
sub yyyymmdd { inturn::now('%Y%m%d') }
sub hhmmss { inturn::now('%H%M%S') }
sub hhmm { inturn::now('%H%M') }
sub dirname { require File::Basename; File::Basename::dirname(@_) }
sub basename { require File::Basename; File::Basename::basename(@_) }

sub inturn::field {
  local $/ = "\0";
  my $field = <$requests>;
  defined $field or exit;
  chomp $field;
  return $field;
}

sub inturn::reply {
  my $message = join '', map { my $bytes = $_; utf8::downgrade($bytes, 1) or utf8::encode($bytes); "$bytes\0" } @_;
  while (length $message) {
    my $written = syswrite $replies, $message or exit;
    substr($message, 0, $written) = '';
  }
}

while (1) {
  my ($which, $value, @rest) = map { inturn::field() } 1 .. inturn::field();
  my $done;
  $skips = 0;
  if ($which eq 'define') {
    push @expressions, $done = inturn::compile($value);
    $value = '';
  } else {
    ($sequence, $slot, $total, @arg) = (splice(@rest, 0, 3), undef, @rest);
    local $_ = $value;
    $done = eval { $expressions[$which]->(); 1 };
    $value = $_ // '';
    ($done, $@) = (0, 'the result holds a NUL byte') if $done and $value =~ /\0/;
  }
  inturn::reply($done ? ($skips ? 'skip' : 'ok', $value) : ('error', "$@" =~ s/\0//gr));
}
