//! Tests of whole commands, which run on a virtual clock and share a simulated panel.

mod commands;
mod endings;
mod healthy;
mod jobs;
mod notices;
mod outages;
mod pipes;
mod sharing;
mod world;
