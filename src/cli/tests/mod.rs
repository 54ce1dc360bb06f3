//! Tests of whole commands, which run on a virtual clock and share a simulated panel.

mod notices;
mod outages;
mod pipes;
mod sharing;
mod world;
