//! The parts of the command line that several commands share.

mod globals;
mod region;
pub mod values;
pub mod words;

pub use globals::Globals;
pub use region::RegionArgs;
