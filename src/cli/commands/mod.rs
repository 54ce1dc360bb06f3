//! The subcommands, with one module for each.
//!
//! Each module has an `Args` struct, from which clap derives the flags. The doc comments on the
//! struct and its fields are the `--help` text and the man page, and the module's `EXAMPLES`
//! constant is printed after them.
//!
//! `cli::main` calls `Args::run` with the `Globals`, the flags that all subcommands share. A typical
//! `run` loads the config, checks the flags against it, and opens a `Session` on the panel. A
//! command that updates the display once then calls `Session::frame` and draws on the `Canvas` that
//! it is given. A command that keeps running builds an `Animation`, a state machine that draws over
//! time, and passes it to `runner::run`.

pub mod backlight;
pub mod bar;
pub mod busy;
pub mod buttons;
pub mod cgram_load;
pub mod clear;
pub mod config;
pub mod cursor;
pub mod display;
pub mod doctor;
pub mod init;
pub mod print;
pub mod raw;
pub mod scroll;
pub mod show;
pub mod watch;
