//! Defines and parses the command line, and runs the chosen subcommand.
//!
//! clap generates `--help`, the man pages and the shell completions from these definitions, so the
//! doc comments on [`Cli`] and on each subcommand's `Args` are text that users read.

mod commands;
mod mistaken_words;
mod options;
#[cfg(test)]
mod tests;

use std::{env, ffi::OsString, io::IsTerminal, mem, process::ExitCode};

use anyhow::Result;
use clap::{
    CommandFactory, FromArgMatches, Parser, Subcommand,
    error::{ContextKind, ErrorKind},
};

use self::options::{Globals, words};
use crate::{
    hardware::hd44780::Size,
    sys::failure::{Kind, describe, excerpt, refuse},
    sys::{console, signals},
};

const AFTER_HELP: &str = "\
Examples:
  # Try lcd on the simulator, without a panel
  lcd --sim print hello
  # Write a config for a panel with four wires (on GPIO, leave out --i2c), then check the setup
  sudo lcd config --i2c --size 16x2 --output /etc/lcd.toml
  lcd doctor
  # Share the panel between two commands
  lcd print --row 1 \"$(hostname)\"
  tail -f app.log | lcd print --row 2";

/// Print to HD44780 character LCDs, over GPIO or I2C
///
/// Each command changes only the rows and columns that you give it, so any number of scripts can
/// share one panel. It also redraws the rest of the screen, in case electrical noise has garbled
/// it. There is no daemon, and nothing needs to be run first. Rows and columns count from 1.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

// With `defer`, clap builds the flags of only the subcommand that is being run.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    Print(commands::print::Args),
    Clear(commands::clear::Args),
    Scroll(commands::scroll::Args),
    Bar(commands::bar::Args),
    Watch(commands::watch::Args),
    Cursor(commands::cursor::Args),
    CgramLoad(commands::cgram_load::Args),
    Backlight(commands::backlight::Args),
    Buttons(commands::buttons::Args),
    Display(commands::display::Args),
    Show(commands::show::Args),
    Init(commands::init::Args),
    Raw(commands::raw::Args),
    Config(commands::config::Args),
    Doctor(commands::doctor::Args),
    Busy(commands::busy::Args),
}

/// Runs the command line of this process, reports any error, and returns the exit status.
pub fn main() -> ExitCode {
    let Err(error) = run().and_then(|()| Ok(signals::check()?)) else {
        return ExitCode::SUCCESS;
    };
    let status = match Kind::of(&error) {
        Kind::Signalled(signal) => signals::reraise(signal),
        Kind::FaultFound => return ExitCode::from(3),
        Kind::Refusal | Kind::MissingLine => 2,
        Kind::LockBusy | Kind::Device => 1,
    };
    console::report(describe(&error));
    ExitCode::from(status)
}

fn run() -> Result<()> {
    let arguments: Vec<_> = env::args_os().collect();
    match parse(arguments.clone()) {
        Ok(Cli { command, globals }) => command.run(&globals),
        Err(error) => explain(&error, &arguments),
    }
}

impl Command {
    fn run(self, globals: &Globals) -> Result<()> {
        match self {
            Command::Print(args) => args.run(globals),
            Command::Clear(args) => args.run(globals),
            Command::Scroll(args) => args.run(globals),
            Command::Bar(args) => args.run(globals),
            Command::Watch(args) => args.run(globals),
            Command::Cursor(args) => args.run(globals),
            Command::CgramLoad(args) => args.run(globals),
            Command::Backlight(args) => args.run(globals),
            Command::Buttons(args) => args.run(globals),
            Command::Display(args) => args.run(globals),
            Command::Show(args) => args.run(globals),
            Command::Init(args) => args.run(globals),
            Command::Raw(args) => args.run(globals),
            Command::Config(args) => args.run(globals),
            Command::Doctor(args) => args.run(globals),
            Command::Busy(args) => args.run(globals),
        }
    }
}

fn parse(mut arguments: Vec<OsString>) -> Result<Cli, clap::Error> {
    if words::has_dashed_text(&arguments) {
        arguments = words::separate(&arguments, &whole_command());
    }
    let mut command = Cli::command();
    let Ok(mut matches) = command.try_get_matches_from_mut(&arguments) else {
        // Parsing failed, or the user asked for help. The help lists each subcommand's summary,
        // which a deferred subcommand lacks until it is built. Build them all and parse again.
        return Cli::from_arg_matches(&whole_command().try_get_matches_from(&arguments)?);
    };
    // Leak the parser: freeing its many small allocations would take about a twentieth of the work
    // that `lcd print` itself does.
    mem::forget(command);
    Cli::from_arg_matches_mut(&mut matches)
}

fn whole_command() -> clap::Command {
    let mut command = Cli::command();
    command.build();
    command.mut_subcommands(shorten_help)
}

/// Leaves the long help of the global options to `lcd --help` and the man pages.
fn shorten_help(command: clap::Command) -> clap::Command {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let options = "Global options: --config, --sim, --timeout and --verbose; see `lcd --help`";
    command
        .after_long_help(format!("{options}\n\n{examples}"))
        .mut_args(|flag| if flag.is_global_set() { flag.hide_long_help(true) } else { flag })
}

/// Prints the help or the version, both of which clap returns as an `error`. Any other error from
/// clap is returned as a usage error.
fn explain(error: &clap::Error, arguments: &[OsString]) -> Result<()> {
    let message = error.to_string();
    let command = error.get(ContextKind::InvalidSubcommand).map(ToString::to_string);
    if let Some(size) = command.and_then(|word| word.parse::<Size>().ok()) {
        refuse!("{size} is not a command; the simulator takes its size as --sim={size}");
    }
    match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => {
            match words::mistaken_for_help(arguments, &whole_command()) {
                Some(word) => {
                    let word = excerpt(&word.to_string_lossy());
                    refuse!("{word} is not a flag; to give it as text, put `--` before it")
                }
                None => console::write(&message),
            }
        }
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand | ErrorKind::MissingSubcommand => {
            let missing = format!("a command is missing; {}", mistaken_words::PRINT_TIP);
            if !std::io::stdin().is_terminal() {
                refuse!("{missing}. `lcd --help` lists the commands");
            }
            refuse!("{missing}\n\n{}", whole_command().render_help().to_string().trim_end())
        }
        _ => {
            let message =
                mistaken_words::message(error, arguments, &whole_command()).unwrap_or(message);
            refuse!("{}", message.trim_start_matches("error: ").trim_end())
        }
    }
}
