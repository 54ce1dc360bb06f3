//! The parts of the command line that several commands share.
//!
//! [`Globals`] holds the flags that every subcommand takes, and uses them to load the config and
//! open the panel. [`RegionArgs`] holds `--row`, `--col` and `--width`, and is flattened into the
//! arguments of each command that fills a part of the screen. [`JobArgs`] holds `--detach` and
//! `--best-effort`. [`values`] has the parsers for times,
//! counts and text. [`words`] rearranges the arguments before clap sees them, so that text such as
//! `-5°C` is not mistaken for a flag.

mod caller;
mod globals;
mod region;
pub mod values;
pub mod words;

pub use caller::{DetachArgs, JobArgs};
pub use globals::Globals;
pub use region::{AlignArgs, RegionArgs};
