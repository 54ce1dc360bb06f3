//! GPIO character devices, through ABI v2 where the kernel has it and v1 elsewhere.

mod backend;
mod chip;
#[cfg(test)]
pub mod fake;
mod group;
mod pins;
mod resolve;
pub mod soc;
mod v1;
mod v2;

pub use backend::{Abi, Edge, Edges, Mode};
pub use chip::{Chip, Line, NO_CHIPS, chip_paths};
pub use group::{Group, ensure_free};
pub use pins::GpioPins;
pub use resolve::{ChipSpec, LineSpec, Mismatch, Resolver};

/// The name under which the kernel lists the lines that a frame takes.
pub const CONSUMER: &str = "lcd";
