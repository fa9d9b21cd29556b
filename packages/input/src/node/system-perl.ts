import { spawn, spawnSync } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inputError } from "@arbalest/diagnostics";
import type { PerlHost, PerlInterpreter } from "../read-options.js";

/**
 * Runs blocks on request. Each message is one line: a verb, then fields of UTF-8 in hexadecimal, each after a space.
 * It reads descriptor 3 and writes 4, so that nothing a block prints can be taken for a message.
 */
const server = String.raw`
package Arbalest::Server;
sub compile { eval "package main; use strict; use warnings; sub {\n#line 1 \"block\"\n$_[0]\n;return ''}" }
use strict;
open(my $in, '<&=', 3) or die; open(my $out, '>&=', 4) or die;
select($out); $| = 1;
my $printed = '';
close(STDOUT); open(STDOUT, '>>', \$printed); select(STDOUT);
sub hex_of {
  my $text = defined $_[0] ? "$_[0]" : '';
  utf8::encode($text) if $text =~ /[^\x00-\xff]/;
  return unpack('H*', $text);
}
sub tell_reader {
  my $verb = shift;
  local $\ = "\n";
  print $out join(' ', $verb, map { hex_of($_) } @_);
}
sub listen_to_reader {
  local $/ = "\n";
  my $line = <$in>;
  exit 0 unless defined $line;
  chomp $line;
  my ($verb, @fields) = split / /, $line, -1;
  return ($verb, map { pack('H*', $_) } @fields);
}
$SIG{__WARN__} = sub { $printed .= $_[0] };
while (1) {
  my ($verb, @fields) = listen_to_reader();
  no strict 'refs';
  if ($verb eq 'define') {
    for my $name (@fields) {
      *{"main::$name"} = sub {
        tell_reader('call', $name, @_);
        my ($kind, @values) = listen_to_reader();
        return $kind eq 'list' ? @values : $values[0];
      };
    }
    next;
  }
  my ($code, %variables) = @fields;
  *{"main::$_"} = \$variables{$_} for keys %variables;
  my $block = compile($code);
  my $text = $block && eval { scalar $block->() };
  tell_reader($@ ? ('failed', $printed, $@) : ('done', $printed, $text));
  $printed = '';
}
`;

/** Starts the system's `perl`. Named pipes join it to us, because they can be read without the event loop. */
export function startSystemPerl(workingDirectory: string): PerlInterpreter {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-perl-"));
  try {
    const paths = [join(folder, "requests"), join(folder, "replies")];
    const made = spawnSync("perl", ["-MPOSIX", "-e", "POSIX::mkfifo($_, 0600) or die $! for @ARGV", ...paths]);
    if (made.status !== 0) {
      throw inputError({
        code: "perl/unavailable",
        message: `cannot start perl: ${made.error?.message ?? made.stderr.toString().trim()}`,
        help: "install Perl and put it on the PATH; on Windows, use WSL",
      });
    }
    const [requests, replies] = paths.map(openPipe);
    // Programs that a block starts write to our standard error, which leaves standard output to the results.
    const child = spawn("perl", ["-e", server], {
      cwd: workingDirectory,
      stdio: ["ignore", 2, 2, requests.read, replies.write],
    });
    child.on("error", () => {}).unref();
    closeSync(requests.read);
    closeSync(replies.write);
    return new SystemPerl(requests.write, replies.read);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Both ends, blocking. Opening either alone would wait for the other, so a third holds the pipe open meanwhile. */
function openPipe(path: string): { read: number; write: number } {
  const holder = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const write = openSync(path, constants.O_WRONLY);
  const read = openSync(path, constants.O_RDONLY);
  closeSync(holder);
  return { read, write };
}

class SystemPerl implements PerlInterpreter {
  private readonly chunk = Buffer.alloc(1 << 16);
  private defined = false;

  constructor(
    private readonly requests: number,
    private readonly replies: number,
  ) {}

  run(code: string, variables: Readonly<Record<string, string>>, host: PerlHost): ReturnType<PerlInterpreter["run"]> {
    if (!this.defined) this.send("define", host.functions);
    this.defined = true;
    this.send("run", [code, ...Object.entries(variables).flat()]);
    for (let message = this.receive(); message; message = this.receive()) {
      const { verb, fields } = message;
      if (verb === "call") {
        const result = host.call(fields[0], fields.slice(1));
        this.send(typeof result === "string" ? "scalar" : "list", [result].flat());
        continue;
      }
      const [printed, text] = fields;
      if (printed !== "") host.print(printed.replace(/\n$/, ""));
      if (verb === "done") return { text };
      const line = Number(/ at block line (\d+)/.exec(text)?.[1] ?? 1);
      return { failure: text.replace(/ at block line \d+(, <\$in> line \d+)?\.?/g, "").trim(), line };
    }
    return { failure: "the interpreter ended in the middle of the block" };
  }

  close(): void {
    closeSync(this.requests);
    closeSync(this.replies);
  }

  private send(verb: string, fields: readonly string[]): void {
    try {
      writeFileSync(
        this.requests,
        `${[verb, ...fields.map((field) => Buffer.from(field).toString("hex"))].join(" ")}\n`,
      );
    } catch (error) {
      // Perl has gone, which the next read will show.
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    }
  }

  /** Perl sends one message and then waits, so a chunk that ends in a newline ends the message. */
  private receive(): { verb: string; fields: string[] } | undefined {
    let line = "";
    for (let complete = false; !complete; ) {
      const count = readSync(this.replies, this.chunk);
      if (count === 0) return undefined;
      line += this.chunk.toString("latin1", 0, count);
      complete = this.chunk[count - 1] === 0x0a;
    }
    const [verb, ...fields] = line.slice(0, -1).split(" ");
    return { verb, fields: fields.map((field) => Buffer.from(field, "hex").toString()) };
  }
}
