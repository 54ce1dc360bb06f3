//! `lcd` drives HD44780 character panels from the shell. `docs/architecture.md` is the map.

mod accounts;
mod bus;
mod cli;
mod commands;
mod config;
mod diagnosis;
mod display;
mod failure;
mod hd44780;
#[cfg(test)]
mod manual;
mod render;
mod screen;
mod signals;
mod sim;
mod text;

use std::process::ExitCode;

use crate::{
    commands::output,
    failure::{FaultFound, Refusal},
    signals::Signalled,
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
    output::tell(format_args!("{error:#}"));
    ExitCode::from(if error.is::<Refusal>() { 2 } else { 1 })
}
