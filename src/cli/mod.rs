//! Arguments, environment and printing: one file a command, and `report` for all that they say.

mod adopt;
mod build;
mod diff;
mod github;
mod hook;
mod human;
mod init;
mod manual;
mod new;
mod preview;
mod progress;
mod report;
mod secure;
mod validate;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use atomgen::{Error, Options, Timestamp};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use report::{Format, Outcome, Reporter};

/// Atom feeds for Markdown blogs: always valid, with ids that never change.
#[derive(Parser)]
#[command(
    name = "atomgen",
    version,
    after_help = "\
Examples:
  atomgen init              Set up the blog in this folder
  atomgen build             Write its feed
  atomgen -C blog preview   See the feed of the blog in blog/ as a reader would

Exit status: 0 if all is well; 1 for a problem in the content or configuration, a stale output
or a finding; 2 for misuse or an I/O failure."
)]
struct Cli {
    /// Work as if started in this folder
    #[arg(
        short = 'C',
        value_name = "DIR",
        global = true,
        default_value = ".",
        hide_default_value = true
    )]
    folder: PathBuf,

    /// How to print results and findings
    #[arg(long, value_enum, global = true, default_value_t = Format::Human)]
    format: Format,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Arguments),
    Init(init::Arguments),
    New(new::Arguments),
    Preview(preview::Arguments),
    Adopt(adopt::Arguments),
    Diff(diff::Arguments),
    Validate(validate::Arguments),
    Hook(hook::Arguments),
    Verify(secure::Verify),
    Decrypt(secure::Decrypt),
    Completions(manual::Completions),
    Man(manual::Man),
}

pub(crate) fn run() -> ExitCode {
    // Any other message about an argument would quote it.
    if std::env::args_os().any(|argument| argument.to_string_lossy().contains("PRIVATE KEY-----")) {
        Cli::command()
            .error(
                ErrorKind::InvalidValue,
                "an argument is a private key; give the path of its file",
            )
            .exit();
    }
    let Cli {
        folder,
        format,
        command,
    } = Cli::parse();
    let outcome = match command {
        Command::Build(arguments) => build::run(&folder, arguments, format),
        Command::Init(arguments) => init::run(&folder, arguments),
        Command::New(arguments) => new::run(&folder, &arguments),
        Command::Preview(arguments) => preview::run(&folder, &arguments),
        Command::Adopt(arguments) => adopt::run(&folder, &arguments),
        Command::Diff(arguments) => diff::run(&folder, &arguments),
        Command::Validate(arguments) => validate::run(&folder, &arguments),
        Command::Hook(arguments) => hook::run(&folder, &arguments),
        Command::Verify(arguments) => secure::verify(&folder, &arguments),
        Command::Decrypt(arguments) => secure::decrypt(&folder, &arguments),
        Command::Completions(arguments) => Ok(manual::completions(&arguments)),
        Command::Man(arguments) => Ok(manual::man(&arguments)),
    };
    progress::clear();
    Reporter {
        format,
        folder: &folder,
    }
    .finish(outcome.unwrap_or_else(Outcome::from))
}

/// The flag that every command which reads the clock has.
#[derive(clap::Args)]
struct Clock {
    /// Use this time in place of the clock, as in 2024-03-01T10:00:00Z [default: $SOURCE_DATE_EPOCH]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    now: Option<Timestamp>,
}

fn parse_time(text: &str) -> Result<Timestamp, atomgen::atom::InvalidValue> {
    text.parse()
        .or_else(|invalid| format!("{text}T00:00:00Z").parse().map_err(|_| invalid))
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The options that come from the environment.
fn options(folder: &Path, clock: &Clock) -> Options {
    let from_environment = || {
        let time = variable("SOURCE_DATE_EPOCH")?
            .trim()
            .parse()
            .ok()
            .and_then(Timestamp::from_unix_seconds);
        time.or_else(|| {
            Cli::command()
                .error(
                    ErrorKind::InvalidValue,
                    "SOURCE_DATE_EPOCH must be a number of seconds since 1970",
                )
                .exit()
        })
    };
    let mut options = Options::new(folder);
    options.now = clock.now.or_else(from_environment);
    options.sign_key = variable("ATOMGEN_SIGN_KEY").map(String::into_bytes);
    options.progress = progress::reporter();
    options
}

/// A file named on the command line, and what findings call it. `-` is standard input.
fn read(folder: &Path, path: &Path) -> Result<(String, Vec<u8>), Error> {
    let (name, bytes) = match path.to_string_lossy() {
        name if name == "-" => (
            "<stdin>".into(),
            atomgen::read_document("<stdin>", Ok(std::io::stdin())),
        ),
        name => (
            name.clone(),
            atomgen::read_document(&name, File::open(folder.join(path))),
        ),
    };
    Ok((name.into_owned(), bytes?))
}

/// "1 entry", "2 entries".
fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// "Jekyll" for `jekyll`, and nothing for `none`.
fn generator_name(key: &str) -> Option<String> {
    (key != "none").then(|| key[..1].to_uppercase() + &key[1..])
}
