//! `lcd` drives HD44780 character panels from the shell. See `docs/architecture.md` for an overview
//! of the modules.

mod cli;
mod config;
mod hardware;
#[cfg(test)]
mod layering;
#[cfg(test)]
mod manual;
mod panel;
#[cfg(test)]
mod properties;
mod runner;
mod screen;
mod sim;
mod sys;
#[cfg(test)]
#[cfg(feature = "system-test")]
#[path = "../tests/system/mod.rs"]
mod system;
mod text;
mod watch;

use std::process::ExitCode;

use crate::{
    sys::failure::{FaultFound, MissingLine, Refusal},
    sys::{
        console,
        signals::{self, Signalled},
    },
};

fn main() -> ExitCode {
    let Err(error) = cli::run().and_then(|()| Ok(signals::check()?)) else {
        return ExitCode::SUCCESS;
    };
    if let Some(signal) = error.downcast_ref::<Signalled>() {
        signal.reraise();
    }
    if error.is::<FaultFound>() {
        return ExitCode::from(3);
    }
    console::report(format_args!("{error:#}"));
    ExitCode::from(if error.is::<Refusal>() || error.is::<MissingLine>() { 2 } else { 1 })
}
