//! What the subcommands share: flags, stdin, stdout, and the open panel.

mod feed;
mod globals;
pub mod output;
mod preview;
mod region;
mod session;
pub mod values;

pub use feed::{Backlog, Feed, Newest};
pub use globals::Globals;
pub use region::RegionArgs;
pub use session::Session;
